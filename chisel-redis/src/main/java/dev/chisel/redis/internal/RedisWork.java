package dev.chisel.redis.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import dev.chisel.redis.internal.connection.BackgroundLog;
import dev.chisel.redis.internal.format.Outcomes;
import dev.chisel.redis.internal.format.RunIds;
import dev.chisel.redis.internal.format.RunRecord;
import dev.chisel.redis.internal.format.Writes;
import dev.chisel.redis.internal.lane.Lanes;
import dev.chisel.redis.internal.lane.OperationRequest;
import dev.chisel.redis.internal.lane.Parts;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A worker's transitions. */
final class RedisWork implements WorkCommands {

  private static final int MOVE_MICROS = 15;
  private static final int RENEWAL_MICROS = 6;

  private final Lanes lanes;
  private final BackgroundLog log;

  private final RedisNotifications notifications;

  RedisWork(Lanes lanes, RedisNotifications notifications, BackgroundLog log) {
    this.notifications = notifications;
    this.lanes = lanes;
    this.log = log;
  }

  @Override
  public CompletableFuture<Polled> poll(Poll poll) {
    return lanes.work(
        poll.scope(),
        OperationRequest.late(
                Operation.POLL,
                reply -> polled(poll.scope(), reply),
                () -> {
                  int slots = Math.max(0, poll.slots().getAsInt());
                  return Arrays.asList(
                      poll.token(),
                      poll.version(),
                      slots,
                      poll.lease(),
                      poll.schedules(),
                      notifications.listenerOf(poll.scope()));
                })
            .plainIf(true));
  }

  @Override
  public CompletableFuture<List<Ownership>> renew(String scope, List<Owner> owners, long lease) {
    OperationRequest<List<Ownership>> request =
        OperationRequest.of(
            Operation.RENEW,
            reply -> reply.map(RedisWork::ownership),
            owners.stream().map(owner -> RunIds.local(owner.runId())).toList(),
            owners.stream().map(Owner::token).toList(),
            lease);
    return lanes.work(scope, request.costing(owners.size() * RENEWAL_MICROS, owners.size() * 64L));
  }

  @Override
  public CompletableFuture<Ownership> write(Owner owner, Write write) {
    OperationRequest<Ownership> request = recording(Operation.WRITE, owner, write);
    boolean isPlain = Writes.isPlain(write) && !write.entries().isEmpty();
    return as(
        owner,
        request
            .costing(Writes.micros(write), Writes.bytes(write))
            .plainIf(isPlain)
            .standingAloneIf(isPlain && write.standsAlone()));
  }

  @Override
  public CompletableFuture<Inbox> inbox(Owner owner, int from) {
    Function<Value, Received> signal =
        fields -> new Received(fields.at(0).text(), fields.at(1).bytes(), fields.at(2).number());
    Function<Value, Inbox> parse =
        reply ->
            new Inbox(
                ownership(reply.at(0)),
                reply.at(1).number(),
                reply.at(3).map(signal),
                reply.at(2).count());
    return as(
        owner,
        OperationRequest.of(
                Operation.INBOX, parse, RunIds.local(owner.runId()), owner.token(), from)
            .costing(100, 0));
  }

  @Override
  public CompletableFuture<Expected> expect(Owner owner, List<String> entryNames) {
    record Part(Expected expected, List<String> namesLeft) {}
    Function<Value, Part> parse =
        reply ->
            new Part(
                new Expected(ownership(reply.at(0)), RunRecord.named(entryNames, reply.at(1))),
                entryNames.subList(reply.at(1).size(), entryNames.size()));
    OperationRequest<Part> request =
        OperationRequest.of(
            Operation.EXPECT, parse, RunIds.local(owner.runId()), owner.token(), entryNames);
    int count = entryNames.size();
    // A reply has as many outcomes as fit, and the rest are asked for again.
    return as(owner, request.costing(MOVE_MICROS + 4 * count, 48L * count))
        .thenCompose(
            part ->
                part.namesLeft().isEmpty() || part.expected().ownership() == Ownership.LOST
                    ? completedFuture(part.expected())
                    : expect(owner, part.namesLeft())
                        .thenApply(
                            rest ->
                                new Expected(
                                    rest.ownership(),
                                    Parts.concat(part.expected().entries(), rest.entries()))));
  }

