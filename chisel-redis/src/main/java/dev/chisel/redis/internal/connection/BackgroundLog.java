package dev.chisel.redis.internal.connection;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs on a thread of its own, which lives only while there are lines to write. An appender is the
 * application's code and may block, which must hold up neither I/O nor a timer.
 */
public final class BackgroundLog implements AutoCloseable {
  private static final Logger LOGGER = LoggerFactory.getLogger("dev.chisel.redis");

  /** Further lines are dropped while an appender is stuck. */
  private static final int MOST_WAITING_LINES = 1_000;

  private static final long CLOSING_MILLIS = 1_000;

  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MOST_WAITING_LINES),
          this::newThread,
          new ThreadPoolExecutor.DiscardPolicy());
  private volatile @Nullable Thread thread;

  public void write(Consumer<Logger> line) {
    writer.execute(() -> line.accept(LOGGER));
  }

  /** Gives the waiting lines a moment to be written. */
  @Override
  public void close() {
    writer.shutdown();
    Thread last = thread;
    try {
      if (last != null) {
        last.join(CLOSING_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Thread newThread(Runnable work) {
    Thread created =
        new Thread(null, work, "chisel-redis-log", 0, /* inheritThreadLocals= */ false);
    created.setDaemon(true);
    thread = created;
    return created;
  }
}
