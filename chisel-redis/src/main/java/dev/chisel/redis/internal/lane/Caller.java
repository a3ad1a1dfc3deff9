package dev.chisel.redis.internal.lane;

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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Makes single attempts at calls for one session, and logs when Redis goes and comes back. */
public final class Caller {

  /** An outage is over once no call has failed for this long, so one dead shard logs one line. */
  private static final long CALM_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** Hears how an attempt ended, on any thread. */
  interface Outcome {
    void answered(Value replies);

    void failed(CallFailure failure);
  }

  private final Transport transport;
  private final Namespace namespace;
  private final @Nullable LongSupplier testClock;
  private final boolean waitsForReplicas;
  private final StoreListener listener;
  private final BackgroundLog log;
  private final ReplySlices slices;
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

  boolean hasConnected() {
    return connected;
  }

  /** Makes a call that is refused whenever a write would be, and returns its one reply. */
  CompletableFuture<Value> tryWriting(String scope) {
    return transport
        .run(callOf(scope, Ids.random(), Batch.trial()))
        .thenApply(replies -> new Value(replies).at(0));
  }

  /** Completes once replicas have what the session wrote to a scope's primary, if it asks that. */
  CompletableFuture<?> awaitReplicas(String scope) {
    return waitsForReplicas
        ? transport.run(callOf(scope, Ids.random(), new Batch(1)))
        : completedFuture(List.of());
  }

  /** Sends a batch, once the session has seen that it knows the store's format. */
  void send(String scope, Lane.Kind kind, @Nullable String laneId, Batch batch, Outcome outcome) {
    if (formatChecked) {
      attempt(scope, kind, laneId, batch, outcome);
    } else {
      whenDone(
          checkFormat(),
          checked -> attempt(scope, kind, laneId, batch, outcome),
          failure -> outcome.failed(noted(failure.beforeSending())));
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
      String scope, Lane.Kind kind, @Nullable String laneId, Batch batch, Outcome outcome) {
    ScriptCall call;
    try {
      call = callOf(scope, laneId, batch);
    } catch (RuntimeException | OutOfMemoryError e) {
      outcome.failed(
          new CallFailure(Reason.FINAL, "Cannot prepare a call to Redis: " + e, false, e));
      return;
    }
    long startedAt = System.nanoTime();
    whenDone(
        transport.run(call).thenCompose(answer -> slices.replies(new Value(answer), batch.hangUps)),
        replies -> {
          noteAnswer();
          report(kind, startedAt, false);
          outcome.answered(replies);
        },
        failure -> {
          report(kind, startedAt, true);
          outcome.failed(noted(failure));
        });
  }

  /**
   * The script refuses any call under a scope whose format it does not know, even an empty one. So
   * while the catalog's slot is being moved, a workflow's own check will do.
   */
  CompletableFuture<Void> checkFormat() {
    return transport
        .run(callOf(Namespace.CATALOG, null, new Batch(0)))
        .thenRun(() -> formatChecked = true)
        .exceptionallyCompose(
            thrown ->
                CallFailure.of(thrown, address()).reason() == Reason.SLOT_UNAVAILABLE
                    ? completedFuture(null)
                    : CompletableFuture.failedFuture(thrown))
        .thenRun(() -> connected = true);
  }

  private ScriptCall callOf(String scope, @Nullable String laneId, Batch batch) {
    boolean replicated =
        laneId != null && !batch.isTrial && !batch.has(Operation.CLOSE_LANE::equals);
    // The first attempt may arrive after this one, and must then find it remembered. And WAIT may
    // cover only what the same connection wrote, so what a reply relies on is followed by a write.
    boolean mustRemember =
        batch.mayHaveRun
            || (waitsForReplicas && !batch.isTrial && batch.has(kind -> kind != Operation.POLL));
    int sliceBytes = slices.bytesAfter(batch.hangUps);
    byte[] envelope =
        new Packer(96)
            .add(namespace.base(scope))
            .add(testClock == null ? null : testClock.getAsLong())
            .add(laneId)
            .add(batch.number)
            .add(mustRemember)
            .add(batch.has(Operation::mayGrow))
            .add(transport.database())
            .add(batch.checksPermissions)
            .add(sliceBytes == ReplySlices.WHOLE ? null : sliceBytes)
            .toBytes();
    List<byte[]> keys = List.of(namespace.absentKey(scope));
    return batch.call(
        envelope,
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

  private void report(Lane.Kind kind, long startedAt, boolean failed) {
    try {
      listener.onCall(kind.callName, System.nanoTime() - startedAt, failed);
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