  @Override
  public CompletableFuture<Ownership> suspend(
      Owner owner, Write write, @Nullable Wait wait, int signalsSeen, boolean needsUnwinding) {
    Map<String, Object> packedWait =
        wait == null
            ? null
            : Map.of("kind", wait.kind(), "wakeAt", wait.until(), "label", wait.label());
    OperationRequest<Ownership> request =
        recording(Operation.SUSPEND, owner, write, packedWait, signalsSeen, needsUnwinding);
    return as(owner, request.costing(MOVE_MICROS + Writes.micros(write), Writes.bytes(write)));
  }

  @Override
  public CompletableFuture<Ownership> finish(
      Owner owner, Write write, RunStatus status, byte[] output) {
    return finish(owner, write, status, output, /* owes= */ false);
  }

  @Override
  public CompletableFuture<Ownership> finishOwing(
      Owner owner, Write write, RunStatus status, byte[] output) {
    return finish(owner, write, status, output, /* owes= */ true);
  }

  @Override
  public CompletableFuture<Void> noteRunningBody(String runId, String workerId, long timeToLive) {
    return lanes.work(
        Ids.scopeOf(runId),
        OperationRequest.silent(
            Operation.NOTE_RUNNING_BODY, RunIds.local(runId), workerId, timeToLive));
  }

  private CompletableFuture<Ownership> finish(
      Owner owner, Write write, RunStatus status, byte[] output, boolean owes) {
    OperationRequest<Ownership> request =
        recording(Operation.FINISH, owner, write, status, output, owes);
    long bytes = Writes.bytes(write) + output.length;
    return as(
        owner,
        request
            .costing(MOVE_MICROS + Writes.micros(write), bytes)
            .plainIf(status == RunStatus.COMPLETED && Writes.isPlain(write)));
  }

  private <T> CompletableFuture<T> as(Owner owner, OperationRequest<T> request) {
    return lanes.work(Ids.scopeOf(owner.runId()), request);
  }

  /** Returns a request that takes the arguments of a write, and then some more. */
  private static OperationRequest<Ownership> recording(
      Operation operation, Owner owner, Write write, @Nullable Object... more) {
    return OperationRequest.late(
        operation,
        RedisWork::ownership,
        () -> {
          List<@Nullable Object> arguments = new ArrayList<>(5 + more.length);
          arguments.add(RunIds.local(owner.runId()));
          arguments.add(owner.token());
          arguments.add(Writes.entries(write.entries()));
          arguments.add(write.progressed());
          arguments.add(Writes.marks(write));
          Collections.addAll(arguments, more);
          return arguments;
        });
  }

  private static Ownership ownership(Value reply) {
    return reply.constant(Ownership.class);
  }

  private Polled polled(String scope, Value reply) {
    long now = reply.at(0).number();
    int definedVersion = reply.at(1).count();
    boolean moreToClaim = reply.at(2).isPresent();
    long nextDueAt = reply.at(3).number();
    return new Polled(
        now,
        definedVersion,
        claims(scope, reply.at(4), reply.at(5)),
        moreToClaim,
        reply.at(6).mapPresent(packed -> Outcomes.outcome(scope, packed)),
        reply.at(7).mapPresent(packed -> RedisSchedules.schedule(scope, packed)),
        reply.at(8).map(id -> RunIds.full(scope, id)),
        nextDueAt,
        reply.at(9).text());
  }

  private List<Polled.Claim> claims(String scope, Value facts, Value contents) {
    List<Polled.Claim> claims = new ArrayList<>(contents.size());
    for (int i = 0; i < contents.size(); i++) {
      Value content = contents.at(i);
      String runId = RunIds.full(scope, facts.at(3 * i));
      long queuedAt = facts.at(3 * i + 1).number();
      boolean fresh = facts.at(3 * i + 2).isPresent();
      try {
        if (content.isPresent()) {
          RunRecord run = RunRecord.in(runId, content);
          claims.add(
              new Polled.Claim(
                  run.head(),
                  run.readContent(content),
                  fresh,
                  queuedAt,
                  run.losses(),
                  run.isSealed(),
                  run.signals()));
        }
      } catch (IllegalArgumentException garbled) {
        failAsCorrupt(runId, garbled);
      }
    }
    return claims;
  }

  /** Scripts do not read a record's body, so only here does a garbled one come to light. */
  @SuppressWarnings(
      "FutureReturnValueIgnored") // If it fails, the next claim of the run tries again.
  private void failAsCorrupt(String runId, IllegalArgumentException garbled) {
    log.write(
        logger ->
            logger.warn("Run {} is corrupt in Redis, and fails: {}", runId, garbled.getMessage()));
    lanes.work(Ids.scopeOf(runId), OperationRequest.silent(Operation.EXAMINE, RunIds.local(runId)));
  }
}
