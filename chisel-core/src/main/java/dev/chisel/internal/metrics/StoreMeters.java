package dev.chisel.internal.metrics;

import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.StoreListener;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Measures round trips to the store. A registry runs the application's filters and may block, so
 * the store's thread only queues each measurement.
 */
final class StoreMeters implements StoreListener {
  /** Measurements are dropped while a registry is this far behind. */
  private static final int BACKLOG = 65_536;

  private final MeterRegistry registry;
  private final Tags tags;
  private final Threads threads;
  private final Counter errors;
  private final Map<String, Timer> timers = new HashMap<>();
  private final Queue<Call> unrecorded = new ConcurrentLinkedQueue<>();
  private final AtomicInteger size = new AtomicInteger();

  StoreMeters(MeterRegistry registry, Tags tags, Threads threads) {
    this.registry = registry;
    this.tags = tags;
    this.threads = threads;
    errors =
        Counter.builder("chisel.store.errors")
            .description("Round trips to the store that failed")
            .tags(tags)
            .register(registry);
  }

  @Override
  public void onCall(String name, long nanos, boolean failed) {
    if (size.get() < BACKLOG) {
      unrecorded.add(new Call(name, nanos, failed));
      if (size.getAndIncrement() == 0) {
        threads.runChore(this::recordAll);
      }
    }
  }

  private void recordAll() {
    do {
      Call call = unrecorded.remove();
      Threads.guarded(() -> record(call));
    } while (size.decrementAndGet() > 0);
  }

  private void record(Call call) {
    timers.computeIfAbsent(call.name, this::timer).record(call.nanos, TimeUnit.NANOSECONDS);
    if (call.failed) {
      errors.increment();
    }
  }

  private Timer timer(String call) {
    return Timer.builder("chisel.store.latency")
        .description("Time that a round trip to the store took")
        .tags(tags.and("call", call))
        .register(registry);
  }

  private record Call(String name, long nanos, boolean failed) {}
}
