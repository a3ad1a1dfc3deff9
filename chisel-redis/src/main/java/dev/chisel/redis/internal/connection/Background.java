package dev.chisel.redis.internal.connection;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.slf4j.Logger;

/** Every thread of one transport, so that closing can wait for them all. They start on demand. */
final class Background implements AutoCloseable {
  static final long TICK_MILLIS = 250;

  /** How long a call waits for a connection, and a connection for its handshake. */
  static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  /** The first connection also loads Netty, which takes seconds on a starved processor. */
  private static final Duration FIRST_CONNECT_TIMEOUT = Duration.ofSeconds(30);

  private final BackgroundLog log = new BackgroundLog();

  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final AtomicReference<CompletableFuture<?>> socketsClosed =
      new AtomicReference<>(CompletableFuture.completedFuture(null));
  private final ScheduledThreadPoolExecutor watchdog =
      new ScheduledThreadPoolExecutor(1, threadFactory("watchdog"));
  private final ExecutorService blocking = Executors.newCachedThreadPool(threadFactory("connect"));

  private volatile Duration patience = FIRST_CONNECT_TIMEOUT;

  Background() {
    watchdog.setRemoveOnCancelPolicy(true);
  }

  /** Marks a future whose outcome matters to no one, or is handled by its own callback. */
  static void detach(@SuppressWarnings("unused") Future<?> future) {}

  void log(Consumer<Logger> line) {
    log.write(line);
  }

  ThreadFactory threadFactory(String job) {
    ThreadFactory netty = new DefaultThreadFactory("chisel-redis-" + job, true);
    return task -> {
      threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
      Thread thread = netty.newThread(task);
      threads.add(thread);
      return thread;
    };
  }

  /** Runs a short task on the watchdog thread, unless the transport is closed. */
  void onWatchdog(Runnable task) {
    try {
      watchdog.execute(guarded(task));
    } catch (RejectedExecutionException closed) {
      // Nothing is left to watch.
    }
  }

  void everyTick(Runnable task) {
    onWatchdog(
        () ->
            detach(
                watchdog.scheduleWithFixedDelay(
                    guarded(task), TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS)));
  }

  /** Has {@link #stop} wait for a socket to close, since Lettuce warns if it must do so again. */
  void closing(CompletableFuture<?> socket) {
    detach(socketsClosed.updateAndGet(earlier -> CompletableFuture.allOf(earlier, socket)));
  }

  /** Runs work that waits for the network on a thread of its own. */
  <T> CompletableFuture<T> call(Callable<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      blocking.execute(
          () -> {
            try {
              result.complete(work.call());
            } catch (Exception | LinkageError | OutOfMemoryError e) {
              result.completeExceptionally(e);
            }
          });
    } catch (RejectedExecutionException closed) {
      result.completeExceptionally(TransportException.closed());
    }
    return result;
  }

  /** The outcome of {@code connecting}, or a failure naming {@code target} if it takes too long. */
  <T> CompletableFuture<T> inTime(CompletableFuture<T> connecting, Object target) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Consumer<Throwable> fail =
        cause ->
            result.completeExceptionally(
                TransportException.ofConnecting(target, cause).beforeSending());
    Duration limit = patience;
    try {
      Future<?> deadline =
          watchdog.schedule(
              () -> fail.accept(new TimeoutException("no answer in " + limit.toSeconds() + " s")),
              limit.toMillis(),
              TimeUnit.MILLISECONDS);
      detach(
          connecting.whenComplete(
              (value, failure) -> {
                deadline.cancel(false);
                patience = CONNECT_TIMEOUT;
                if (failure == null) {
                  result.complete(value);
                } else {
                  fail.accept(failure);
                }
              }));
    } catch (RejectedExecutionException closed) {
      fail.accept(TransportException.closed());
    }
    return result;
  }

  /**
   * Stops taking work. A connection being made gets a moment to finish and be closed, because an
   * interrupted one would stay open in the application's client.
   */
  void stop() throws InterruptedException {
    watchdog.shutdownNow();
    blocking.shutdown();
    try {
      blocking.awaitTermination(1, TimeUnit.SECONDS);
    } finally {
      blocking.shutdownNow();
    }
    // Loading classes ignores interrupts, and Netty logs errors if its threads end before a dial.
    blocking.awaitTermination(CONNECT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    try {
      requireNonNull(socketsClosed.get()).get(1, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      log(logger -> logger.debug("A socket is slow to close", e));
    }
  }

  /** Waits for the threads to end, once everything that uses them has been stopped. */
  @Override
  public void close() {
    try (log) {
      for (Thread thread : threads) {
        thread.join(CONNECT_TIMEOUT.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Runnable guarded(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | OutOfMemoryError e) {
        if (!watchdog.isShutdown()) {
          log(logger -> logger.warn("Watching the connections to Redis failed; carrying on", e));
        }
      }
    };
  }
}
