package dev.chisel.internal.metrics;

import dev.chisel.RunStatus;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.engine.Parts;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.Catalog.WorkflowState;
import dev.chisel.internal.store.StoreSession;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** The gauges of every workflow that is registered with an engine, now or later. */
final class WorkflowGauges {
  private static final long LOOK_EVERY_MILLIS = 500;
  private static final int LOOKS_BETWEEN_CHECKS = 10;

  private final Parts parts;
  private final QueueReadings readings;

  private final Tags common;
  private final Consumer<String> onWorkflow;
  private final Set<String> known = ConcurrentHashMap.newKeySet();
  private final GaugeSet gauges;
  private final List<Function<MeterRegistry, Meter>> unregistered = new ArrayList<>();
  private volatile boolean closed;

  WorkflowGauges(
      Parts parts,
      QueueReadings readings,
      MeterRegistry registry,
      Tags common,
      Consumer<String> onWorkflow) {
    this.parts = parts;
    this.readings = readings;
    this.gauges = new GaugeSet(registry);
    this.common = common;
    this.onWorkflow = onWorkflow;
  }

  /** Adds the workflows that are registered now, and looks for more until closed. */
  void follow() {
    try {
      update();
    } finally {
      lookLater(LOOKS_BETWEEN_CHECKS);
    }
  }

  /** A registry runs the application's filters, which must stay off the timer's thread. */
  private void lookLater(int looksLeft) {
    Threads threads = parts.services.threads();
    if (!closed) {
      threads.later(
          LOOK_EVERY_MILLIS,
          () -> {
            int registered = Math.min(parts.directory.registered().size(), RunMeters.MAX_WORKFLOWS);
            if (registered == known.size() && looksLeft > 1) {
              lookLater(looksLeft - 1);
            } else {
              threads.runChore(this::follow);
            }
          });
    }
  }

  private synchronized void update() {
    gauges.takeBack();
    for (ResolvedWorkflow workflow : parts.directory.registered()) {
      if (!closed && known.size() < RunMeters.MAX_WORKFLOWS && known.add(workflow.id())) {
        onWorkflow.accept(workflow.id());
        Tags tags = common.and("workflow", workflow.id());
        addQueue(readings.of(workflow.scope()), tags);
        if (workflow.spec().hasHandler()) {
          addSlots(workflow, tags);
        }
      }
    }
    if (!unregistered.isEmpty()) {
      List<Function<MeterRegistry, Meter>> added = List.copyOf(unregistered);
      unregistered.clear();
      gauges.takeOver(added);
    }
  }

  private void addQueue(QueueReadings.Reading reading, Tags tags) {
    add(
        "chisel.queue.depth",
        "Runs in the store that are queued",
        tags,
        () -> count(reading, RunStatus.QUEUED));
    for (RunStatus status : List.of(RunStatus.RUNNING, RunStatus.WAITING)) {
      add(
          "chisel.runs.active",
          "Runs in the store that are running or waiting",
          tags.and("status", status.name().toLowerCase(Locale.ROOT)),
          () -> count(reading, status));
    }
    add(
        "chisel.runs.owing",
        "Ended runs in the store that still owe compensations",
        tags,
        () -> reading.value(state -> (double) state.owing()));
    add(
        "chisel.queue.paused",
        "1 while the workflow is paused, else 0",
        tags,
        () -> reading.value(state -> state.paused() ? 1 : 0));
    unregistered.add(
        TimeGauge.builder(
                    "chisel.queue.age",
                    () -> reading.value(WorkflowGauges::oldestAge),
                    TimeUnit.MILLISECONDS)
                .description("Time that the oldest queued run has been queued, or 0")
                .tags(tags)
                .strongReference(true)
            ::register);
  }

  private void addSlots(ResolvedWorkflow workflow, Tags tags) {
    add(
        "chisel.slots.used",
        "Runs that this engine is executing",
        tags,
        () -> parts.worker.slotsInUse(workflow.scope()));
    add(
        "chisel.slots.max",
        "Runs that this engine may execute at once",
        tags,
        workflow::concurrency);
  }

  private void add(String name, String description, Tags tags, Supplier<Number> value) {
    unregistered.add(Gauge.builder(name, value).description(description).tags(tags)::register);
  }

  private static double count(QueueReadings.Reading reading, RunStatus status) {
    return reading.value(state -> state.counts().getOrDefault(status, 0L));
  }

  private static double oldestAge(WorkflowState state) {
    return state.oldestQueuedAt() == StoreSession.NEVER
        ? 0
        : (double) Math.max(0, state.now() - state.oldestQueuedAt());
  }

  synchronized void close() {
    closed = true;
    gauges.removeAll();
  }
}
