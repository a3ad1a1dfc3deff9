package dev.chisel.internal.claim;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.JournalCache;
import dev.chisel.internal.journal.JournalCopy;
import dev.chisel.internal.journal.UntakenSignals;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Write;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Loads a claim's journal with the help of the worker's cache, and leaves a copy there. */
public final class JournalLoader {
  private final Polled.Claim claim;
  private final Journal journal;
  private final FencedStore store;
  private final StoreSession session;
  private final JournalCache cache;
  private @Nullable JournalCopy copy;

  public JournalLoader(
      Polled.Claim claim,
      Journal journal,
      FencedStore store,
      StoreSession session,
      JournalCache cache) {
    this.claim = claim;
    this.journal = journal;
    this.store = store;
    this.session = session;
    this.cache = cache;
  }

  public void load() {
    boolean isNew = claim.fresh() && claim.head().retries() == 0;
    copy = JournalCopy.read(session.reads(), claim, isNew ? null : cache.take(claim.head().id()));
    journal.load(copy, claim.content());
  }

  /** Returns what need not be read from the inbox of a run that has been loaded. */
  public UntakenSignals signals() {
    return requireNonNull(copy).signals();
  }

  /** Counts a value that an entry has come to remember toward the copy's size. */
  public void onRemembered(Object value, int jsonBytes) {
    requireNonNull(copy).onRemembered(value, jsonBytes);
  }

  /**
   * Keeps a copy of a journal that is worth it, and returns the write to suspend the run with. The
   * store's answer is not waited for, since the next claim may come with it.
   */
  public Write keepCopy(Write last) {
    if (copy == null
        || !journal.isWhole()
        || journal.bytes() - claim.content().input().length <= session.smallJournalBytes()) {
      return last;
    }
    Set<String> names = new LinkedHashSet<>(store.touchedEntries());
    last.entries().forEach(entry -> names.add(entry.name()));
    List<Entry> changes = copy.leave(store.token(), claim.sealed(), names);
    return cache.keep(claim.head().id(), copy) ? last.sealedWith(changes) : last;
  }
}
