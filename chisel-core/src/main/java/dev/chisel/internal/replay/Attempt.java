package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.StepAttempt;
import dev.chisel.internal.claim.AbandonedBodies;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.StateMachine;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.runtime.ThreadContext;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.text.Words;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One execution of a step's body, which the watchdog may cut short. */
final class Attempt implements StepAttempt {
  private static final long SHOW_AFTER_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  final Task<?> task;

  /** The step's record while this attempt is running. */
  final CallRecord record;

  private final ClaimedRun run;
  private final StateMachine machine;
  private final AbandonedBodies abandonedBodies;
  private final Consumer<Attempt> onStuck;
  private volatile @Nullable CodeSection body;
  private volatile @Nullable TimeoutException timeout;
  private volatile boolean toldToStop;
  private boolean shown;
  private @Nullable Outcome outcome;
  private boolean ended;
  private @Nullable Runnable onEnded;

  /** Takes what carries on when the body ignores an interrupt. It runs on the watchdog's thread. */
  Attempt(
      ClaimedRun run,
      StateMachine machine,
      AbandonedBodies abandonedBodies,
      Task<?> task,
      CallRecord record,
      Consumer<Attempt> onStuck) {
    this.run = run;
    this.machine = machine;
    this.abandonedBodies = abandonedBodies;
    this.task = task;
    this.record = record;
    this.onStuck = onStuck;
  }

  /** Makes this thread the attempt's, ahead of {@link #execute}. */
  void takeThread() {
    body = new CodeSection();
  }

  /** Runs the body. Returns false if the run has moved on without it. */
  boolean execute(Callable<Object> code) {
    CodeSection section = requireNonNull(body);
    Object value = null;
    Throwable error = null;
    try (ThreadContext unused = ThreadContext.save()) {
      // A branch may get its thread only once the run has left, when nothing would stop it.
      toldToStop = task.purpose.mustStop(machine.state());
      value = toldToStop ? null : code.call();
    } catch (Throwable e) {
      error = e;
    }
    CodeSection.State state = section.close();
    noteEnded();
    if (state == CodeSection.State.OPEN && !toldToStop) {
      outcome = new Outcome(value, error, System.nanoTime() - section.beganAtNanos);
    }
    return state != CodeSection.State.ABANDONED;
  }

  /** Returns what to record, or null if the run was stopped, when the attempt does not count. */
  @Nullable Outcome outcome() {
    if (outcome == null && timeout != null) {
      return new Outcome(
          /* value= */ null, timeout, TimeUnit.MILLISECONDS.toNanos(timeoutMillis()));
    }
    return outcome;
  }

  /** A body that has been told to stop may return half a result, so that is never kept. */
  boolean tellWhetherToStop() {
    if (mustStop()) {
      toldToStop = true;
    }
    return toldToStop;
  }

  private boolean mustStop() {
    return timeout != null || task.purpose.mustStop(machine.state());
  }

  /** Called by the watchdog. Returns true once, when the attempt has lasted long enough to show. */
  boolean watch(long nanos) {
    CodeSection section = requireNonNull(body);
    long age = nanos - section.beganAtNanos;
    if (!mustStop() && TimeUnit.NANOSECONDS.toMillis(age) >= timeoutMillis() && section.isOpen()) {
      TimeoutException late =
          new TimeoutException(
              "Step %s timed out after %s. If it needs longer, raise Step.timeout or the workflow's stepTimeout."
                  .formatted(Words.quote(name()), Words.duration(timeoutMillis())));
      late.setStackTrace(section.thread.getStackTrace());
      timeout = late;
    }
    if (machine.state().isLost()) {
      // Another worker has the run already, and may be about to undo it.
      noteStillRunning();
    }
    if (mustStop()) {
      if (section.evict(nanos)) {
        noteStillRunning();
        onStuck.accept(this);
      }
    } else if (!shown && age >= SHOW_AFTER_NANOS) {
      shown = true;
      return true;
    }
    return false;
  }

  void letGo() {
    noteStillRunning();
    requireNonNull(body).interrupt(System.nanoTime());
  }

  private synchronized void noteStillRunning() {
    if (!ended && onEnded == null) {
      onEnded = abandonedBodies.add(run.head());
    }
  }

  private synchronized void noteEnded() {
    ended = true;
    if (onEnded != null) {
      onEnded.run();
    }
  }

  boolean isRunning() {
    return requireNonNull(body).isOpen();
  }

  boolean hasReturned() {
    return outcome != null && outcome.error() == null;
  }

  private long timeoutMillis() {
    return Objects.requireNonNullElse(task.step.timeoutMillis(), run.workflow().stepTimeout());
  }

  @Override
  public String name() {
    return task.name();
  }

  @Override
  public int attempt() {
    return record.attempts;
  }

  @Override
  public String idempotencyKey() {
    return Ids.derive("step", Objects.requireNonNullElse(task.keyedByRunId, run.id()), name());
  }

  /** What a body returned or threw, and how long it took. */
  record Outcome(@Nullable Object value, @Nullable Throwable error, long nanos) {}
}
