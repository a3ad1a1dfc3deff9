package dev.chisel.redis.internal.lane;

import dev.chisel.redis.internal.lane.CallFailure.Reason;
import org.jspecify.annotations.Nullable;

/** What a lane's failed attempts mean for its next ones. Not thread-safe. */
final class RecentFailures {
  private static final long FIRST_PAUSE_MILLIS = 10;
  private static final long LONGEST_PAUSE_MILLIS = 500;

  private int inARow;
  private @Nullable CallFailure last;
  private @Nullable CallFailure lastOfCommands;
  private boolean workWasDenied;
  private long commandsAnsweredAt = System.nanoTime();

  /** Returns how many milliseconds to pause before the next attempt. */
  long onFailure(Batch batch, CallFailure failure) {
    last = failure;
    if (batch.hasCommands()) {
      lastOfCommands = failure;
    } else {
      workWasDenied = failure.reason() == Reason.DENIED;
    }
    return Math.min(LONGEST_PAUSE_MILLIS, FIRST_PAUSE_MILLIS << Math.min(10, inARow++));
  }

  void onAnswer(Batch batch) {
    last = null;
    inARow = 0;
    workWasDenied &= !batch.hasWork();
    if (batch.hasCommands()) {
      commandsAnsweredAt = System.nanoTime();
      lastOfCommands = null;
    }
  }

  /** Returns whether an attempt has failed since the last answer. */
  boolean isFailing() {
    return last != null;
  }

  /** Sent apart, the worker's requests and the commands each learn whether a failure was theirs. */
  boolean allowsMixing() {
    return last == null && lastOfCommands == null;
  }

  /**
   * A checkpoint is written without a check, so it must not pile up while another command is
   * refused.
   */
  boolean needsPermissionsChecked(Batch batch) {
    return workWasDenied && batch.hasWork();
  }

  boolean hasAnsweredCommandsSince(long nanos) {
    return commandsAnsweredAt - nanos > 0;
  }

  /** Returns what to tell a command that is given up, if any attempt has failed. */
  @Nullable CallFailure reasonForCommands() {
    return lastOfCommands != null ? lastOfCommands : last;
  }
}
