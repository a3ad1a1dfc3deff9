package dev.chisel.internal.replay;

import dev.chisel.StepRecord;
import dev.chisel.internal.definition.StepSpec;
import dev.chisel.internal.store.Wait;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs steps at the same time. Only their bodies get other threads: the pass's own thread begins
 * and records every attempt, so the journal has one writer.
 */
final class Parallel {
  private final Pass pass;
  private final Steps steps;
  private final int atOnce;
  private final Queue<Task<?>> ready = new ArrayDeque<>();
  private final Queue<Task<?>> backingOff =
      new PriorityQueue<>(Comparator.comparingLong(Task::dueAt));
  private final BlockingQueue<Attempt> over = new LinkedBlockingQueue<>();
  private int running;

  Parallel(Pass pass, Steps steps, int atOnce) {
    this.pass = pass;
    this.steps = steps;
    this.atOnce = atOnce;
  }

  List<Object> run(List<StepSpec<?>> branches) {
    List<Task<?>> tasks = new ArrayList<>();
    for (StepSpec<?> branch : branches) {
      Task<?> task = steps.visit(branch, StepRecord.Kind.STEP);
      tasks.add(task);
      requeue(task);
    }
    while (running > 0 || !ready.isEmpty() || !backingOff.isEmpty()) {
      if (running == 0) {
        pass.proceed();
        if (ready.isEmpty()) {
          Task<?> next = backingOff.element();
          pass.waitUntil(next.dueAt(), Wait.Kind.TIMER, next.step.name(), 0);
        }
      }
      launch();
      collect();
    }
    List<Task<?>> failed = tasks.stream().filter(Task::hasFailed).toList();
    if (!failed.isEmpty()) {
      throw steps.failure(failed);
    }
    List<Object> results = new ArrayList<>();
    tasks.forEach(task -> results.add(steps.result(task)));
    return Collections.unmodifiableList(results);
  }

  private void requeue(Task<?> task) {
    if (!task.isSettled()) {
      (task.dueAt() == 0 ? ready : backingOff).add(task);
    }
  }

  private void launch() {
    while (!backingOff.isEmpty() && backingOff.element().dueAt() <= pass.run.lease.now()) {
      ready.add(backingOff.remove());
    }
    while (running < atOnce && !ready.isEmpty() && pass.mayProceed()) {
      Attempt attempt = steps.begin(ready.remove(), over::add);
      pass.run
          .services
          .threads()
          .runUserCode(
              () -> {
                if (attempt.execute(pass)) {
                  over.add(attempt);
                }
              },
              pass.run::giveUp);
      running++;
    }
  }

  /** Waits for an attempt to end or a backoff to pass, and checkpoints all that have ended. */
  private void collect() {
    Attempt attempt = running == 0 ? null : awaitOne();
    List<Runnable> announcements = new ArrayList<>();
    for (; attempt != null; attempt = over.poll()) {
      running--;
      Optional.ofNullable(steps.record(attempt.task, attempt)).ifPresent(announcements::add);
      requeue(attempt.task);
    }
    if (!announcements.isEmpty()) {
      pass.run.recorder.checkpoint();
      announcements.forEach(Runnable::run);
    }
  }

  private @Nullable Attempt awaitOne() {
    try {
      return backingOff.isEmpty()
          ? over.take()
          : over.poll(backingOff.element().dueAt() - pass.run.lease.now(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      // The engine stops a run through its control, never by interrupting the engine's own code.
      return null;
    }
  }
}
