package dev.chisel.internal.store;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Transitions that need no lease. Each fails in bounded time when the store is away, and its
 * exception says whether it may have taken effect. Calls from one thread to one workflow take
 * effect in order.
 *
 * <p>However a run ends, that frees its key's place, closes its debounce or digest, puts an {@link
 * Outcome} in the outbox for each of its links and forgets them, notifies those who watch its end,
 * counts in the activity, and removes a bounded number of runs past retention's count. If it has
 * many links, later polls may post their outcomes, a share each.
 */
public interface RunCommands {
  /** For how long the id of a merged trigger stands for the run that took its input. */
  long MERGED_ID_KEPT = 600_000;

  /** For how long {@link #watchEnd} can find the ending of a run that retention soon removes. */
  long ENDING_KEPT = 30_000;

  /** For how long after a run's creation that holds too though nobody has asked for its end yet. */
  long TIME_TO_ASK = 2000;

  /** A retention that keeps fewer runs than this may remove one before its caller has asked. */
  int SHORT_RETENTION_COUNT = 1000;

  /**
   * Creates runs of one workflow. For each, the first of these that applies is the result:
   *
   * <ol>
   *   <li>UNKNOWN_WORKFLOW: it was never defined.
   *   <li>DUPLICATE: its link has a receipt, which names the run. Nothing changes.
   *   <li>LATE: now is past its parent's {@code notAfter}.
   *   <li>MISROUTED: this is the first partition, and the run has another count of partitions.
   *   <li>KEY_REQUIRED: it has no key and the workflow needs one.
   *   <li>CANNOT_GATHER: it is an ITEM for a debounce or digest, with an own id, a delay or a time.
   *   <li>DUPLICATE: its id exists, or was lately that of a MERGED trigger with neither parent nor
   *       deduplication key, or else its deduplication key is in force.
   *   <li>MERGED: it is an ITEM, and a debounce or digest of its key (or of no key) is open and not
   *       yet due. A debounce takes its input, header, version, priority, tags and expiry in place
   *       of its own. A digest appends the input and keeps its header; it takes the higher version,
   *       the more urgent priority, the later expiry, and new tags up to {@link NewRun#MOST_TAGS}.
   *       One that is due, full or of the other kind is queued, and the next is opened.
   *   <li>CREATED: WAITING if it opens a debounce or digest or is not yet due, else QUEUED.
   * </ol>
   *
   * <p>MERGED and CREATED put its deduplication key in force. The last three {@link #attach} its
   * link to the resulting run, and keep a receipt for the link until its outcome is acknowledged.
   * So a parent that asks again gets the same child, whatever the child's retention.
   *
   * <p>Fails, with nothing stored, when the store is out of memory.
   */
  CompletableFuture<List<Triggered>> trigger(String scope, List<NewRun> runs);

  /**
   * Has the run's outcome sent along a link: once it ends, or at once if it has ended or is
   * missing. Attaching a link that is attached changes nothing. The workflow need not be defined.
   */
  CompletableFuture<Void> attach(String runId, Link link);

  /**
   * Cancels a run. One that is not RUNNING and needs no unwinding ends at once. Any other is marked
   * for a worker to end: if RUNNING its owner is notified, and if WAITING it is queued.
   *
   * @param onlyChildOf if given, a run that another parent or none created is REFUSED
   */
  CompletableFuture<Cancelled> cancel(String runId, @Nullable String onlyChildOf);

  /**
   * Queues a FAILED run as if it were new and due, at the back of its line, keeping its sequence,
   * journal, signals, log and open call. Its ending, start, losses, expiry and marks are cleared.
   * Returns false unless it is FAILED with that many retries, and for one that ended by CORRUPTION.
   */
  CompletableFuture<Boolean> retry(String runId, int retries, boolean needsUnwinding);

  /**
   * Is {@link #retry} for a FAILED or CANCELLED run that is to be unwound once more. It records the
   * entries, and leaves the run needing unwinding and {@linkplain Write#ending ending}.
   */
  CompletableFuture<Boolean> reopen(String runId, long sequence, int retries, List<Entry> entries);

  /** Hands a run with that many retries over to retention, if it has ended owing. */
  CompletableFuture<Void> settle(String runId, int retries);

  /**
   * Writes an entry into a run's journal unless there is one of its name, whatever the run's
   * status. Returns the value that the journal then has, or empty if there is no such run.
   *
   * @param sequence the run's, or 0 for whichever run has the id
   */
  CompletableFuture<Optional<byte[]>> annotate(String runId, long sequence, Entry entry);

  /**
   * Removes all of a run that has ended and owes nothing, and then trims as an end does. Returns
   * false for any other.
   */
  CompletableFuture<Boolean> delete(String runId);

  /**
   * Appends to a run's inbox, and queues the run if it waits for a signal. A repeated signal id is
   * a DUPLICATE even once the run has ended. Fails when the store is out of memory.
   *
   * @param maxCount FULL if the inbox holds this many
   * @param maxBytes FULL if the lengths of all signal values and outcomes received would pass this
   */
  CompletableFuture<Signalled> signal(
      String runId,
      String name,
      byte[] value,
      @Nullable String signalId,
      int maxCount,
      long maxBytes);

  /**
   * Writes children's outcomes into the journals of their parents, which are of one workflow and
   * may have ended. An entry that exists is kept, and a missing parent is passed over. A parent
   * that waits for children is queued once it expects no more.
   *
   * <p>Returns for each whether it is settled. It is not while the parent has not ended and has the
   * link's call {@linkplain Write#openCall open}, since that parent may still ask for the child
   * again and needs the receipt.
   *
   * @param maxBytes as for {@link #signal}; past it the fallback is written, and is not counted
   */
  CompletableFuture<List<Boolean>> deliver(String scope, List<Delivery> deliveries, long maxBytes);

  /** Removes outcomes from the outbox, and their links' receipts. */
  CompletableFuture<Void> acknowledge(String scope, List<Outcome> outcomes);

  /**
   * Returns the ending of a run that has ended or is missing, else has its next end announced.
   * Under a retention shorter than {@link #ENDING_KEPT} or {@link #SHORT_RETENTION_COUNT}, an end
   * that was announced is found by its sequence for that long, even once the run is removed. Any
   * other end is found until {@link #TIME_TO_ASK} after the run was created.
   *
   * @param sequence the run's, or 0 for whichever run has the id
   */
  CompletableFuture<Watched> watchEnd(String runId, long sequence);

  /** A run's sequence, or the one asked for if it is missing, and its ending if it has one. */
  record Watched(long sequence, @Nullable Ending ending) {}

  /** What a cancellation did. */
  enum Cancelled {
    ENDED,
    REQUESTED,
    /** The run is already marked, or is {@linkplain Write#ending ending}. */
    ALREADY_ENDING,
    /** The run has {@linkplain WorkCommands#finishOwing ended owing}. */
    OWES,
    /** The run is missing, has ended, or is not that parent's child. */
    REFUSED
  }

  /** What became of a signal. */
  enum Signalled {
    ACCEPTED,
    DUPLICATE,
    /** The run is missing or has ended. */
    NOT_ACTIVE,
    FULL
  }

  /** An outcome as the entry named by its link, with a short stand-in. */
  record Delivery(Link link, byte[] value, byte[] fallback) {}
}
