package dev.chisel.redis.internal.lane;

import dev.chisel.redis.internal.connection.BackgroundLog;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The one thread on which a session pauses between attempts and ends waits. It starts on demand.
 */
public final class SessionTimer implements AutoCloseable {

  private static final long JOIN_MILLIS = 5_000;

  private final ScheduledThreadPoolExecutor executor =
      new ScheduledThreadPoolExecutor(1, this::newThread, new ThreadPoolExecutor.DiscardPolicy());
  private final BackgroundLog log;
  private volatile @Nullable Thread thread;

  public SessionTimer(BackgroundLog log) {
    this.log = log;
  }

  /** Runs a short task later, unless the session is closed by then. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task's failure is logged.
  public void after(long millis, Runnable task) {
    executor.schedule(() -> runLogged(task), millis, TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    executor.shutdownNow();
    Thread started = thread;
    try {
      if (started != null && !started.equals(Thread.currentThread())) {
        started.join(JOIN_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      log.write(logger -> logger.warn("A timed task of the Redis store failed", e));
    }
  }

  private Thread newThread(Runnable work) {
    Thread created = new Thread(work, "chisel-redis-timer");
    created.setDaemon(true);
    thread = created;
    return created;
  }
}
