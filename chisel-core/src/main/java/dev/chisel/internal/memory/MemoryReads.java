package dev.chisel.internal.memory;

import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.RunReads.NamedEntries;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The reads of runs. */
final class MemoryReads implements RunReads {
  private final MemorySession session;

  MemoryReads(MemorySession session) {
    this.session = session;
  }

  @Override
  public CompletableFuture<Optional<StoredRun>> run(String runId) {
    return session.onRun(
        "run",
        runId,
        (at, run) ->
            run == null
                ? Optional.empty()
                : Optional.of(
                    new StoredRun(
                        run.head(), run.content(), run.ending, at.now, run.inbox.size())));
  }

  @Override
  public CompletableFuture<JournalPage> journal(String runId, String cursor) {
    return session.onRun(
        "journal",
        runId,
        (at, run) ->
            run == null ? new JournalPage(List.of(), null) : run.journal.pageAfter(cursor));
  }

  @Override
  public CompletableFuture<NamedEntries> entries(String runId, List<String> names) {
    return session.onRun(
        "entries",
        runId,
        (at, run) ->
            run == null
                ? new NamedEntries(List.of(), 0)
                : new NamedEntries(run.journal.named(names), run.journal.size()));
  }

  @Override
  public CompletableFuture<List<byte[]>> log(String runId) {
    return session.onRun("log", runId, (at, run) -> run == null ? List.of() : List.copyOf(run.log));
  }

  @Override
  public CompletableFuture<Listing> list(Filter filter) {
    return session.onWorkflow(
        "list",
        filter.scope(),
        at -> at.shard.runs.list(filter, run -> !filter.owing() || at.shard.owes(run)));
  }

  @Override
  public CompletableFuture<KeyState> key(String scope, String key) {
    return session.onWorkflow(
        "key",
        scope,
        at ->
            at.shard.isDefined()
                ? at.shard.queue.stateOf(key, at.now)
                : new KeyState(0, List.of(), at.now));
  }

  @Override
  public CompletableFuture<List<SignalArrival>> signals(String runId, List<Integer> positions) {
    return session.onRun(
        "signals",
        runId,
        (at, run) ->
            run == null
                ? List.of()
                : positions.stream()
                    .filter(position -> position < run.inbox.size())
                    .map(run.inbox::at)
                    .map(signal -> new SignalArrival(signal.name(), signal.at()))
                    .toList());
  }

  @Override
  public CompletableFuture<Boolean> hasRunningBody(String runId) {
    return session.onWorkflow(
        "hasRunningBody", Ids.scopeOf(runId), at -> at.shard.runningBodies.has(runId, at.now));
  }
}
