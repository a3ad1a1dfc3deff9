package dev.chisel.internal.replay;

import dev.chisel.internal.claim.AbandonedBodies;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.lifecycle.Exit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Attempts steps and compensations until they have completed or failed for good. */
final class StepRunner {
  final RunningAttempts attempts;
  final AttemptRecorder recorder;
  private final Claim claim;
  private final Invocation invocation;
  private final AbandonedBodies abandonedBodies;
  private final Consumer<Supplier<Exit>> handOver;

  /** Takes what has another thread go on, when a body keeps the invocation's. */
  StepRunner(
      Claim claim,
      Invocation invocation,
      RunningAttempts attempts,
      Environment environment,
      Consumer<Supplier<Exit>> handOver) {
    this.claim = claim;
    this.invocation = invocation;
    this.abandonedBodies = environment.abandonedBodies();
    this.handOver = handOver;
    this.attempts = attempts;
    this.recorder =
        new AttemptRecorder(claim, environment.values(), environment.limits().maxRunBytes());
  }

  /** Attempts a task on this thread. */
  void settle(Task<?> task) {
    while (task.needsAttempt()) {
      invocation.begin(task.purpose);
      if (task.dueAt() > 0) {
        invocation.pauseUntil(task.dueAt(), task.name(), task.purpose);
      }
      Attempt attempt = begin(task, this::onStuck);
      if (attempt != null) {
        if (!attempts.execute(attempt, invocation)) {
          throw invocation.leave(invocation.abandon());
        }
        stage(attempt);
      }
      recorder.checkpoint();
    }
  }

  /** Returns the task's next attempt, or null if the task has failed without one. */
  @Nullable Attempt begin(Task<?> task, Consumer<Attempt> onStuck) {
    CallRecord record = recorder.begin(task);
    return recorder.refusesType(task, record)
        ? null
        : new Attempt(claim.run(), claim.machine(), abandonedBodies, task, record, onStuck);
  }

  /** A body that broke a rule has failed the run, and its own outcome does not count. */
  void stage(Attempt attempt) {
    if (!invocation.isOver()) {
      recorder.stage(attempt);
    }
  }

  private void onStuck(Attempt stuck) {
    boolean timedOut = stuck.outcome() != null;
    Exit exit = invocation.abandon();
    handOver.accept(
        () -> {
          if (!timedOut || !(exit instanceof Exit.Stopped)) {
            return exit;
          }
          recorder.stage(stuck);
          recorder.checkpoint();
          return Exit.ABANDONED;
        });
  }
}
