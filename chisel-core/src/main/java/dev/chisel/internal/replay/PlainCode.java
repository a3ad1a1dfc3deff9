package dev.chisel.internal.replay;

import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.claim.StateMachine;
import dev.chisel.internal.lifecycle.RunState;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * The handler's own code between its durable calls. It has no timeout, but it must not keep a run
 * that has to leave its thread.
 */
final class PlainCode {
  /** How long a halted handler has to reach a durable call or its end. */
  private static final long HALTED_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** How long it has after a verdict, since it may be on its way to register a compensation. */
  private static final long REGISTERING_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Invocation invocation;
  private final StateMachine machine;
  private final JournalWriter writer;
  private final long replayingNanos;
  private volatile @Nullable CodeSection section;

  PlainCode(Invocation invocation, StateMachine machine, JournalWriter writer, long stepTimeout) {
    this.invocation = invocation;
    this.machine = machine;
    this.writer = writer;
    this.replayingNanos = Math.max(REGISTERING_NANOS, TimeUnit.MILLISECONDS.toNanos(stepTimeout));
  }

  <T> T run(Callable<T> code) throws Exception {
    section = new CodeSection();
    try {
      return code.call();
    } finally {
      leave();
    }
  }

  /** Runs the engine's code on the handler's behalf. */
  <T> T callEngine(Supplier<T> call) {
    leave();
    try {
      return invocation.guarded(call);
    } finally {
      section = new CodeSection();
    }
  }

  private void leave() {
    CodeSection left = section;
    section = null;
    if (left != null && left.close() == CodeSection.State.ABANDONED) {
      throw invocation.leave(invocation.abandon());
    }
  }

  /** Called by the watchdog. Returns true once, when the handler's thread has to be abandoned. */
  boolean isStuck(long nanos) {
    CodeSection running = section;
    if (running == null || invocation.isAbandoned()) {
      return false;
    }
    RunState state = machine.state();
    boolean stopped = state.stopsForwardWork();
    long age = nanos - running.beganAtNanos;
    long overdue = stopped ? Math.min(age, nanos - machine.stoppedAtNanos()) : age;
    if (!(stopped || invocation.isOver()) || overdue <= patience(state)) {
      return false;
    }
    if (running.isOpen() && !invocation.isOver() && !state.isHalted()) {
      writer.log(
          Level.WARN,
          "The handler was interrupted outside a step. Any compensation after that point was not registered.");
    }
    return running.evict(nanos);
  }

  private long patience(RunState state) {
    if (state.isHalted()) {
      return HALTED_NANOS;
    }
    // A replay is left time to reach, and so register, every compensation.
    return state.verdict() != null && !invocation.isReplaying()
        ? REGISTERING_NANOS
        : replayingNanos;
  }
}
