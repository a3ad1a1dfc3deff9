package dev.chisel.internal.runtime;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Runs the callbacks of the application's futures on a few threads, and on more while those are
 * blocked. So a burst starts no crowd of threads, and no callback waits for another.
 */
final class CallbackPool {
  private static final long STALLED_AFTER_MILLIS = 25;
  private static final int MOST_ADDED_AT_ONCE = 256;

  private final int usualSize = Math.max(4, Runtime.getRuntime().availableProcessors());
  private final ThreadPoolExecutor pool;
  private final Consumer<Runnable> lookLater;
  private final AtomicBoolean watching = new AtomicBoolean();
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicLong submitted = new AtomicLong();
  private final AtomicLong finished = new AtomicLong();

  CallbackPool(ThreadFactory factory, BiConsumer<Long, Runnable> timer) {
    pool =
        new ThreadPoolExecutor(
            usualSize,
            Integer.MAX_VALUE,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            factory);
    lookLater = task -> timer.accept(STALLED_AFTER_MILLIS, task);
  }

  boolean isBusy() {
    return finished.get() < submitted.get();
  }

  void execute(Runnable task) {
    submitted.incrementAndGet();
    pool.execute(
        () -> {
          running.incrementAndGet();
          try {
            task.run();
          } finally {
            running.decrementAndGet();
            finished.incrementAndGet();
          }
        });
    watch();
  }

  private void watch() {
    if (!watching.get() && watching.compareAndSet(false, true)) {
      long before = finished.get();
      lookLater.accept(() -> look(before));
    }
  }

  private void look(long finishedBefore) {
    int waiting = pool.getQueue().size();
    int size = pool.getPoolSize();
    if (waiting == 0) {
      pool.setCorePoolSize(usualSize);
    } else if (running.get() >= size && finished.get() - finishedBefore < size) {
      pool.setCorePoolSize(
          size + Math.min(waiting, Math.min(Math.max(1, size), MOST_ADDED_AT_ONCE)));
    }
    watching.set(false);
    if (waiting > 0 || !pool.getQueue().isEmpty()) {
      watch();
    }
  }

  /** No timer looks at the pool from here on, so what is still queued gets threads now. */
  void shutdown() {
    int waiting = Math.min(pool.getQueue().size(), MOST_ADDED_AT_ONCE);
    pool.setCorePoolSize(Math.max(usualSize, pool.getPoolSize() + waiting));
    pool.shutdown();
  }
}
