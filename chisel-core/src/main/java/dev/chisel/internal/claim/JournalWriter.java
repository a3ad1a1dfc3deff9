package dev.chisel.internal.claim;

import dev.chisel.StepRecord;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Debt;
import dev.chisel.internal.journal.Debts;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.StoredLogLine;
import dev.chisel.internal.journal.StoredProgress;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Write;
import dev.chisel.internal.text.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * Gathers what a run has to store, and sends it in order. Only the thread that drives the run
 * stages and flushes, so no flush can miss what another thread staged. Notes (log lines, progress,
 * the step now running) come from any thread, and ride with the next write unless the watchdog
 * sends them first.
 */
public final class JournalWriter {
  private static final int LONGEST_LOG_LINE = 2000;

  private final Journal journal;
  private final FencedStore store;
  private final Runnable onCheckpoint;
  private final Map<String, Entry> staged = new LinkedHashMap<>(4);
  private final AtomicInteger unansweredNotes = new AtomicInteger();
  private boolean hasStagedDebts;

  /** How many of the staged entries are steps' results, which are never written again. */
  private int stagedResults;

  private final Deque<byte[]> log = new ArrayDeque<>(0);
  private @Nullable StoredProgress progress;
  private volatile boolean hasNotes;

  /** Takes what is told of each checkpoint, once the store has acknowledged it. */
  public JournalWriter(Journal journal, FencedStore store, Runnable onCheckpoint) {
    this.journal = journal;
    this.store = store;
    this.onCheckpoint = onCheckpoint;
  }

  public void stage(String name, CallRecord record) {
    Entry entry = journal.put(name, record);
    boolean isResult =
        record.kind == StepRecord.Kind.STEP && record.status == StepRecord.Status.COMPLETED;
    if (staged.put(entry.name(), entry) == null && isResult) {
      stagedResults++;
    }
  }

  public void stage(String name, Debt debt) {
    stage(Debts.entry(name, debt));
    hasStagedDebts = true;
  }

  public void stage(Entry entry) {
    journal.add(entry);
    staged.put(entry.name(), entry);
  }

  /** Stores what is staged as progress, and returns once the store has acknowledged it. */
  public void checkpoint() {
    checkpoint(Write::asProgress);
  }

  /** Is {@link #checkpoint} for a call whose children have all been triggered. */
  public void checkpointChildren() {
    checkpoint(write -> write.asProgress().closingCall());
  }

  private void checkpoint(UnaryOperator<Write> marks) {
    journal.execution().clearSuspicion();
    journal.execution().stopOffering();
    flush(marks);
    onCheckpoint.run();
  }

  /**
   * Stores what is staged, and tells the store that a call's children are about to be triggered.
   */
  public void openCall(String link) {
    flush(write -> write.openingCall(link));
  }

  /**
   * Stores the compensations that are staged, so that no body can have an effect that they miss.
   */
  public void storeDebts() {
    if (hasStagedDebts) {
      flush(UnaryOperator.identity());
    }
  }

  /** Stores a verdict. From then on the run cannot be cancelled. */
  public void storeVerdict(Verdict verdict) {
    journal.execution().decided(verdict);
    flush(Write::asEnding);
  }

  /** Stores the journal's count of lost workers, and restarts the store's, which it includes. */
  public void storeLosses() {
    flush(Write::asProgress);
  }

  private void flush(UnaryOperator<Write> marks) {

    int results =
        stagedResults == staged.size() && stagedResults < StoreSession.BATCH ? stagedResults : -1;
    store.await(
        sendWith(
            write -> {
              Write marked = marks.apply(write);
              boolean standsAlone =
                  write.entries().size() == results
                      && write.log().isEmpty()
                      && unansweredNotes.get() == 0;
              return store.send(standsAlone ? marked.standingAlone() : marked);
            }),
        Function.identity());
  }

  /** Passes what is staged to a call that records a write. */
  public CompletableFuture<Ownership> sendWith(Function<Write, CompletableFuture<Ownership>> call) {
    List<Entry> entries = new ArrayList<>(staged.values());
    staged.clear();
    hasStagedDebts = false;
    stagedResults = 0;
    // It goes last, since it may say that the others are stored.
    journal.takeChangedExecution().ifPresent(entries::add);
    // One place is kept for the progress.
    while (entries.size() >= StoreSession.BATCH) {
      List<Entry> part = entries.subList(0, StoreSession.BATCH - 1);
      store.await(store.send(Write.of(List.copyOf(part), List.of())), Function.identity());
      part.clear();
    }
    // Sending under the lock keeps a note that a step is running ahead of that step's checkpoint.
    synchronized (this) {
      return call.apply(withNotes(entries));
    }
  }

  private Write withNotes(List<Entry> entries) {
    if (progress != null) {
      entries.add(Journal.entry(progress));
      progress = null;
    }
    List<byte[]> lines = List.copyOf(log);
    log.clear();
    hasNotes = false;
    return Write.of(entries, lines);
  }

  /** Adds a line of the engine's own to the run's log. */
  public void log(Level level, String message) {
    log(level, /* step= */ null, message);
  }

  public void log(Level level, @Nullable String step, String message) {
    byte[] line =
        Documents.write(
            new StoredLogLine(store.now(), level, step, Words.cut(message, LONGEST_LOG_LINE)));
    synchronized (this) {
      if (log.size() == Write.LOG_LINES) {
        log.remove();
      }
      log.add(line);
      hasNotes = true;
    }
  }

  public synchronized void progress(StoredProgress latest) {
    progress = latest;
    hasNotes = true;
  }

  /**
   * Shows steps as running. Nothing depends on it, so it is not waited for. Which ones are running
   * is asked under the lock, so that the note cannot land on top of a step's checkpoint.
   */
  public synchronized void showRunning(Supplier<List<Entry>> stillRunning) {
    for (List<Entry> batch : Futures.batches(stillRunning.get())) {
      sendNote(Write.of(batch, List.of()));
    }
  }

  /** Sends the notes, unless the last are unanswered: an outage must not pile them up. */
  public void sendNotes() {
    if (hasNotes && unansweredNotes.get() == 0) {
      synchronized (this) {
        sendNote(withNotes(new ArrayList<>()));
      }
    }
  }

  private void sendNote(Write note) {
    unansweredNotes.incrementAndGet();
    Futures.then(
        store.send(note),
        ownership -> unansweredNotes.decrementAndGet(),
        error -> unansweredNotes.decrementAndGet());
  }
}
