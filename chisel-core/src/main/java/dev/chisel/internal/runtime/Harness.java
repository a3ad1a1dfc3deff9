package dev.chisel.internal.runtime;

import dev.chisel.StepRecord;
import java.util.List;

/** The seam through which the test kit takes over time and watches replays. */
public interface Harness {
  Harness NONE = new Harness() {};

  /** Measures how far the store's clock has moved since it was last read. */
  default long nanoTime() {
    return System.nanoTime();
  }

  /** Dates an event for which no answer of the store gives the time. It decides nothing. */
  default long eventTime() {
    return System.currentTimeMillis();
  }

  /** Returns the longest wait, in milliseconds, that keeps its thread. */
  default long longestPause() {
    return 100;
  }

  /** Returns whether a value that would lose data fails, instead of being warned of. */
  default boolean isStrict() {
    return false;
  }

  /** The handler is about to run from the top. */
  default void onPass(String runId, int attempt) {}

  /** The handler has made a durable call. */
  default void onCall(String runId, StepRecord.Kind kind, String name) {}

  /** The durable call that was just reported has a body, which may or may not be executed. */
  default void onBody(String runId, String name, Object body) {}

  /** Returns whether {@link #onChildren} is wanted, whose arguments take work to make. */
  default boolean watchesCalls() {
    return false;
  }

  /**
   * The durable call that was just reported triggers children. Each has one text with all that it
   * is given.
   */
  default void onChildren(String runId, String name, List<String> triggers) {}

  /**
   * Returns for how many milliseconds of real time a run that is to be undone keeps its thread
   * while a body in this engine still runs.
   */
  default long longestPauseForBody() {
    return longestPause();
  }

  /** Returns whether to hand the run back at its next durable call, so that it is replayed. */
  default boolean crashesAfterCheckpoint() {
    return false;
  }

  /** Returns whether to drop a handler's result and hand the run back. */
  default boolean crashesBeforeResult(String runId, byte[] result) {
    return false;
  }
}
