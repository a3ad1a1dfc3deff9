package dev.chisel.internal.runtime;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * What application code can leave behind on a thread: its context class loader and its MDC. Closing
 * this puts back what the thread had, so the next step, run or listener sees none of it.
 */
public final class ThreadContext implements AutoCloseable {
  private final Thread thread = Thread.currentThread();
  private final @Nullable ClassLoader loader = thread.getContextClassLoader();
  private final @Nullable Map<String, String> mdc = MDC.getCopyOfContextMap();

  private ThreadContext() {}

  public static ThreadContext save() {
    return new ThreadContext();
  }

  /** Returns a task that leaves its thread as it found it. */
  static Runnable restoring(Runnable task) {
    return () -> {
      try (ThreadContext unused = save()) {
        task.run();
      }
    };
  }

  @Override
  public void close() {
    thread.setContextClassLoader(loader);
    if (mdc == null || mdc.isEmpty()) {
      MDC.clear();
    } else {
      MDC.setContextMap(mdc);
    }
  }
}
