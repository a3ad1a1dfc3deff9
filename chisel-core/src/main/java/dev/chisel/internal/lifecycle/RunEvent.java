package dev.chisel.internal.lifecycle;

import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import org.jspecify.annotations.Nullable;

/** What can happen to a claimed run. */
public sealed interface RunEvent {
  /** What any thread may report at any time. It changes the state, and calls for no action. */
  sealed interface Interruption extends RunEvent {}

  /** The interruptions that carry nothing. */
  enum Told implements Interruption {
    CANCEL_REQUESTED,
    ENGINE_CLOSING,
    GRACE_OVER,
    LEASE_LOST
  }

  /** The workflow's timeout has passed. */
  record TimedOut(StoredFailure failure) implements Interruption {}

  /** The journal is ready. It may hold a verdict, or the run may have lost too many workers. */
  record Loaded(@Nullable Verdict verdict) implements RunEvent {}

  /** Even undoing the run loses workers, so none of its code is called again. */
  record BeyondUndoing(Verdict verdict) implements RunEvent {}

  /**
   * An invocation of the handler is over.
   *
   * @param replaying whether it ended before it had got as far as an earlier one
   */
  record HandlerEnded(Exit exit, boolean replaying, Compensations compensations)
      implements RunEvent {}

  /** How an invocation stands to the compensations that are due if the run does not complete. */
  enum Compensations {
    /** It registered them all. */
    REACHED,
    /** Another invocation may get further. */
    WORTH_SEARCHING,
    /** It is waiting to retry a step whose result the handler needs to get further. */
    SEARCH_WAITS,
    OUT_OF_REACH
  }

  /** A phase other than the handler's was cut short, or must wait. */
  record Left(Exit exit) implements RunEvent {}

  /** A phase has run to its end. */
  enum Done implements RunEvent {
    NO_OTHER_WORKER,
    WORK_STOPPED,
    COMPENSATED,
    RELEASED,
    /** The store would not end the run, because a cancellation came first. */
    CANCELLED_INSTEAD
  }
}
