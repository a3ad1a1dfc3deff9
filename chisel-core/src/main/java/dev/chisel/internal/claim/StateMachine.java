package dev.chisel.internal.claim;

import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.lifecycle.Lifecycle;
import dev.chisel.internal.lifecycle.NextAction;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.lifecycle.RunState;
import dev.chisel.internal.text.Words;
import java.util.concurrent.TimeoutException;

/** Holds one claimed run's {@link RunState}, and moves it by {@link Lifecycle}. Thread-safe. */
public final class StateMachine {
  private final ClaimedRun run;
  private final Lease lease;
  private volatile RunState state = RunState.CLAIMED;
  private volatile long stoppedAtNanos;

  public StateMachine(ClaimedRun run, Lease lease) {
    this.run = run;
    this.lease = lease;
  }

  public RunState state() {
    return state;
  }

  public synchronized NextAction apply(RunEvent event) {
    Lifecycle.Transition transition = Lifecycle.next(state, event);
    if (!state.stopsForwardWork() && transition.state().stopsForwardWork()) {
      stoppedAtNanos = System.nanoTime();
    }
    state = transition.state();
    return transition.action();
  }

  /** Reports an interruption, and returns the state before it. */
  public synchronized RunState interrupt(RunEvent.Interruption interruption) {
    RunState before = state;
    apply(interruption);
    return before;
  }

  /** Returns since when forward work has had to stop. */
  public long stoppedAtNanos() {
    return stoppedAtNanos;
  }

  public void checkDeadline() {
    if (state.verdict() == null && lease.now() >= run.deadline()) {
      String message = "The " + run + " timed out after " + Words.duration(run.timeout());
      interrupt(new RunEvent.TimedOut(StoredFailure.of(TimeoutException.class, message)));
    }
  }
}
