package dev.chisel.internal.replay;

import dev.chisel.internal.lifecycle.RunEvent;
import java.util.function.Supplier;

/** Carries a run on when the thread that drove it is stuck in application code. */
public interface Successor {
  /**
   * Called on the watchdog's thread.
   *
   * @param lastActs finishes the stuck thread's business on the new one, and says what has happened
   */
  void takeOver(Supplier<RunEvent> lastActs);
}
