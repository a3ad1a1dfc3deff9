package dev.chisel.internal.replay;

import dev.chisel.internal.lifecycle.RunState;

/** What a piece of work is for, which decides what stops it. */
enum Purpose {
  /** It takes the run forward, and a verdict stops it. */
  FORWARD,
  /** It is what a verdict calls for. */
  UNDO;

  boolean mustStop(RunState state) {
    return this == FORWARD ? state.stopsForwardWork() : state.isHalted();
  }
}
