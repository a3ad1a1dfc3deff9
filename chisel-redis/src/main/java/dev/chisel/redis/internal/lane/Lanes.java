package dev.chisel.redis.internal.lane;

import dev.chisel.internal.store.Ids;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A session's lanes: one for each scope, which its worker and its callers share. */
public final class Lanes {
  private static final long SWEEP_MILLIS = 250;
  private static final long FAREWELL_MILLIS = 1_000;

  /** A caller can name any number of workflows that do not exist, and each gets a lane. */
  private static final int MOST_IDLE_LANES = 256;

  private static final long IDLE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final Caller caller;
  private final SessionTimer timer;
  private final Map<String, Lane> lanes = new ConcurrentHashMap<>();

  /**
   * The scopes that a worker has used. There are no more of them than workflows, so their lanes are
   * kept.
   */
  private final Set<String> worked = ConcurrentHashMap.newKeySet();

  private final Set<Lane> reads = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean sweeping = new AtomicBoolean();
  private volatile boolean closed;

  public Lanes(Caller caller, SessionTimer timer) {
    this.caller = caller;
    this.timer = timer;
  }

  /** Sends a worker's transition, until Redis answers. */
  public <T> CompletableFuture<T> work(String scope, OperationRequest<T> request) {
    request.isWork = true;
    if (!worked.contains(scope)) {
      worked.add(scope);
    }
    submit(scope, List.of(request));
    return request.future;
  }

  /** Begins no call for a scope until {@code calls} has returned. */
  public <T> T together(String scope, Supplier<T> calls) {
    return laneOf(scope).together(calls);
  }

  /** Sends any other transition, for a bounded time. */
  public <T> CompletableFuture<T> command(String scope, OperationRequest<T> request) {
    submit(scope, List.of(request));
    return request.future;
  }

  /**
   * Like {@link #command}, for a repeatable transition that its caller can do without. If its slot
   * is being moved, the result completes at once and the transition follows when the move is over.
   */
  public CompletableFuture<Void> commandUnlessMoving(
      String scope, Supplier<OperationRequest<Void>> transition) {
    OperationRequest<Void> request = transition.get();
    request.onSlotMoving =
        () -> {
          if (request.future.complete(null)) {
            OperationRequest<Void> later = transition.get();
            later.isWork = true;
            submit(scope, List.of(later));
          }
        };
    return command(scope, request);
  }

  /** Sends a transition that comes in parts, and joins their results. */
  public <T> CompletableFuture<List<T>> commands(
      String scope, List<OperationRequest<List<T>>> parts) {
    submit(scope, parts);
    return Parts.join(parts);
  }

  public <T> CompletableFuture<T> read(String scope, OperationRequest<T> request) {
    Lane lane = new Lane(caller.target(scope, /* laneId= */ null), caller, timer);
    reads.add(lane);
    request.future.whenComplete((result, failure) -> reads.remove(lane)).exceptionally(e -> null);
    submit(lane, List.of(request));
    return request.future;
  }

  /** Fails whatever is unanswered, and gives Redis a moment to forget the lanes. */
  public void close() {
    closed = true;
    boolean redisIsThere = caller.beginClosing();
    CompletableFuture<?>[] farewells =
        Stream.of(lanes.values(), reads)
            .flatMap(Collection::stream)
            .flatMap(lane -> lane.close(redisIsThere).stream())
            .toArray(CompletableFuture<?>[]::new);
    try {
      CompletableFuture.allOf(farewells).get(FAREWELL_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      // Redis will forget the lanes by itself.
    }
  }

  int clientLaneCount() {
    return lanes.size() - worked.size();
  }

  private Lane laneOf(String scope) {
    Lane lane = lanes.get(scope);
    return lane != null
        ? lane
        : lanes.computeIfAbsent(
            scope, absent -> new Lane(caller.target(scope, Ids.random()), caller, timer));
  }

  private void submit(String scope, List<? extends OperationRequest<?>> requests) {
    Lane lane = laneOf(scope);
    while (!submit(lane, requests)) {
      lanes.remove(scope, lane);
      lane = laneOf(scope);
    }
  }

  /** Returns false if the lane has retired, and has not taken the requests. */
  private boolean submit(Lane lane, List<? extends OperationRequest<?>> requests) {
    // The lane is listed by now, so either this sees the session closed or closing sees the lane.
    if (closed) {
      requests.forEach(
          request -> request.future.completeExceptionally(CallFailure.CLOSED.toException(false)));
      return true;
    }
    if (!sweeping.get() && !sweeping.getAndSet(true)) {
      timer.after(SWEEP_MILLIS, this::sweep);
    }
    return lane.submit(requests);
  }

  private void sweep() {
    timer.after(SWEEP_MILLIS, this::sweep);
    lanes.values().forEach(Lane::expire);
    reads.forEach(Lane::expire);
    lanes.forEach(this::retireIfIdle);
  }

  private void retireIfIdle(String scope, Lane lane) {
    if (!worked.contains(scope)
        && lane.retireIfIdle(clientLaneCount() > MOST_IDLE_LANES ? 0 : IDLE_NANOS)) {
      lanes.remove(scope, lane);
      lane.close(caller.isAnswering());
    }
  }
}
