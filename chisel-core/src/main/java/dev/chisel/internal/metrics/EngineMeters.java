package dev.chisel.internal.metrics;

import dev.chisel.Engine;
import dev.chisel.Subscription;
import dev.chisel.event.Event;
import dev.chisel.internal.engine.DefaultEngine;
import dev.chisel.internal.engine.Parts;
import dev.chisel.internal.text.Checks;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import java.util.IdentityHashMap;

/** One engine's meters in every registry that they were bound to. */
public final class EngineMeters {
  private final Engine engine;
  private final Parts parts;
  private final Tags tags;
  private final QueueReadings readings;
  private final IdentityHashMap<MeterRegistry, Runnable> unbinders = new IdentityHashMap<>();
  private boolean closed;

  public EngineMeters(Engine engine, Iterable<Tag> tags) {
    this.engine = engine;
    this.parts = DefaultEngine.partsOf(engine);
    this.tags = Tags.of(Checks.present("tags", tags));
    this.readings = new QueueReadings(parts.directory.partitions());
  }

  public synchronized void bindTo(MeterRegistry registry) {
    if (closed) {
      throw new IllegalStateException("These metrics are closed");
    }
    unbinders.computeIfAbsent(Checks.present("registry", registry), this::bind);
  }

  private Runnable bind(MeterRegistry registry) {
    RunMeters runs = new RunMeters(registry, tags);
    Subscription events = engine.on(Event.class, runs::record);
    StoreMeters calls = new StoreMeters(registry, tags, parts.services.threads());
    parts.observers.add(calls);
    WorkflowGauges gauges = new WorkflowGauges(parts, readings, registry, tags, runs::prepare);
    gauges.follow();
    return () -> {
      events.close();
      parts.observers.remove(calls);
      gauges.close();
    };
  }

  public synchronized void close() {
    closed = true;
    unbinders.values().forEach(Runnable::run);
    unbinders.clear();
  }
}
