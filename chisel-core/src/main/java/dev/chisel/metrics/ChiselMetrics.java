package dev.chisel.metrics;

import dev.chisel.Engine;
import dev.chisel.internal.metrics.EngineMeters;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;

/**
 * Publishes one engine's meters, all named {@code chisel.*}. Thread-safe.
 *
 * <pre>{@code
 * ChiselMetrics metrics = new ChiselMetrics(engine);
 * metrics.bindTo(registry);
 * }</pre>
 *
 * <p>Counters and timers cover what this engine did after {@link #bindTo}. Queue gauges cover the
 * whole store, for each workflow that is or will be registered with this engine. A scrape waits for
 * the store for half a second at most, and a gauge is {@code NaN} while the store fails.
 */
public final class ChiselMetrics implements MeterBinder, AutoCloseable {
  private final EngineMeters meters;

  /** Measures an engine, started or not. */
  public ChiselMetrics(Engine engine) {
    this(engine, Tags.empty());
  }

  /** Measures an engine and adds tags to every meter, to tell two engines in a registry apart. */
  public ChiselMetrics(Engine engine, Iterable<Tag> tags) {
    meters = new EngineMeters(engine, tags);
  }

  /**
   * Registers the meters. Binding to the same registry again changes nothing. Gauges that another
   * engine has there, with the same tags, are taken over.
   *
   * @throws IllegalStateException if this or the engine is closed
   */
  @Override
  public void bindTo(MeterRegistry registry) {
    meters.bindTo(registry);
  }

  /** Stops measuring and removes the gauges. Counters and timers stay, for a last publication. */
  @Override
  public void close() {
    meters.close();
  }
}
