package dev.chisel.redis.internal;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.redis.internal.format.Configs;
import dev.chisel.redis.internal.lane.Lanes;
import dev.chisel.redis.internal.lane.OperationRequest;
import dev.chisel.redis.internal.lane.Parts;
import dev.chisel.redis.internal.script.Namespace;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Unpacker;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** The operations on workflows and workers. */
final class RedisCatalog implements Catalog {
  private static final int MICROS_PER_WAIT = 15;

  private final Lanes lanes;

  RedisCatalog(Lanes lanes) {
    this.lanes = lanes;
  }

  @Override
  public CompletableFuture<Void> define(WorkflowConfig config, boolean provisional) {
    OperationRequest<Void> define =
        OperationRequest.silent(
            Operation.DEFINE, Configs.pack(config), config.description(), provisional);
    return Parts.both(
        lanes.command(config.scope(), define),
        lanes.commandUnlessMoving(
            Namespace.CATALOG, () -> OperationRequest.silent(Operation.REGISTER, config.id())),
        (defined, registered) -> null);
  }

  @Override
  public CompletableFuture<Void> makeProvisional(String scope) {
    return lanes.command(scope, OperationRequest.silent(Operation.MAKE_PROVISIONAL));
  }

  @Override
  public CompletableFuture<Boolean> reviewWaits(String scope, Review review) {
    OperationRequest<Boolean> request =
        OperationRequest.of(Operation.REVIEW_WAITS, Value::isPresent, review == Review.AGAIN);
    return lanes.command(scope, request.costing(WAITS_IN_A_SHARE * MICROS_PER_WAIT, 0));
  }

  @Override
  public CompletableFuture<List<String>> workflowIds() {
    return lanes.read(
        Namespace.CATALOG,
        OperationRequest.of(Operation.LIST_WORKFLOWS, reply -> reply.map(Value::text)));
  }

  @Override
  public CompletableFuture<Optional<WorkflowState>> workflow(String scope) {
    return lanes.read(
        scope,
        OperationRequest.of(
            Operation.READ_WORKFLOW,
            reply -> reply.isPresent() ? Optional.of(state(reply)) : Optional.empty()));
  }

  @Override
  public CompletableFuture<Boolean> setPaused(String scope, boolean paused) {
    return lanes.command(scope, OperationRequest.of(Operation.PAUSE, Value::isPresent, paused));
  }

  @Override
  public CompletableFuture<List<Minute>> activity(String scope) {
    return lanes.read(scope, OperationRequest.of(Operation.READ_ACTIVITY, RedisCatalog::minutes));
  }

  @Override
  public CompletableFuture<List<String>> heartbeat(
      String workerId, byte[] description, long timeToLive) {
    return lanes.command(
        Namespace.CATALOG,
        OperationRequest.of(
            Operation.HEARTBEAT,
            reply -> reply.map(Value::text),
            workerId,
            description,
            timeToLive));
  }

  @Override
  public CompletableFuture<Void> leave(String workerId) {
    return lanes.command(Namespace.CATALOG, OperationRequest.silent(Operation.LEAVE, workerId));
  }

  @Override
  public CompletableFuture<List<Presence>> workers() {
    return lanes.read(
        Namespace.CATALOG,
        OperationRequest.of(
            Operation.LIST_WORKERS, reply -> reply.mapPresent(RedisCatalog::presence)));
  }

  private static WorkflowState state(Value reply) {
    WorkflowConfig config = Configs.unpack(reply.at(0), reply.at(1).bytes());
    boolean provisional = reply.at(2).isPresent();
    boolean paused = reply.at(3).isPresent();
    Value statusesAndCounts = reply.at(4);
    long oldestQueuedAt = reply.at(5).number();
    long rateFreeAt = reply.at(6).number();
    long now = reply.at(7).number();
    Map<RunStatus, Long> counts = new EnumMap<>(RunStatus.class);
    for (int i = 0; i < statusesAndCounts.size(); i += 2) {
      counts.put(
          statusesAndCounts.at(i).constant(RunStatus.class), statusesAndCounts.at(i + 1).number());
    }
    return new WorkflowState(
        config, provisional, paused, counts, oldestQueuedAt, rateFreeAt, now, reply.at(8).number());
  }

  private static List<Minute> minutes(Value reply) {
    Map<Long, Map<RunStatus, Long>> byStart = new TreeMap<>();
    for (Value count : reply.map(item -> item)) {
      byStart
          .computeIfAbsent(count.at(0).number(), start -> new EnumMap<>(RunStatus.class))
          .put(count.at(1).constant(RunStatus.class), count.at(2).number());
    }
    List<Minute> minutes = new ArrayList<>();
    byStart.forEach(
        (start, counts) ->
            minutes.add(
                new Minute(
                    start,
                    counts.getOrDefault(RunStatus.COMPLETED, 0L),
                    counts.getOrDefault(RunStatus.FAILED, 0L),
                    counts.getOrDefault(RunStatus.CANCELLED, 0L))));
    return minutes;
  }

  private static Presence presence(Value packed) {
    Unpacker fields = packed.unpack();
    return new Presence(fields.next().text(), fields.next().bytes(), fields.next().number());
  }
}
