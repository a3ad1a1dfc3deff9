package dev.chisel.redis.internal;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.Triggered;
import dev.chisel.redis.internal.format.NewRuns;
import dev.chisel.redis.internal.format.Outcomes;
import dev.chisel.redis.internal.format.RunIds;
import dev.chisel.redis.internal.format.Writes;
import dev.chisel.redis.internal.lane.Lanes;
import dev.chisel.redis.internal.lane.OperationRequest;
import dev.chisel.redis.internal.lane.Parts;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Value;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The transitions that need no lease. */
final class RedisRuns implements RunCommands {
  private static final int DELIVERY_MICROS = 15;
  private static final int ACKNOWLEDGEMENT_MICROS = 4;

  private final Lanes lanes;

  RedisRuns(Lanes lanes) {
    this.lanes = lanes;
  }

  @Override
  public CompletableFuture<List<Triggered>> trigger(String scope, List<NewRun> runs) {
    Function<List<NewRun>, OperationRequest<List<Triggered>>> requestOf =
        part ->
            OperationRequest.late(
                    Operation.TRIGGER,
                    reply -> NewRuns.results(scope, part, reply),
                    () -> List.of(NewRuns.ids(part), NewRuns.bodies(part), NewRuns.options(part)))
                .plainIf(NewRuns.arePlain(part));
    return lanes.commands(
        scope, Parts.split(runs, NewRuns::micros, NewRuns::payloadBytes, requestOf));
  }

  @Override
  public CompletableFuture<Void> attach(String runId, Link link) {
    return on(
        runId, OperationRequest.silent(Operation.ATTACH, RunIds.local(runId), Outcomes.link(link)));
  }

  @Override
  public CompletableFuture<Cancelled> cancel(String runId, @Nullable String onlyChildOf) {
    return on(
        runId,
        OperationRequest.of(
            Operation.CANCEL,
            reply -> reply.constant(Cancelled.class),
            RunIds.local(runId),
            onlyChildOf));
  }

  @Override
  public CompletableFuture<Boolean> retry(String runId, int retries, boolean needsUnwinding) {
    return on(
        runId,
        OperationRequest.of(
            Operation.RETRY, Value::isPresent, RunIds.local(runId), retries, needsUnwinding));
  }

  @Override
  public CompletableFuture<Boolean> reopen(
      String runId, long sequence, int retries, List<Entry> entries) {
    byte[] packed = Writes.entries(entries);
    return on(
        runId,
        OperationRequest.of(
                Operation.REOPEN, Value::isPresent, RunIds.local(runId), sequence, retries, packed)
            .costing(30 + entries.size(), packed.length));
  }

  @Override
  public CompletableFuture<Void> settle(String runId, int retries) {
    return on(runId, OperationRequest.silent(Operation.SETTLE, RunIds.local(runId), retries));
  }

  @Override
  public CompletableFuture<Optional<byte[]>> annotate(String runId, long sequence, Entry entry) {
    Function<Value, Optional<byte[]>> parse =
        reply -> reply.isPresent() ? Optional.of(reply.bytes()) : Optional.empty();
    return on(
        runId,
        OperationRequest.of(
            Operation.ANNOTATE, parse, RunIds.local(runId), sequence, entry.name(), entry.value()));
  }

  @Override
  public CompletableFuture<Boolean> delete(String runId) {
    return on(runId, OperationRequest.of(Operation.DELETE, Value::isPresent, RunIds.local(runId)));
  }

  @Override
  public CompletableFuture<Signalled> signal(
      String runId,
      String name,
      byte[] value,
      @Nullable String signalId,
      int maxCount,
      long maxBytes) {
    OperationRequest<Signalled> request =
        OperationRequest.of(
            Operation.SIGNAL,
            reply -> reply.constant(Signalled.class),
            RunIds.local(runId),
            name,
            value,
            signalId,
            maxCount,
            maxBytes);
    return on(runId, request.costing(30, value.length));
  }

  @Override
  public CompletableFuture<List<Boolean>> deliver(
      String scope, List<Delivery> deliveries, long maxBytes) {
    Function<List<Delivery>, OperationRequest<List<Boolean>>> requestOf =
        part ->
            OperationRequest.of(
                Operation.DELIVER,
                reply -> reply.map(Value::isPresent),
                part.stream().map(RedisRuns::fieldsOf).toList(),
                maxBytes);
    return lanes.commands(
        scope,
        Parts.split(
            deliveries,
            delivery -> DELIVERY_MICROS,
            delivery -> 128L + delivery.value().length + delivery.fallback().length,
            requestOf));
  }

  @Override
  public CompletableFuture<Void> acknowledge(String scope, List<Outcome> outcomes) {
    OperationRequest<Void> request =
        OperationRequest.silent(
            Operation.ACKNOWLEDGE,
            outcomes.stream().map(Outcome::id).toList(),
            outcomes.stream().map(outcome -> outcome.link().ref()).toList());
    int count = outcomes.size();
    return lanes.command(scope, request.costing(count * ACKNOWLEDGEMENT_MICROS, count * 48L));
  }

  @Override
  public CompletableFuture<Watched> watchEnd(String runId, long sequence) {
    Function<Value, Watched> parse =
        reply -> new Watched(reply.at(0).number(), Outcomes.ending(reply.at(1)).orElse(null));
    return on(
        runId, OperationRequest.of(Operation.WATCH_END, parse, RunIds.local(runId), sequence));
  }

  private <T> CompletableFuture<T> on(String runId, OperationRequest<T> request) {
    return lanes.command(Ids.scopeOf(runId), request);
  }

  private static List<Object> fieldsOf(Delivery delivery) {
    Link link = delivery.link();
    return List.of(
        RunIds.local(link.parentRunId()),
        link.call(),
        link.entryName(),
        delivery.value(),
        delivery.fallback());
  }
}
