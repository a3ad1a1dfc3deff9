package dev.chisel.internal.runtime;

import dev.chisel.Engine;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An engine's threads. Each pool starts them when first needed, and none depends on workflows. */
public final class Threads {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  /** The first Java whose virtual threads do not pin their carrier in {@code synchronized}. */
  private static final int UNPINNED_JAVA = 24;

  private static final long CLOSE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final long INTERRUPT_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private static final int MOST_WAITING_LOG_LINES = 10_000;

  private final Set<Thread> started = ConcurrentHashMap.newKeySet();
  private final AtomicInteger numbers = new AtomicInteger();
  private final AtomicInteger choresInFlight = new AtomicInteger();
  private final Executor userCode;
  private final boolean hasUserFactory;
  private final ExecutorService chores;
  private final ThreadPoolExecutor logging;
  private final CallbackPool callbacks;
  private final ScheduledThreadPoolExecutor timer;

  public Threads(@Nullable ThreadFactory userFactory) {
    if (userFactory == null && Runtime.version().feature() >= UNPINNED_JAVA) {
      ThreadFactory virtual = virtualThreads();
      userCode = task -> virtual.newThread(task).start();
    } else {
      userCode =
          Executors.newCachedThreadPool(userFactory == null ? named("run") : tracked(userFactory));
    }
    hasUserFactory = userFactory != null;
    chores = Executors.newCachedThreadPool(named("chore"));
    logging =
        new ThreadPoolExecutor(
            0,
            1,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MOST_WAITING_LOG_LINES),
            named("log"));
    timer =
        new ScheduledThreadPoolExecutor(1, named("timer"), new ThreadPoolExecutor.DiscardPolicy());
    timer.setRemoveOnCancelPolicy(true);
    callbacks = new CallbackPool(named("callback"), this::later);
  }

  /** Runs a handler or a step's body. The caller may be the store's thread or the timer's. */
  public void runUserCode(Runnable task, Consumer<Throwable> onNoThread) {
    Runnable clean = ThreadContext.restoring(task);
    Runnable launch =
        () -> {
          try {
            userCode.execute(clean);
          } catch (Throwable e) {
            onNoThread.accept(e);
          }
        };
    // The application's factory may block, so the caller only ever hands over to an idle thread.
    if (!hasUserFactory) {
      launch.run();
    } else if (!((ThreadPoolExecutor) userCode).getQueue().offer(clean)
        && !submit(chores, launch)) {
      onNoThread.accept(new RejectedExecutionException("The engine is closed"));
    }
  }

  /** Runs work that may block, such as a listener or a series of store calls. */
  public void runChore(Runnable task) {
    submit(chores, task);
  }

  /**
   * Logs from a thread that must not wait for the application's appenders: the store's, the timer's
   * or the watchdog's. Lines keep their order, and are dropped while 10,000 are waiting.
   */
  public void log(Consumer<Logger> line) {
    submit(logging, () -> line.accept(LOG));
  }

  private boolean submit(Executor executor, Runnable task) {
    choresInFlight.incrementAndGet();
    try {
      executor.execute(
          () -> {
            guarded(ThreadContext.restoring(task));
            choresInFlight.decrementAndGet();
          });
      return true;
    } catch (RejectedExecutionException closedOrFull) {
      choresInFlight.decrementAndGet();
      return false;
    }
  }

  /** Returns whether a chore, a log line or a callback is waiting or running. */
  public boolean hasChores() {
    return choresInFlight.get() > 0 || callbacks.isBusy();
  }

  /**
   * Completes a future that the application sees, so that its callbacks cannot hold up the store.
   */
  public void runCallback(Runnable task) {
    try {
      callbacks.execute(ThreadContext.restoring(task));
    } catch (RejectedExecutionException closed) {
      task.run();
    }
  }

  /** Runs a task that never blocks on the timer's thread, which no user code shares. */
  public Future<?> after(long millis, Runnable task) {
    return timer.schedule(() -> guarded(task), millis, TimeUnit.MILLISECONDS);
  }

  /** Is {@link #after} for a task that nobody cancels. */
  @SuppressWarnings("FutureReturnValueIgnored") // the task is guarded
  public void later(long millis, Runnable task) {
    after(millis, task);
  }

  /** Repeats a task that never blocks until the engine closes. */
  @SuppressWarnings("FutureReturnValueIgnored") // the task is guarded
  public void every(long millis, Runnable task) {
    timer.scheduleWithFixedDelay(() -> guarded(task), millis, millis, TimeUnit.MILLISECONDS);
  }

  /** Returns an unstarted thread that keeps the JVM alive. */
  public Thread keeper(String job, Runnable task) {
    Thread thread = named(job).newThread(task);
    thread.setDaemon(false);
    return thread;
  }

  /** Lets listeners and callbacks finish for a moment, and then interrupts what is left. */
  public void close() {
    timer.shutdownNow();
    chores.shutdown();
    logging.shutdown();
    callbacks.shutdown();
    if (userCode instanceof ExecutorService pool) {
      pool.shutdown();
    }
    if (!joinAll(CLOSE_WAIT_NANOS)) {
      others().forEach(Thread::interrupt);
      if (!joinAll(INTERRUPT_WAIT_NANOS)) {
        LOG.warn(
            "The engine is closed, but application code ignores interrupts on {}",
            others().stream().map(Thread::getName).toList());
      }
    }
  }

  private boolean joinAll(long nanos) {
    long deadline = System.nanoTime() + nanos;
    try {
      for (Thread thread : others()) {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return others().isEmpty();
  }

  private List<Thread> others() {
    return started.stream().filter(t -> t.isAlive() && t != Thread.currentThread()).toList();
  }

  /** Runs a task so that nothing it throws ends a loop or is lost. */
  public static void guarded(Runnable task) {
    try {
      task.run();
    } catch (Throwable e) {
      // The caller may be a thread that must not wait for an appender.
      ForkJoinPool.commonPool()
          .execute(() -> LOG.error("A background task of the engine failed", e));
    }
  }

  private ThreadFactory named(String job) {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return tracked(
        task -> {
          // Threads are started from any other, whose thread-locals and loader must not leak in.
          Thread thread =
              new Thread(null, task, "chisel-" + job + "-" + numbers.incrementAndGet(), 0, false);
          thread.setContextClassLoader(loader);
          thread.setDaemon(true);
          return thread;
        });
  }

  private ThreadFactory tracked(ThreadFactory factory) {
    return task -> track(factory.newThread(task));
  }

  private Thread track(Thread thread) {
    if (started.size() % 64 == 63) {
      started.removeIf(t -> t.getState() == Thread.State.TERMINATED);
    }
    started.add(thread);
    return thread;
  }

  private static ThreadFactory virtualThreads() {
    try {
      Class<?> type = Class.forName("java.lang.Thread$Builder");
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      type.getMethod("name", String.class).invoke(builder, "chisel-run");
      type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, false);
      ThreadFactory factory = (ThreadFactory) type.getMethod("factory").invoke(builder);
      ClassLoader loader = Thread.currentThread().getContextClassLoader();
      return task -> {
        Thread thread = factory.newThread(task);
        thread.setContextClassLoader(loader);
        return thread;
      };
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("This Java should have virtual threads", e);
    }
  }
}
