package dev.chisel.internal.lifecycle;

import dev.chisel.internal.journal.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * Where a claimed run stands.
 *
 * @param verdict how it will end, once it is certain not to complete
 * @param unfit while it is being offered to other workers, why
 */
public record RunState(
    Phase phase, Stop stop, @Nullable Verdict verdict, RunEvent.@Nullable HandlerEnded unfit) {
  public static final RunState CLAIMED =
      new RunState(Phase.LOADING, Stop.NONE, /* verdict= */ null, /* unfit= */ null);

  /** What the thread that drives the run is doing. */
  public enum Phase {
    /** It reads the journal, and readies it after a retry or for a rerun. */
    LOADING,
    /** It invokes the handler: to go forward, or with a verdict to find the compensations. */
    INVOKING,
    /** The run does not fit this worker's code. It looks for a worker that has not tried. */
    OFFERING,
    /** It cancels the children, and waits for them and for bodies that still run. */
    STOPPING_WORK,
    COMPENSATING,
    /** The call that suspends or ends the run has been sent. */
    RELEASING,
    RELEASED
  }

  /** How far this worker has been told to let go, whatever the run wants. It only ever rises. */
  public enum Stop {
    NONE,
    /** The engine is closing: begin nothing new. */
    DRAINING,
    /** The shutdown grace is over: interrupt what is running. */
    HALTED,
    /** The run is not this worker's any more. */
    LOST
  }

  public boolean isDraining() {
    return stop != Stop.NONE;
  }

  public boolean isHalted() {
    return stop == Stop.HALTED || isLost();
  }

  public boolean isLost() {
    return stop == Stop.LOST;
  }

  public boolean isBeingReleased() {
    return phase == Phase.RELEASING || phase == Phase.RELEASED;
  }

  /** Returns whether the handler and its steps must stop. Undoing stops only when halted. */
  public boolean stopsForwardWork() {
    return isHalted() || verdict != null;
  }

  RunState in(Phase next) {
    return new RunState(next, stop, verdict, /* unfit= */ null);
  }

  RunState offering(RunEvent.HandlerEnded why) {
    return new RunState(Phase.OFFERING, stop, verdict, why);
  }

  RunState stopped(Stop further) {
    return further.compareTo(stop) > 0 ? new RunState(phase, further, verdict, unfit) : this;
  }

  /**
   * The first verdict stands, except that a cancellation which the store has accepted always wins.
   */
  RunState decided(@Nullable Verdict decided) {
    boolean counts = decided != null && (verdict == null || decided.isCancellation());
    return counts ? new RunState(phase, stop, decided, unfit) : this;
  }
}
