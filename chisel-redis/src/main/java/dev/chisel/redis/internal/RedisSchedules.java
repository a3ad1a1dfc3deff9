package dev.chisel.redis.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.redis.internal.format.NewRuns;
import dev.chisel.redis.internal.format.RunIds;
import dev.chisel.redis.internal.lane.Lanes;
import dev.chisel.redis.internal.lane.OperationRequest;
import dev.chisel.redis.internal.lane.Parts;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Unpacker;
import dev.chisel.redis.internal.script.Value;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The operations on schedules. */
final class RedisSchedules implements ScheduleCommands {
  private final Lanes lanes;

  RedisSchedules(Lanes lanes) {
    this.lanes = lanes;
  }

  @Override
  public CompletableFuture<Saved> save(String scope, Change change) {
    List<NewRun> runs = change.runs();
    OperationRequest<Saved> request =
        OperationRequest.late(
            Operation.SAVE_SCHEDULE,
            reply ->
                reply.isPresent()
                    ? new Saved(true, NewRuns.results(scope, runs, reply))
                    : new Saved(false, List.of()),
            () ->
                List.of(
                    change.id(),
                    change.expectedRevision(),
                    change.nextAt(),
                    change.spec(),
                    change.skipIfActive(),
                    change.backsUp(),
                    NewRuns.ids(runs),
                    NewRuns.bodies(runs),
                    NewRuns.options(runs)));
    int micros = 20 + runs.stream().mapToInt(NewRuns::micros).sum();
    long bytes = change.spec().length + runs.stream().mapToLong(NewRuns::payloadBytes).sum();
    return lanes.command(scope, request.costing(micros, bytes));
  }

  @Override
  public CompletableFuture<Boolean> remove(String scope, String scheduleId) {
    return lanes.command(
        scope, OperationRequest.of(Operation.REMOVE_SCHEDULE, Value::isPresent, scheduleId));
  }

  @Override
  public CompletableFuture<Void> retire(String scope, String scheduleId) {
    return lanes.command(scope, OperationRequest.silent(Operation.RETIRE_SCHEDULE, scheduleId));
  }

  @Override
  public CompletableFuture<List<StoredSchedule>> backups(String scope) {
    return lanes.read(
        scope,
        OperationRequest.of(
            Operation.READ_BACKUPS, reply -> reply.map(packed -> schedule(scope, packed))));
  }

  @Override
  public CompletableFuture<Void> dropBackup(String scope, String scheduleId) {
    return lanes.command(scope, OperationRequest.silent(Operation.DROP_BACKUP, scheduleId));
  }

  @Override
  public CompletableFuture<Lookup> get(String scope, String scheduleId) {
    Function<Value, Lookup> parse =
        reply ->
            new Lookup(
                reply.at(0).isPresent() ? schedule(scope, reply.at(0)) : null,
                reply.at(1).number());
    return lanes.read(scope, OperationRequest.of(Operation.READ_SCHEDULE, parse, scheduleId));
  }

  @Override
  public CompletableFuture<List<StoredSchedule>> list(
      String scope, @Nullable String afterId, int limit) {
    record Page(List<StoredSchedule> schedules, boolean isCut) {}
    Function<Value, Page> parse =
        reply ->
            new Page(
                reply.at(0).mapPresent(packed -> schedule(scope, packed)), reply.at(1).isPresent());
    return lanes
        .read(scope, OperationRequest.of(Operation.LIST_SCHEDULES, parse, afterId, limit))
        .thenCompose(
            page -> {
              List<StoredSchedule> first = page.schedules();
              return page.isCut()
                  ? list(scope, first.get(first.size() - 1).id(), limit - first.size())
                      .thenApply(rest -> Parts.concat(first, rest))
                  : completedFuture(first);
            });
  }

  static StoredSchedule schedule(String scope, Value packed) {
    Unpacker fields = packed.unpack();
    String id = fields.next().text();
    long revision = fields.next().number();
    long nextAt = fields.next().number();
    byte[] spec = fields.next().bytes();
    Value lastRun = fields.next();
    return new StoredSchedule(
        id, revision, nextAt, spec, lastRun.isPresent() ? RunIds.full(scope, lastRun) : null);
  }
}
