package dev.chisel.redis.internal.lane;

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

/** A session's lanes: for each scope, one for its worker and one for everyone else. */
public final class Lanes {
  private static final long SWEEP_MILLIS = 250;
  private static final long FAREWELL_MILLIS = 1_000;

  /** A caller can name any number of workflows that do not exist, and each gets a lane. */
  private static final int MOST_IDLE_LANES = 256;

  private static final long IDLE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final Caller caller;
  private final SessionTimer timer;
  private final Map<String, Lane> workerLanes = new ConcurrentHashMap<>();
  private final Map<String, Lane> clientLanes = new ConcurrentHashMap<>();
  private final Set<Lane> reads = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean sweeping = new AtomicBoolean();
  private volatile boolean closed;

  public Lanes(Caller caller, SessionTimer timer) {
    this.caller = caller;
    this.timer = timer;
  }

  /** Sends a worker's transition, until Redis answers. */
  public <T> CompletableFuture<T> work(String scope, OperationRequest<T> request) {
    submit(laneOf(workerLanes, scope, Lane.Kind.WORKER), List.of(request));
    return request.future;
  }

  /** Sends any other transition, for a bounded time. */
  public <T> CompletableFuture<T> command(String scope, OperationRequest<T> request) {
    submitCommands(scope, List.of(request));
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
            submit(laneOf(workerLanes, scope, Lane.Kind.WORKER), List.of(transition.get()));
          }
        };
    return command(scope, request);
  }

  /** Sends a transition that comes in parts, and joins their results. */
  public <T> CompletableFuture<List<T>> commands(
      String scope, List<OperationRequest<List<T>>> parts) {
    submitCommands(scope, parts);
    return Parts.join(parts);
  }

  public <T> CompletableFuture<T> read(String scope, OperationRequest<T> request) {
    Lane lane = new Lane(scope, Lane.Kind.READ, caller, timer);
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
        Stream.of(workerLanes.values(), clientLanes.values(), reads)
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
    return clientLanes.size();
  }

  private Lane laneOf(Map<String, Lane> lanes, String scope, Lane.Kind kind) {
    Lane lane = lanes.get(scope);
    return lane != null
        ? lane
        : lanes.computeIfAbsent(scope, t -> new Lane(t, kind, caller, timer));
  }

  private void submitCommands(String scope, List<? extends OperationRequest<?>> requests) {
    Lane lane = laneOf(clientLanes, scope, Lane.Kind.CLIENT);
    while (!submit(lane, requests)) {
      clientLanes.remove(scope, lane);
      lane = laneOf(clientLanes, scope, Lane.Kind.CLIENT);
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
    clientLanes.values().forEach(Lane::expire);
    reads.forEach(Lane::expire);
    clientLanes.forEach(this::retireIfIdle);
  }

  private void retireIfIdle(String scope, Lane lane) {
    if (lane.retireIfIdle(clientLaneCount() > MOST_IDLE_LANES ? 0 : IDLE_NANOS)) {
      clientLanes.remove(scope, lane);
      lane.close(caller.isAnswering());
    }
  }
}
