package dev.chisel.internal.replay;

/** An invocation that the watchdog looks after. Neither method blocks. */
public interface Watched {
  /** Enforces timeouts and stops. */
  void watch(long nanos);

  /** The run has left this worker, and nothing watches from here on. Interrupts what still runs. */
  void letGo();
}
