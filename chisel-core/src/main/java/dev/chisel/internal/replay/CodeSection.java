package dev.chisel.internal.replay;

import java.util.concurrent.TimeUnit;

/**
 * A thread's stay in application code, between two moments in the engine's. Only in such a section
 * is a thread interrupted or abandoned, so neither can catch it halfway through a transition.
 */
final class CodeSection {
  /** How long interrupted code has to return before the run moves on without its thread. */
  private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  final Thread thread = Thread.currentThread();
  final long beganAtNanos = System.nanoTime();
  private State state = State.OPEN;
  private long interruptedAtNanos;

  enum State {
    OPEN,
    INTERRUPTED,
    ABANDONED,
    CLOSED
  }

  /** Called by its own thread. Returns the state that it was in, and leaves no interrupt behind. */
  synchronized State close() {
    State before = state;
    if (before != State.ABANDONED) {
      state = State.CLOSED;
    }
    Thread.interrupted();
    return before;
  }

  synchronized boolean isOpen() {
    return state == State.OPEN;
  }

  synchronized void interrupt(long nanos) {
    if (state == State.OPEN) {
      state = State.INTERRUPTED;
      interruptedAtNanos = nanos;
      thread.interrupt();
    }
  }

  /** Interrupts the thread, and on a later call abandons it. Returns true once, when it does. */
  synchronized boolean evict(long nanos) {
    interrupt(nanos);
    if (state == State.INTERRUPTED && nanos - interruptedAtNanos >= GRACE_NANOS) {
      state = State.ABANDONED;
      return true;
    }
    return false;
  }
}
