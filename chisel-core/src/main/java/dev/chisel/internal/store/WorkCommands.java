package dev.chisel.internal.store;

import dev.chisel.RunStatus;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A worker's transitions. Those of one session for one workflow take effect in the order called,
 * except that a poll, or a write that {@linkplain Write#standsAlone stands alone}, may be put after
 * later ones.
 *
 * <p>They outlast an outage: the session keeps each until the store answers, and fails it only on
 * close or on a refusal that waiting cannot cure. They work when the store is out of memory.
 *
 * <p>A token owns a run from its claim until it suspends, finishes or is recovered by a poll. A
 * lease that has run out but was not recovered is still good.
 */
public interface WorkCommands {
  /**
   * Does a bounded share of whatever is due in a workflow, and then claims runs.
   *
   * <p><b>Due work</b>, in this order, and each kind by time and then run id. A RUNNING run whose
   * lease is over is queued with one more loss, and needs unwinding. A run that never started and
   * has expired ends. A WAITING run whose time has come is queued. Runs past retention are removed,
   * as are spent deduplication keys and rate windows. Keys held back by a limit that has passed or
   * changed get a turn again. While expiries are left for a later poll, no fresh run is claimed.
   *
   * <p><b>Claims</b> stop at a pause, at the global concurrency, and at the slots. Runs with a
   * version above the request's are passed over. A QUEUED run that has started is <i>resumed</i>,
   * and no other limit applies to it. The others are <i>fresh</i>, and count against the rate
   * limit. The lowest priority goes first; within it resumed runs go before fresh ones, and then
   * the earliest turn. A run takes a turn when it is queued.
   *
   * <p>Fresh runs with a key stand in that key's line, by priority and then turn, and only its head
   * can be claimed. The key competes in the head's stead, with the head's priority and version and
   * a turn of its own. It takes a new turn each time it becomes able to start a run: when its line
   * stops being empty, after each start, and when a place or its rate frees. It keeps its turn when
   * only its head changes, or if it was able already. A key that cannot start a run costs a poll
   * nothing. A run with a key holds one of its places from its first claim to its end, whether or
   * not a limit is set.
   */
  CompletableFuture<Polled> poll(Poll poll);

  /** Extends the leases of runs of one workflow to now plus the lease. */
  CompletableFuture<List<Ownership>> renew(String scope, List<Owner> owners, long lease);

  /** Records a write, even if cancellation is requested. */
  CompletableFuture<Ownership> write(Owner owner, Write write);

  /**
   * Returns the time, and a bounded page of the inbox from a position, which may be past its end.
   * The time is read after this is called.
   */
  CompletableFuture<Inbox> inbox(Owner owner, int from);

  /**
   * Returns those of the named journal entries that exist, and expects the rest to be delivered as
   * outcomes. Expectations add up, and last until the run is next claimed or ends.
   */
  CompletableFuture<Expected> expect(Owner owner, List<String> entryNames);

  /**
   * Records a write and gives the run up, resetting its losses. It is QUEUED at once if there is no
   * wait or the wait is already over, or if cancellation is requested and it is not ending.
   *
   * @param signalsSeen a wait for a signal is already over if the inbox holds more than this
   * @param needsUnwinding whether cancelling it takes a worker, for compensations or children. Once
   *     true it stays so
   */
  CompletableFuture<Ownership> suspend(
      Owner owner, Write write, @Nullable Wait wait, int signalsSeen, boolean needsUnwinding);

  /**
   * Records a write and ends the run, returning OWNED. But if cancellation is requested, the status
   * is not CANCELLED and the run is not ending, it only records the write and says so.
   */
  CompletableFuture<Ownership> finish(Owner owner, Write write, RunStatus status, byte[] output);

  /**
   * Is {@link #finish} for a FAILED or CANCELLED run that owes compensations. Until it is
   * {@linkplain RunCommands#settle settled} or revived, it cannot be deleted, and retention neither
   * removes nor counts it.
   */
  CompletableFuture<Ownership> finishOwing(
      Owner owner, Write write, RunStatus status, byte[] output);

  /**
   * Notes that a worker still runs a step's body on behalf of a run, which it need not own. The
   * note replaces that worker's last for the run, and lapses after its time; 0 removes it.
   */
  CompletableFuture<Void> noteRunningBody(String runId, String workerId, long timeToLive);

  /** A run and the fencing token of its claim. */
  record Owner(String runId, String token) {}

  /**
   * A request for work.
   *
   * @param token owns every run claimed; never used twice; letters, digits and dots
   * @param slots how many runs to claim at most. Asked once, as late as possible, so that slots
   *     freed meanwhile are filled by the same call. It takes no lock and calls no store
   * @param lease for the runs claimed, and for the outcomes returned
   * @param schedules whether the caller fires schedules
   */
  record Poll(
      String scope, String token, int version, IntSupplier slots, long lease, boolean schedules) {}

  /**
   * Part of an inbox.
   *
   * @param total how many signals the inbox holds
   */
  record Inbox(Ownership ownership, long now, List<Received> signals, int total) {}

  /**
   * A signal in an inbox. Nothing removes it before its run; the journal says which are consumed.
   */
  record Received(String name, byte[] value, long at) {}

  /** The outcomes that had already arrived. */
  record Expected(Ownership ownership, List<Entry> entries) {}
}
