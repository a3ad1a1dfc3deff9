package dev.chisel.internal.view;

import dev.chisel.Health;
import dev.chisel.RunStatus;
import dev.chisel.WorkerInfo;
import dev.chisel.WorkflowInfo;
import dev.chisel.WorkflowStats;
import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Checks;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Reads workflows, workers and the store's health. */
public final class FleetReader {
  private static final long MINUTE = 60_000;

  private final StoreSession store;

  private final PartitionKeeper partitions;

  public FleetReader(StoreSession store, PartitionKeeper partitions) {
    this.partitions = partitions;
    this.store = store;
  }

  public List<WorkflowInfo> workflows() {
    List<String> ids = Futures.join(store.catalog().workflowIds()).stream().sorted().toList();
    return Futures.joinEach(ids, id -> store.catalog().workflow(Ids.scope(id))).stream()
        .flatMap(Optional::stream)
        .map(FleetReader::workflow)
        .toList();
  }

  private static WorkflowInfo workflow(Catalog.WorkflowState state) {
    WorkflowConfig config = state.config();
    Map<String, String> options =
        Documents.ifReadable(
                () -> Documents.read(config.description(), ResolvedWorkflow.Description.class))
            .map(description -> Collections.unmodifiableMap(description.options()))
            .orElse(Map.of());
    return new WorkflowView(
        config.id(), config.version(), state.paused(), config.keyRequired(), options);
  }

  public WorkflowStats stats(String workflowId) {
    String scope = Ids.scope(Checks.name("workflow id", workflowId));
    CompletableFuture<List<Catalog.Minute>> activity = store.catalog().activity(scope);
    Optional<Catalog.WorkflowState> state = Futures.join(partitions.readWhole(scope));
    List<Catalog.Minute> minutes = new ArrayList<>(Futures.join(activity));
    Futures.joinEach(partitions.known(scope).later(), store.catalog()::activity)
        .forEach(minutes::addAll);
    long now = state.map(Catalog.WorkflowState::now).orElseGet(System::currentTimeMillis);
    return new StatsView(
        state.map(Catalog.WorkflowState::counts).orElse(Map.of()),
        state
            .filter(known -> known.oldestQueuedAt() != StoreSession.NEVER)
            .map(known -> Duration.ofMillis(Math.max(0, now - known.oldestQueuedAt()))),
        everyMinute(minutes, now));
  }

  private static List<WorkflowStats.Minute> everyMinute(List<Catalog.Minute> busy, long now) {
    Map<Long, Catalog.Minute> byStart = new HashMap<>();
    busy.forEach(minute -> byStart.merge(minute.start(), minute, FleetReader::sum));
    List<WorkflowStats.Minute> minutes = new ArrayList<>();
    for (int back = Catalog.ACTIVITY_MINUTES - 1; back >= 0; back--) {
      long start = (now / MINUTE - back) * MINUTE;
      minutes.add(new MinuteView(byStart.getOrDefault(start, new Catalog.Minute(start, 0, 0, 0))));
    }
    return List.copyOf(minutes);
  }

  private static Catalog.Minute sum(Catalog.Minute one, Catalog.Minute other) {
    return new Catalog.Minute(
        one.start(),
        one.completed() + other.completed(),
        one.failed() + other.failed(),
        one.cancelled() + other.cancelled());
  }

  /** Returns the live workers' heartbeats, by id. */
  public Map<String, WorkerCard> cards() {
    Map<String, WorkerCard> cards = new HashMap<>();
    for (Catalog.Presence presence : Futures.join(store.catalog().workers())) {
      cardOf(presence).ifPresent(card -> cards.put(presence.workerId(), card));
    }
    return cards;
  }

  private static Optional<WorkerCard> cardOf(Catalog.Presence presence) {
    return Documents.ifReadable(() -> Documents.read(presence.description(), WorkerCard.class));
  }

  public List<WorkerInfo> workers() {
    List<WorkerInfo> workers = new ArrayList<>();
    for (Catalog.Presence presence : Futures.join(store.catalog().workers())) {
      cardOf(presence)
          .ifPresent(
              card ->
                  workers.add(
                      new WorkerView(
                          presence.workerId(),
                          card.process(),
                          Collections.unmodifiableMap(card.workflows()),
                          card.slotsInUse(),
                          card.slots(),
                          Instant.ofEpochMilli(presence.seenAt()))));
    }
    return workers.stream().sorted(Comparator.comparing(WorkerInfo::id)).toList();
  }

  /** Returns 0 if no live worker executes the workflow. */
  public int highestLiveVersion(String workflowId) {
    return workers().stream()
        .mapToInt(worker -> worker.workflows().getOrDefault(workflowId, 0))
        .max()
        .orElse(0);
  }

  public Health health(boolean started, boolean closed) {
    String problem = "The engine is closed.";
    if (!closed) {
      try {
        List<String> warnings = List.copyOf(Futures.join(store.probe()));
        return new HealthView(true, started, store.address(), Optional.empty(), warnings);
      } catch (RuntimeException e) {
        problem = String.valueOf(e.getMessage());
      }
    }
    return new HealthView(
        false, started && !closed, store.address(), Optional.of(problem), List.of());
  }

  private record WorkflowView(
      String id, int version, boolean isPaused, boolean needsKey, Map<String, String> options)
      implements WorkflowInfo {}

  private record WorkerView(
      String id,
      String process,
      Map<String, Integer> workflows,
      int slotsInUse,
      int slots,
      Instant seenAt)
      implements WorkerInfo {}

  private record HealthView(
      boolean isHealthy,
      boolean isStarted,
      String store,
      Optional<String> problem,
      List<String> warnings)
      implements Health {}

  private record StatsView(
      Map<RunStatus, Long> counts, Optional<Duration> oldestQueuedAge, List<Minute> activity)
      implements WorkflowStats {
    @Override
    public long count(RunStatus status) {
      return counts.getOrDefault(Checks.present("status", status), 0L);
    }

    @Override
    public String toString() {
      return counts.toString();
    }
  }

  private record MinuteView(Catalog.Minute minute) implements WorkflowStats.Minute {
    @Override
    public Instant start() {
      return Instant.ofEpochMilli(minute.start());
    }

    @Override
    public long count(RunStatus status) {
      return switch (status) {
        case COMPLETED -> minute.completed();
        case FAILED -> minute.failed();
        case CANCELLED -> minute.cancelled();
        case QUEUED, RUNNING, WAITING -> 0;
      };
    }
  }
}
