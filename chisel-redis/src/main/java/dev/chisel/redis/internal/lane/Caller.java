package dev.chisel.redis.internal.lane;

import dev.chisel.internal.store.StoreListener;
import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.ServerStatus;
import dev.chisel.redis.internal.connection.Transport;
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
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes single attempts at calls for one session, and logs when Redis goes and comes back. */
public final class Caller {
  private static final Logger log = LoggerFactory.getLogger(Caller.class);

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
  private final AtomicBoolean inOutage = new AtomicBoolean();
  private volatile long lastFailureAt;
  private volatile boolean lastAttemptFailed;
  private volatile boolean formatChecked;
  private volatile boolean closing;

  public Caller(
      Transport transport,
      Namespace namespace,
      @Nullable LongSupplier testClock,
      boolean waitsForReplicas,
      StoreListener listener) {
    this.transport = transport;
    this.namespace = namespace;
    this.testClock = testClock;
    this.waitsForReplicas = waitsForReplicas;
    this.listener = listener;
  }

  String address() {
    return transport.address();
  }

  boolean hasConnected() {
    return formatChecked;
  }

  /** Asks the servers how they are, and checks the stored format afresh. */
  public <T> CompletableFuture<T> probe(Function<ServerStatus, T> describe) {
    CompletableFuture<T> result = new CompletableFuture<>();
    whenDone(
        transport.probe().thenCompose(status -> checkFormat().thenApply(checked -> status)),
        status -> result.complete(describe.apply(status)),
        failure -> result.completeExceptionally(failure.toException(false)));
    return result;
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
    return formatChecked && !lastAttemptFailed;
  }

  private void attempt(
      String scope, Lane.Kind kind, @Nullable String laneId, Batch batch, Outcome outcome) {
    ScriptCall call;
    try {
      call = callOf(scope, laneId, batch);
    } catch (RuntimeException | OutOfMemoryError e) {
      outcome.failed(new CallFailure("Cannot prepare a call to Redis: " + e, false, false, e));
      return;
    }
    long startedAt = System.nanoTime();
    whenDone(
        transport.run(call),
        replies -> {
          noteAnswer();
          report(kind, startedAt, false);
          outcome.answered(new Value(replies));
        },
        failure -> {
          report(kind, startedAt, true);
          outcome.failed(noted(failure));
        });
  }

  /** The script refuses any call under a scope whose format it does not know, even an empty one. */
  private CompletableFuture<Void> checkFormat() {
    return transport
        .run(callOf(Namespace.CATALOG, null, new Batch(0)))
        .thenRun(() -> formatChecked = true);
  }

  private ScriptCall callOf(String scope, @Nullable String laneId, Batch batch) {
    boolean replicated = laneId != null && !batch.has(Operation.CLOSE_LANE::equals);
    // The first attempt may arrive after this one, and must then find it remembered. And WAIT may
    // cover only what the same connection wrote, so what a reply relies on is followed by a write.
    boolean mustRemember =
        batch.mayHaveRun || (waitsForReplicas && batch.has(kind -> kind != Operation.POLL));
    byte[] envelope =
        new Packer(96)
            .add(namespace.base(scope))
            .add(testClock == null ? null : testClock.getAsLong())
            .add(laneId)
            .add(batch.number)
            .add(mustRemember)
            .add(batch.has(Operation::mayGrow))
            .add(transport.database())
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
              log.error("Handling a reply of Redis failed", bug);
              return false;
            });
  }

  private void report(Lane.Kind kind, long startedAt, boolean failed) {
    try {
      listener.onCall(kind.callName, System.nanoTime() - startedAt, failed);
    } catch (RuntimeException e) {
      log.debug("A listener failed", e);
    }
  }

  private CallFailure noted(CallFailure failure) {
    if (failure.passing() && !closing) {
      lastFailureAt = System.nanoTime();
      lastAttemptFailed = true;
      if (!inOutage.getAndSet(true)) {
        log.warn("{}. Work resumes by itself when Redis is back", failure.message());
      }
    }
    return failure;
  }

  private void noteAnswer() {
    if (inOutage.get()) {
      lastAttemptFailed = false;
      if (System.nanoTime() - lastFailureAt > CALM_NANOS && inOutage.getAndSet(false)) {
        log.info("Redis at {} is answering again", address());
      }
    }
  }
}
