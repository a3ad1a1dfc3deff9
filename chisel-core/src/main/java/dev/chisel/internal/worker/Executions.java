package dev.chisel.internal.worker;

import dev.chisel.internal.claim.Lease;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.execution.Execution;
import dev.chisel.internal.execution.ExecutionFactory;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.Polled;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The runs that one engine is executing, and the watchdog that enforces their timeouts. */
final class Executions {
  private static final long WATCH_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /**
   * The watchdog goes to sleep only after this many idle rounds, so a busy engine never wakes it.
   */
  private static final int IDLE_ROUNDS = 50;

  private final Set<Execution> all = ConcurrentHashMap.newKeySet();
  private final ExecutionFactory factory;
  private final Thread watchdog;
  private volatile boolean asleep;
  private volatile boolean draining;
  private volatile boolean closed;

  Executions(Threads threads, ExecutionFactory factory) {
    this.factory = factory;
    // The one thread that is no daemon: a started engine keeps its JVM alive until it is closed.
    watchdog = threads.keeper("watchdog", this::watch);
  }

  void startWatching() {
    watchdog.start();
  }

  void start(ResolvedWorkflow workflow, Polled.Claim claim, Lease lease, Execution.Host host) {
    Execution execution = factory.create(workflow, claim, lease, host);
    all.add(execution);
    if (draining) {
      execution.drain();
    }
    if (asleep) {
      LockSupport.unpark(watchdog);
    }
    execution.start();
  }

  void remove(Execution execution) {
    all.remove(execution);
  }

  Collection<Execution> all() {
    return all;
  }

  private void watch() {
    int idle = 0;
    while (!closed) {
      idle = all.isEmpty() ? idle + 1 : 0;
      if (idle > IDLE_ROUNDS) {
        asleep = true;
        if (all.isEmpty()) {
          LockSupport.park();
        }
        asleep = false;
        idle = 0;
      } else {
        LockSupport.parkNanos(WATCH_EVERY_NANOS);
      }
      Thread.interrupted();
      long now = System.nanoTime();
      all.forEach(execution -> Threads.guarded(() -> execution.watch(now)));
    }
  }

  void drain() {
    draining = true;
    all.forEach(Execution::drain);
  }

  void close() {
    closed = true;
    LockSupport.unpark(watchdog);
  }
}
