package dev.chisel.internal.claim;

import dev.chisel.internal.journal.Journal;

/** The parts of one claim, for those who build other parts from them. */
public record Claim(
    ClaimedRun run,
    StateMachine machine,
    FencedStore store,
    Journal journal,
    JournalLoader loader,
    JournalWriter writer,
    Announcer announcer) {}
