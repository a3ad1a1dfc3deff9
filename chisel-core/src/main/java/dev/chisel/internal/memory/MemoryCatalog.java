package dev.chisel.internal.memory;

import static dev.chisel.internal.memory.MemorySession.withoutResult;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkflowConfig;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The operations on workflows and workers. */
final class MemoryCatalog implements Catalog {
  private final MemorySession session;
  private final Database database;

  MemoryCatalog(MemorySession session, Database database) {
    this.session = session;
    this.database = database;
  }

  @Override
  public CompletableFuture<Void> define(WorkflowConfig config, boolean provisional) {
    return withoutResult(
        session.onWorkflow("define", config.scope(), at -> define(at, config, provisional)));
  }

  private static boolean define(Transition at, WorkflowConfig config, boolean provisional) {
    WorkflowConfig before = at.shard.definition;
    if (before != null && (provisional || !mayReplace(at.shard, config))) {
      return false;
    }
    at.shard.paused |= before == null && config.partition() > 0;
    if (before != null && (at.shard.provisional || !before.isEnforcedLike(config))) {
      at.wakeWorkers();
      if (limitsWaits(before) || limitsWaits(config)) {
        at.shard.waitReview.begin();
      }
    }
    at.shard.definition = config;
    at.shard.provisional = provisional;
    at.shard.queue.opened();
    if (before != null
        && (before.concurrencyPerKey() != config.concurrencyPerKey()
            || !Objects.equals(before.ratePerKey(), config.ratePerKey()))) {
      at.shard.queue.keyLimitsChanged(at.now);
    }
    return true;
  }

  private static boolean mayReplace(Shard shard, WorkflowConfig config) {
    int stored = shard.config().partitions();
    return stored == config.partitions() || (stored == 1 && shard.holdsNothingOfRuns());
  }

  private static boolean limitsWaits(WorkflowConfig config) {
    return config.timeout() < StoreSession.NEVER
        || config.debounce() != null
        || config.digest() != null;
  }

  @Override
  public CompletableFuture<Void> makeProvisional(String scope) {
    return withoutResult(
        session.onWorkflow(
            "makeProvisional",
            scope,
            at -> {
              if (at.shard.isDefined()) {
                at.shard.provisional = true;
                at.wakeWorkers();
              }
              return true;
            }));
  }

  @Override
  public CompletableFuture<Boolean> reviewWaits(String scope, Review review) {
    return session.onWorkflow("reviewWaits", scope, at -> at.shard.waitReview.doShare(at, review));
  }

  @Override
  public CompletableFuture<List<String>> workflowIds() {
    return session.onStore(
        "workflowIds",
        now ->
            database.shards.values().stream()
                .filter(Shard::isDefined)
                .map(shard -> shard.config().id())
                .distinct()
                .toList());
  }

  @Override
  public CompletableFuture<Optional<WorkflowState>> workflow(String scope) {
    return session.onWorkflow(
        "workflow",
        scope,
        at -> at.shard.isDefined() ? Optional.of(stateOf(at.shard, at.now)) : Optional.empty());
  }

  private static WorkflowState stateOf(Shard shard, long now) {
    Map<RunStatus, Long> counts = new EnumMap<>(RunStatus.class);
    for (RunStatus status : RunStatus.values()) {
      counts.put(status, (long) shard.runs.count(status));
    }
    return new WorkflowState(
        shard.config(),
        shard.provisional,
        shard.paused,
        counts,
        shard.queuedSince.firstTime(),
        shard.queue.rateFreeAt(now),
        now,
        shard.ended.values().stream().mapToLong(EndedRuns::countOwing).sum());
  }

  @Override
  public CompletableFuture<Boolean> setPaused(String scope, boolean paused) {
    return session.onWorkflow(
        "setPaused",
        scope,
        at -> {
          if (!at.shard.isDefined()) {
            return false;
          }
          at.shard.paused = paused;
          at.shard.queue.opened();
          return true;
        });
  }

  @Override
  public CompletableFuture<List<Minute>> activity(String scope) {
    return session.onWorkflow("activity", scope, at -> at.shard.activity.recent(at.now));
  }

  @Override
  public CompletableFuture<List<String>> heartbeat(
      String workerId, byte[] description, long timeToLive) {
    return session.onStore(
        "heartbeat",
        now -> {
          database.workerDeadlines.due(now, StoreSession.BATCH).forEach(this::forget);
          List<String> before = live(now).stream().map(Presence::workerId).toList();
          database.workers.put(workerId, new Presence(workerId, description, now));
          database.workerDeadlines.put(workerId, Agenda.after(now, timeToLive));
          return before;
        });
  }

  @Override
  public CompletableFuture<Void> leave(String workerId) {
    return withoutResult(session.onStore("leave", now -> forget(workerId)));
  }

  @Override
  public CompletableFuture<List<Presence>> workers() {
    return session.onStore("workers", this::live);
  }

  private List<Presence> live(long now) {
    return database.workers.values().stream()
        .filter(worker -> !database.workerDeadlines.isDue(worker.workerId(), now))
        .toList();
  }

  private boolean forget(String workerId) {
    database.workerDeadlines.remove(workerId);
    return database.workers.remove(workerId) != null;
  }
}
