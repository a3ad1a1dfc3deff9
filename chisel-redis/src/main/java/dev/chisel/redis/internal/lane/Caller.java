package dev.chisel.redis.internal.lane;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.redis.internal.connection.BackgroundLog;
import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.lane.CallFailure.Reason;
import dev.chisel.redis.internal.script.Namespace;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Packer;
import dev.chisel.redis.internal.script.StoreScript;
import dev.chisel.redis.internal.script.Value;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Makes single attempts at calls for one session, and logs when Redis goes and comes back. */
public final class Caller {

  /** An outage is over once no call has failed for this long, so one dead shard logs one line. */
  private static final long CALM_NANOS = TimeUnit.SECONDS.toNanos(10);

  /**
   * Where a lane's calls go.
   *
   * @param laneId null for a lane that serves one request which changes nothing, and so needs no
   *     memory in Redis
   */
  record Target(String scope, @Nullable String laneId, byte[] base, byte[] absentKey) {
    boolean onlyReads() {
      return laneId == null;
    }
  }

  private final Transport transport;
  private final Namespace namespace;
  private final @Nullable LongSupplier testClock;
  private final boolean waitsForReplicas;
  private final StoreListener listener;
  private final BackgroundLog log;
  private final ReplySlices slices;
  private final String listenerId = Ids.random().substring(0, 8);
  private final Map<Object, Window> windows = new ConcurrentHashMap<>();
  private final AtomicBoolean inOutage = new AtomicBoolean();
  private volatile long lastFailureAt;
  private volatile boolean lastAttemptFailed;
  private volatile boolean connected;
  private volatile boolean formatChecked;
  private volatile boolean closing;

  public Caller(
      Transport transport,
      Namespace namespace,
      @Nullable LongSupplier testClock,
      boolean waitsForReplicas,
      StoreListener listener,
      BackgroundLog log) {
    this.transport = transport;
    this.namespace = namespace;
    this.testClock = testClock;
    this.waitsForReplicas = waitsForReplicas;
    this.listener = listener;
    this.log = log;
    slices = new ReplySlices(transport);
  }

  String address() {
    return transport.address();
  }

  /** Names the channels on which this session alone is woken: see {@code lib/idle.lua}. */
  public String listenerId() {
    return listenerId;
  }

  Target target(String scope, @Nullable String laneId) {
    return new Target(
        scope, laneId, namespace.base(scope).getBytes(UTF_8), namespace.absentKey(scope));
  }

  /**
   * Reads share no calls, and a lane that is kept waiting could not tell why Redis does not answer.
   */
  Window windowOf(Target target) {
    return target.onlyReads() || !isAnswering()
        ? new Window()
        : windows.computeIfAbsent(transport.shardOf(target.absentKey()), shard -> new Window());
  }

  void onSendingWork(Target target) {
    listener.onSendingWork(target.scope());
  }

  boolean hasConnected() {
    return connected;
  }

  /** Makes a call that is refused whenever a write would be, and returns its one reply. */
  CompletableFuture<Value> tryWriting(String scope) {
    return transport
        .run(callOf(target(scope, Ids.random()), Batch.trial()))
        .thenApply(replies -> new Value(replies).at(0));
  }

  /** Completes once replicas have what the session wrote to a scope's primary, if it asks that. */
  CompletableFuture<?> awaitReplicas(String scope) {
    return waitsForReplicas
        ? transport.run(callOf(target(scope, Ids.random()), new Batch(1)))
        : completedFuture(List.of());
  }

  /**
   * Sends a batch, once the session has seen that it knows the store's format. Then it leaves the
   * window, and tells how the attempt ended, on any thread.
   */
  void send(
      Target target,
      Batch batch,
      Window window,
      Consumer<Value> onAnswer,
      Consumer<CallFailure> onFailure) {
    Consumer<CallFailure> failed =
        failure -> {
          CallFailure noted = noted(failure);
          if (noted.passing()) {
            window.open();
          }
          window.leave();
          onFailure.accept(noted);
        };
    if (formatChecked) {
      attempt(target, batch, window, onAnswer, failed);
    } else {
      whenDone(
          checkFormat(),
          checked -> attempt(target, batch, window, onAnswer, failed),
          failure -> failed.accept(failure.beforeSending()));
    }
  }

  /**
   * Stops the log from calling the end of the session an outage. Returns whether Redis is there.
   */
  boolean beginClosing() {
    closing = true;
    return isAnswering();
  }

  boolean isAnswering() {
    return connected && !lastAttemptFailed;
  }

