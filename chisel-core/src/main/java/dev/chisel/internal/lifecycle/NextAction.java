package dev.chisel.internal.lifecycle;

import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;

/** What the thread that drives a run does next. */
public sealed interface NextAction {
  /** The actions that carry nothing. */
  enum Do implements NextAction {
    NOTHING,
    INVOKE_HANDLER,
    OFFER_TO_OTHER_WORKERS,
    STOP_WORK,
    COMPENSATE,
    /** Queue the run for any worker, at once. */
    HAND_BACK,
    /** Free what the claim holds on this worker. */
    LET_GO
  }

  record Suspend(Exit.Waiting waiting) implements NextAction {}

  record WaitForStore(String problem) implements NextAction {}

  record RetryHandler(Exit.Threw threw) implements NextAction {}

  record Complete(byte[] result) implements NextAction {}

  /** End the run. Whatever compensations have not run are owed. */
  record End(Verdict verdict) implements NextAction {}

  /** Fail a run that cannot be replayed, and keep its verdict for the retry that follows a fix. */
  record FailBeforeUndoing(StoredFailure failure) implements NextAction {}
}
