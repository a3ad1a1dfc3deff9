package dev.chisel.suite.simulation.time;

import static java.util.Objects.requireNonNull;

import java.lang.management.RuntimeMXBean;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the simulated engine calls in place of the JDK's clocks, waits, threads and randomness. */
public final class Substitutes {
  /** A park may last longer than asked. That spares a loop that polls most of its turns. */
  private static final long SHORTEST_PARK = 20;

  private static final String WATCHDOG = "chisel-watchdog";

  private Substitutes() {}

  static Scheduler scheduler() {
    return requireNonNull(
        Scheduler.ofThisThread(), "The simulated engine is called from a real thread");
  }

  @Replaces(System.class)
  public static long nanoTime() {
    return TimeUnit.MILLISECONDS.toNanos(scheduler().now() - Scheduler.START);
  }

  @Replaces(System.class)
  public static long currentTimeMillis() {
    return scheduler().now();
  }

  @Replaces(SecureRandom.class)
  public static void nextBytes(SecureRandom source, byte[] bytes) {
    scheduler().random.nextBytes(bytes);
  }

  @Replaces(ThreadLocalRandom.class)
  public static double nextDouble(ThreadLocalRandom source, double from, double to) {
    return scheduler().random.nextDouble(from, to);
  }

  @Replaces(RuntimeMXBean.class)
  public static String getName(RuntimeMXBean runtime) {
    return scheduler().jvm().toString();
  }

  /** The hash code of an object that has none of its own. It fixes the order of sets. */
  public static int identity(Object object) {
    IdentityHashMap<Object, Integer> identities = scheduler().identities;
    return identities.computeIfAbsent(object, absent -> identities.size());
  }

  @Replaces(LoggerFactory.class)
  public static Logger getLogger(Class<?> type) {
    return new SimulatedLogger();
  }

  @Replaces(LoggerFactory.class)
  public static Logger getLogger(String name) {
    return new SimulatedLogger();
  }

  @Replaces(Executors.class)
  public static ExecutorService newCachedThreadPool(ThreadFactory factory) {
    return new SimulatedPool(
        0, Integer.MAX_VALUE, 0, TimeUnit.SECONDS, new SynchronousQueue<>(), factory);
  }

  @Replaces(ForkJoinPool.class)
  public static void execute(ForkJoinPool pool, Runnable task) {
    scheduler().start(scheduler().jvm(), task);
  }

  /** The watchdog's rounds are events instead, which cost no switch of threads. */
  @Replaces(Thread.class)
  public static void start(Thread thread) {
    if (!thread.getName().startsWith(WATCHDOG)) {
      scheduler().start(scheduler().jvm(), thread);
    }
  }

  @Replaces(Thread.class)
  public static void interrupt(Thread thread) {
    if (thread instanceof Carrier carrier) {
      carrier.fiber.interrupted = true;
      scheduler().wake(carrier.fiber);
    }
  }

  @Replaces(Thread.class)
  public static boolean interrupted() {
    Fiber fiber = scheduler().fiber();
    boolean was = fiber.interrupted;
    fiber.interrupted = false;
    return was;
  }

  @Replaces(Thread.class)
  public static StackTraceElement[] getStackTrace(Thread thread) {
    return new StackTraceElement[0];
  }

  @Replaces(LockSupport.class)
  public static void parkNanos(long nanos) {
    scheduler()
        .park(scheduler().now() + Math.max(SHORTEST_PARK, TimeUnit.NANOSECONDS.toMillis(nanos)));
  }

  @Replaces(LockSupport.class)
  public static void park() {
    scheduler().park(Scheduler.FOREVER);
  }

  @Replaces(LockSupport.class)
  public static void unpark(Thread thread) {
    if (thread instanceof Carrier carrier) {
      scheduler().wake(carrier.fiber);
    }
  }

  @Replaces(ReentrantLock.class)
  public static void lock(ReentrantLock lock) {
    while (!lock.tryLock()) {
      scheduler().sleep(SHORTEST_PARK);
    }
  }

  @Replaces(Object.class)
  public static void wait(Object monitor, long millis) throws InterruptedException {
    Scheduler scheduler = scheduler();
    List<Fiber> waiting = scheduler.monitors.computeIfAbsent(monitor, absent -> new ArrayList<>());
    Fiber self = scheduler.fiber();
    waiting.add(self);
    try {
      scheduler.parkInterruptibly(millis == 0 ? Scheduler.FOREVER : scheduler.now() + millis);
    } finally {
      waiting.remove(self);
    }
  }

  @Replaces(Object.class)
  public static void notifyAll(Object monitor) {
    scheduler().monitors.getOrDefault(monitor, List.of()).forEach(scheduler()::wake);
  }

  @Replaces(CompletableFuture.class)
  @SuppressWarnings("FutureReturnValueIgnored") // waking cannot fail
  public static <T> T join(CompletableFuture<T> future) {
    if (!future.isDone()) {
      Scheduler scheduler = scheduler();
      Fiber self = scheduler.fiber();
      future.whenComplete((result, error) -> scheduler.wake(self));
      while (!future.isDone()) {
        scheduler.park(Scheduler.FOREVER);
      }
    }
    return future.join();
  }

  @Replaces(CompletableFuture.class)
  public static <T> CompletableFuture<T> completeOnTimeout(
      CompletableFuture<T> future, T value, long time, TimeUnit unit) {
    scheduler().after(unit.toMillis(time), scheduler().jvm(), () -> future.complete(value));
    return future;
  }
}
