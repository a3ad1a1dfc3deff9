package dev.chisel.internal.replay;

import dev.chisel.internal.claim.FencedStore;
import dev.chisel.internal.runtime.Threads;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs steps at the same time. Only their bodies get other threads: the invocation's own thread
 * begins and records every attempt, so the journal has one writer.
 */
final class Parallel {
  private final Invocation invocation;
  private final StepRunner runner;
  private final FencedStore store;
  private final Threads threads;
  private final int atOnce;
  private final Queue<Task<?>> ready = new ArrayDeque<>();
  private final Queue<Task<?>> backingOff =
      new PriorityQueue<>(Comparator.comparingLong(Task::dueAt));
  private final BlockingQueue<Attempt> over = new LinkedBlockingQueue<>();
  private int running;

  Parallel(
      Invocation invocation, StepRunner runner, FencedStore store, Threads threads, int atOnce) {
    this.invocation = invocation;
    this.runner = runner;
    this.store = store;
    this.threads = threads;
    this.atOnce = atOnce;
  }

  void settle(List<Task<?>> tasks) {
    tasks.forEach(this::requeue);
    while (running > 0 || !ready.isEmpty() || !backingOff.isEmpty()) {
      if (running == 0) {
        Task<?> next = ready.isEmpty() ? backingOff.element() : ready.element();
        invocation.begin(next.purpose);
        invocation.pauseUntil(next.dueAt(), next.name(), next.purpose);
      }
      launch();
      collect();
    }
  }

  private void requeue(Task<?> task) {
    if (task.needsAttempt()) {
      (task.dueAt() == 0 ? ready : backingOff).add(task);
    }
  }

  private void launch() {
    while (!backingOff.isEmpty() && backingOff.element().dueAt() <= store.now()) {
      ready.add(backingOff.remove());
    }
    // A branch that has ended is checkpointed before any further one begins.
    while (running < atOnce
        && !ready.isEmpty()
        && over.isEmpty()
        && invocation.mayBegin(ready.element().purpose)) {
      Attempt attempt = runner.begin(ready.remove(), over::add);
      if (attempt != null) {
        running++;
        threads.runUserCode(
            () -> {
              if (runner.attempts.execute(attempt, invocation)) {
                over.add(attempt);
              }
            },
            noThread -> {
              store.giveUp(noThread);
              over.add(attempt);
            });
      }
    }
  }

  /** Waits for an attempt to end or a backoff to pass, and checkpoints all that have ended. */
  private void collect() {
    for (Attempt attempt = running == 0 ? null : awaitOne();
        attempt != null;
        attempt = over.poll()) {
      running--;
      runner.stage(attempt);
      requeue(attempt.task);
    }
    runner.recorder.checkpoint();
  }

  private @Nullable Attempt awaitOne() {
    try {
      return backingOff.isEmpty()
          ? over.take()
          : over.poll(backingOff.element().dueAt() - store.now(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      // The engine stops a run through its state, never by interrupting the engine's own code.
      return null;
    }
  }
}
