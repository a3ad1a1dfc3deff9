package dev.chisel.suite.simulation.time;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Stands in for a blocking queue that one thread takes from. */
public final class SimulatedQueue<E> extends LinkedBlockingQueue<E> {
  private static final long serialVersionUID = 1L;

  private final transient Scheduler scheduler = Substitutes.scheduler();
  private transient @Nullable Fiber taker;

  public SimulatedQueue() {}

  public SimulatedQueue(int capacity) {
    super(capacity);
  }

  @Override
  public boolean offer(E item) {
    if (taker != null) {
      scheduler.wake(taker);
    }
    return super.offer(item);
  }

  @Override
  public E take() throws InterruptedException {
    return pollUntil(Scheduler.FOREVER);
  }

  @Override
  public @Nullable E poll(long time, TimeUnit unit) throws InterruptedException {
    // No virtual time passes in a loop that never waits.
    return pollUntil(scheduler.now() + Math.max(1, unit.toMillis(time)));
  }

  private @Nullable E pollUntil(long until) throws InterruptedException {
    taker = scheduler.fiber();
    try {
      while (isEmpty() && scheduler.now() < until) {
        scheduler.parkInterruptibly(until);
      }
    } finally {
      taker = null;
    }
    return poll();
  }
}