  private void attempt(
      Target target,
      Batch batch,
      Window window,
      Consumer<Value> onAnswer,
      Consumer<CallFailure> onFailure) {
    ScriptCall call;
    try {
      call = callOf(target, batch);
    } catch (RuntimeException | OutOfMemoryError e) {
      onFailure.accept(
          new CallFailure(Reason.FINAL, "Cannot prepare a call to Redis: " + e, false, e));
      return;
    }
    String name = target.onlyReads() ? "read" : batch.hasCommands() ? "command" : "work";
    long startedAt = System.nanoTime();
    whenDone(
        transport.run(call).thenCompose(answer -> repliesIn(new Value(answer), batch)),
        replies -> {
          long nanos = System.nanoTime() - startedAt;
          noteAnswer();
          // Only a call that writes waits for the disk and the replicas. The estimate of its work
          // is generous.
          if (batch.has(request -> request.operation.isUsualWrite())) {
            window.measure(nanos - TimeUnit.MICROSECONDS.toNanos(batch.micros()) / 2);
          }
          if (nanos > Window.SLOW_NANOS) {
            window.open();
          }
          window.leave();
          report(name, nanos, false);
          onAnswer.accept(replies);
        },
        failure -> {
          report(name, System.nanoTime() - startedAt, true);
          onFailure.accept(failure);
        });
  }

  /**
   * No operation that is offered to {@code plain.lua} has a reply that begins like its packed list.
   */
  private CompletableFuture<Value> repliesIn(Value answer, Batch batch) {
    batch.wasPlain = batch.triesPlain && answer.size() == 1 && answer.at(0).isPackedList();
    return (batch.wasPlain
            ? completedFuture(answer.at(0).unpack().next())
            : slices.replies(answer, batch.hangUps))
        .thenApply(
            replies -> {
              if (replies.size() < batch.requests.size()) {
                throw new IllegalStateException("The reply lacks the results of some operations");
              }
              return replies;
            });
  }

  /**
   * The script refuses any call under a scope whose format it does not know, even an empty one. So
   * while the catalog's slot is being moved, a workflow's own check will do.
   */
  CompletableFuture<Void> checkFormat() {
    return transport
        .run(callOf(target(Namespace.CATALOG, null), new Batch(0)))
        .thenRun(() -> formatChecked = true)
        .exceptionallyCompose(
            thrown ->
                CallFailure.of(thrown, address()).reason() == Reason.SLOT_UNAVAILABLE
                    ? completedFuture(null)
                    : CompletableFuture.failedFuture(thrown))
        .thenRun(() -> connected = true);
  }

  private ScriptCall callOf(Target target, Batch batch) {
    boolean replicated =
        !target.onlyReads()
            && !batch.isTrial
            && !batch.has(request -> request.operation == Operation.CLOSE_LANE);
    // The first attempt may arrive after this one, and must then find it remembered. And WAIT may
    // cover only what the same connection wrote, so what a reply relies on is followed by a write.
    boolean mustRemember =
        batch.mayHaveRun
            || (waitsForReplicas
                && !batch.isTrial
                && batch.has(request -> request.operation != Operation.POLL));
    int sliceBytes = slices.bytesAfter(batch.hangUps);
    byte[] envelope =
        new Packer(96)
            .add(target.base())
            .add(testClock == null ? null : testClock.getAsLong())
            .add(!batch.isNumbered() && !target.onlyReads() ? "" : target.laneId())
            .add(batch.number)
            .add(mustRemember)
            .add(batch.has(request -> request.operation.mayGrow()))
            .add(transport.database())
            .add(batch.checksPermissions)
            .add(sliceBytes == ReplySlices.WHOLE ? null : sliceBytes)
            .toBytes();
    List<byte[]> keys = List.of(target.absentKey());
    batch.triesPlain &=
        !batch.mayHaveRun && !batch.checksPermissions && sliceBytes == ReplySlices.WHOLE;
    return batch.call(
        envelope,
        batch.triesPlain,
        arguments ->
            replicated
                ? ScriptCall.write(StoreScript.SCRIPT, keys, arguments)
                : ScriptCall.read(StoreScript.SCRIPT, keys, arguments));
  }

  private <T> void whenDone(
      CompletableFuture<T> future, Consumer<T> onSuccess, Consumer<CallFailure> onFailure) {
    future
        .handle(
            (value, thrown) -> {
              if (thrown == null) {
                onSuccess.accept(value);
              } else {
                onFailure.accept(CallFailure.of(thrown, address()));
              }
              return true;
            })
        .exceptionally(
            bug -> {
              log.write(logger -> logger.error("Handling a reply of Redis failed", bug));
              return false;
            });
  }

  private void report(String name, long nanos, boolean failed) {
    try {
      listener.onCall(name, nanos, failed);
    } catch (RuntimeException e) {
      log.write(logger -> logger.debug("A listener failed", e));
    }
  }

  private CallFailure noted(CallFailure failure) {
    // Credentials that have worked are probably being rotated. Others are probably wrong.
    if (failure.reason() == Reason.DENIED && !connected) {
      return failure.asFinal("");
    }
    if (failure.passing() && !closing) {
      lastFailureAt = System.nanoTime();
      lastAttemptFailed = true;
      if (!inOutage.getAndSet(true)) {
        String when = failure.reason() == Reason.DENIED ? "that is mended" : "Redis is back";
        log.write(
            logger -> logger.warn("{}. Work resumes by itself when {}", failure.message(), when));
      }
    }
    return failure;
  }

  private void noteAnswer() {
    if (inOutage.get()) {
      lastAttemptFailed = false;
      if (System.nanoTime() - lastFailureAt > CALM_NANOS && inOutage.getAndSet(false)) {
        log.write(logger -> logger.info("Redis at {} is answering again", address()));
      }
    }
  }
}
