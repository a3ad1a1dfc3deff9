package dev.chisel.internal.store;

import dev.chisel.RunStatus;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reads runs and changes nothing. Every operation fails in bounded time. */
public interface RunReads {
  CompletableFuture<Optional<StoredRun>> run(String runId);

  /** Returns the next page of a journal; the last, and empty, if the run is missing. */
  CompletableFuture<JournalPage> journal(String runId, String cursor);

  /** Returns those of the named journal entries that exist. A missing run has none. */
  CompletableFuture<NamedEntries> entries(String runId, List<String> names);

  /** Returns a run's log, oldest line first. */
  CompletableFuture<List<byte[]>> log(String runId);

  /**
   * Lists runs by sequence. It walks one index and examines a bounded number of runs, so a page may
   * be short, even empty, and still have a continuation.
   */
  CompletableFuture<Listing> list(Filter filter);

  CompletableFuture<KeyState> key(String scope, String key);

  /** Returns the signals that exist at some positions of a run's inbox, counted from 0. */
  CompletableFuture<List<SignalArrival>> signals(String runId, List<Integer> positions);

  /** Returns whether a {@linkplain WorkCommands#noteRunningBody note} for a run is in force. */
  CompletableFuture<Boolean> hasRunningBody(String runId);

  /**
   * Some entries of a journal.
   *
   * @param total how many the journal held when the last of them was read
   */
  record NamedEntries(List<Entry> entries, int total) {}

  /** A signal without its value. */
  record SignalArrival(String name, long at) {}

  /** A run, with an ending exactly if its status is final, and the size of its inbox. */
  record StoredRun(
      RunHead head, RunContent content, @Nullable Ending ending, long now, int signals) {}

  /**
   * Which runs to list: those that match every part given.
   *
   * @param owing whether only runs that {@linkplain WorkCommands#finishOwing ended owing} match
   * @param minSequence inclusive
   * @param maxSequence inclusive, and below 2^53
   */
  record Filter(
      String scope,
      @Nullable RunStatus status,
      @Nullable String tag,
      @Nullable String key,
      @Nullable String parentRunId,
      boolean owing,
      long minSequence,
      long maxSequence,
      boolean newestFirst,
      int limit) {}

  /**
   * A page of runs.
   *
   * @param continueAfter the last sequence examined, or null if the index holds no more in range
   */
  record Listing(List<RunHead> runs, @Nullable Long continueAfter) {}

  /**
   * What holds a key back.
   *
   * @param holders up to ten of the runs that hold its places
   * @param rateFreeAt when its rate limit next allows a start, or now
   */
  record KeyState(int placesHeld, List<String> holders, long rateFreeAt) {}
}
