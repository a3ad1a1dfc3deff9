package dev.chisel.suite.simulation.time;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Delayed;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** Stands in for the engine's timer: each task is an event. */
public final class SimulatedTimer extends ScheduledThreadPoolExecutor {
  private final Scheduler scheduler = Substitutes.scheduler();
  private final Jvm jvm = scheduler.jvm();

  public SimulatedTimer(int threads, ThreadFactory factory, RejectedExecutionHandler onRejected) {
    super(threads, factory, onRejected);
  }

  @Override
  public ScheduledFuture<?> schedule(Runnable task, long delay, TimeUnit unit) {
    Timed timed = new Timed(task, Scheduler.FOREVER);
    timed.in(unit.toMillis(delay));
    return timed;
  }

  @Override
  public ScheduledFuture<?> scheduleWithFixedDelay(
      Runnable task, long first, long delay, TimeUnit unit) {
    Timed timed = new Timed(task, unit.toMillis(delay));
    timed.in(unit.toMillis(first));
    return timed;
  }

  private final class Timed extends CompletableFuture<Void> implements ScheduledFuture<Void> {
    private final Runnable task;
    private final long period;
    private long dueAt;

    Timed(Runnable task, long period) {
      this.task = task;
      this.period = period;
    }

    void in(long millis) {
      dueAt = scheduler.now() + millis;
      scheduler.after(millis, jvm, this::fire);
    }

    private void fire() {
      if (!isDone() && !isShutdown()) {
        task.run();
        if (period != Scheduler.FOREVER) {
          in(period);
        }
      }
    }

    /** Spares the stack trace of a cancellation, which nobody reads. */
    @Override
    public boolean cancel(boolean interrupt) {
      return complete(null);
    }

    @Override
    public long getDelay(TimeUnit unit) {
      return unit.convert(dueAt - scheduler.now(), TimeUnit.MILLISECONDS);
    }

    @Override
    public int compareTo(Delayed other) {
      return Long.compare(getDelay(TimeUnit.MILLISECONDS), other.getDelay(TimeUnit.MILLISECONDS));
    }
  }
}
