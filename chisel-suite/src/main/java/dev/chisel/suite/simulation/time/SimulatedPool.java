package dev.chisel.suite.simulation.time;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Stands in for a thread pool: each task gets a fiber. */
public final class SimulatedPool extends ThreadPoolExecutor {
  private final Scheduler scheduler = Substitutes.scheduler();
  private final Jvm jvm = scheduler.jvm();
  private boolean hasThread;

  public SimulatedPool(
      int core,
      int most,
      long idle,
      TimeUnit unit,
      BlockingQueue<Runnable> queue,
      ThreadFactory factory) {
    super(core, most, idle, unit, queue, factory);
  }

  @Override
  public void execute(Runnable task) {
    if (isShutdown()) {
      throw new RejectedExecutionException("The pool is shut down");
    }
    if (!hasThread) {
      // The factory may be the application's, and where it is called is checked.
      hasThread = getThreadFactory().newThread(task) != null;
    }
    scheduler.start(jvm, task);
  }
}
