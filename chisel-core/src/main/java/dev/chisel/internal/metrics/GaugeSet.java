package dev.chisel.internal.metrics;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * One engine's gauges in a registry. A registry keeps the first gauge of a name and tags, which
 * goes on reading an engine that has been replaced. So the engine that was bound last takes the
 * gauge over, and each removes only those that are still its own. Not thread-safe.
 */
final class GaugeSet {
  private final MeterRegistry registry;
  private final List<Registered> gauges = new ArrayList<>();

  GaugeSet(MeterRegistry registry) {
    this.registry = registry;
  }

  /** Registers gauges, in place of any that have their names and tags. */
  void takeOver(List<Function<MeterRegistry, Meter>> registrations) {
    Set<Meter> others = present();
    for (Function<MeterRegistry, Meter> registration : registrations) {
      Meter meter = registration.apply(registry);
      if (others.contains(meter)) {
        registry.remove(meter);
        meter = registration.apply(registry);
      }
      gauges.add(new Registered(registration, meter));
    }
  }

  /** Registers again the gauges that another engine took over and has since removed. */
  void takeBack() {
    Set<Meter> present = present();
    for (int i = 0; i < gauges.size(); i++) {
      Registered gauge = gauges.get(i);
      Meter meter =
          present.contains(gauge.meter) ? gauge.meter : gauge.registration.apply(registry);
      if (!present.contains(meter)) {
        gauges.set(i, new Registered(gauge.registration, meter));
      }
    }
  }

  void removeAll() {
    Set<Meter> present = present();
    gauges.stream().map(Registered::meter).filter(present::contains).forEach(registry::remove);
    gauges.clear();
  }

  /** Meters are equal if their ids are, so only identity tells whose one is. */
  private Set<Meter> present() {
    Set<Meter> meters = Collections.newSetFromMap(new IdentityHashMap<>());
    meters.addAll(registry.getMeters());
    return meters;
  }

  private record Registered(Function<MeterRegistry, Meter> registration, Meter meter) {}
}
