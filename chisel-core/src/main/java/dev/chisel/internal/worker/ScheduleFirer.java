package dev.chisel.internal.worker;

import dev.chisel.Engine;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.schedule.Ticks;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.text.Words;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fires the schedules that a poll finds due, one poll's at a time and off the store's thread. */
final class ScheduleFirer {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final long RETRY_MILLIS = 1000;

  private final Ticks ticks;
  private final Threads threads;
  private final ResolvedWorkflow workflow;
  private final Runnable poll;
  private volatile boolean firing;
  private volatile boolean failing;

  ScheduleFirer(Ticks ticks, Threads threads, ResolvedWorkflow workflow, Runnable poll) {
    this.ticks = ticks;
    this.threads = threads;
    this.workflow = workflow;
    this.poll = poll;
  }

  boolean isFiring() {
    return firing;
  }

  void onPolled(Polled polled) {
    if (!polled.schedules().isEmpty()) {
      firing = true;
      threads.runChore(() -> fire(polled));
    }
  }

  private void fire(Polled polled) {
    Runnable resume =
        () -> {
          firing = false;
          poll.run();
        };
    try {
      ticks.fire(workflow, polled.schedules(), polled.now());
      failing = false;
      resume.run();
    } catch (RuntimeException e) {
      if (!failing) {
        LOG.warn(
            "Cannot fire the schedules of workflow {}, and keeps trying: {}",
            Words.quote(workflow.id()),
            e.toString());
      }
      failing = true;
      threads.later(RETRY_MILLIS, resume);
    }
  }
}
