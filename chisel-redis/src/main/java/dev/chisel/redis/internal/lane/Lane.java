package dev.chisel.redis.internal.lane;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.store.Ids;
import dev.chisel.redis.internal.lane.CallFailure.Reason;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one call in flight for a workflow. The next carries whatever queued up meanwhile, so
 * batches grow with the load and an idle lane adds no delay.
 *
 * <p>Calls are numbered, and the script remembers the last. A call that may have run is therefore
 * sent again as it was, and takes effect once.
 */
final class Lane implements Caller.Outcome {
  /** How long a request that is not a worker's waits for a Redis that does not answer. */
  static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final long MOST_WAITING_BYTES = 32L << 20;

  /**
   * With this many requests waiting, Redis is given them before the last replies are handed out, so
   * that it and the JVM work at the same time. Fewer wait for what those replies lead to.
   */
  private static final int OVERLAP_FROM = 16;

  private static final long FIRST_PAUSE_MILLIS = 10;
  private static final long LONGEST_PAUSE_MILLIS = 500;

  private static final long STRAY_NANOS = TimeUnit.MINUTES.toNanos(1);

  private static final String TOO_LARGE =
      ". That keeps happening to one large call, which is given up. Store smaller values, or raise"
          + " proto-max-bulk-len and client-query-buffer-limit";

  enum Kind {
    /** Waits for Redis as long as it takes. The worker's slots bound what can queue up. */
    WORKER("work"),
    CLIENT("command"),
    /** Serves one request that changes nothing, and so needs no memory in Redis. */
    READ("read");

    final String callName;

    Kind(String callName) {
      this.callName = callName;
    }
  }

  private final String scope;
  private final Kind kind;
  private final @Nullable String id;
  private final Caller caller;
  private final SessionTimer timer;

  private final Deque<OperationRequest<?>> waiting = new ArrayDeque<>();
  private final Deque<OperationRequest<?>> polls = new ArrayDeque<>(1);
  private long waitingBytes;
  private long lastNumber;
  private long lastAnswerAt = System.nanoTime();
  private long lastUsedAt = System.nanoTime();
  private int failuresInARow;
  private @Nullable CallFailure lastFailure;
  private @Nullable Batch current;

  /** Whether an attempt, the pause before one or the handing out of replies is under way. */
  private boolean busy;

  /** Whether an attempt that was given up could still reach Redis. */
  private boolean hasStrays;

  private boolean closed;
  private boolean retired;

  Lane(String scope, Kind kind, Caller caller, SessionTimer timer) {
    this.scope = scope;
    this.kind = kind;
    this.id = kind == Kind.READ ? null : Ids.random();
    this.caller = caller;
    this.timer = timer;
  }

  /** Queues all of the requests, in order, or fails them all. Returns false if it has retired. */
  boolean submit(List<? extends OperationRequest<?>> requests) {
    CallFailure refusal;
    boolean wasIdle = false;
    synchronized (this) {
      if (retired) {
        return false;
      }
      lastUsedAt = System.nanoTime();
      refusal = refusal();
      if (refusal == null) {
        for (OperationRequest<?> request : requests) {
          queueOf(request).add(request);
          waitingBytes += request.bytes;
        }
        wasIdle = !busy;
        busy = true;
      }
    }
    if (refusal != null) {
      fail(requests, refusal, false);
    } else if (wasIdle) {
      sendNext();
    }
    return true;
  }

  @Override
  public void answered(Value replies) {
    Batch batch;
    boolean overlaps;
    boolean wasClosed;
    synchronized (this) {
      batch = requireNonNull(current);
      current = null;
      lastFailure = null;
      lastAnswerAt = System.nanoTime();
      failuresInARow = 0;
      for (int i = batch.requests.size() - 1; i >= 0; i--) {
        if (isPutOff(replies.at(i)) && !closed) {
          putBack(batch.requests.get(i));
        }
      }
      wasClosed = closed;
      overlaps = waiting.size() >= OVERLAP_FROM;
    }
    if (overlaps) {
      sendNext();
    }
    for (int i = 0; i < batch.requests.size(); i++) {
      if (!isPutOff(replies.at(i))) {
        batch.requests.get(i).answer(replies.at(i), caller.address());
      } else if (wasClosed) {
        fail(List.of(batch.requests.get(i)), CallFailure.CLOSED, true);
      }
    }
    if (!overlaps) {
      sendNext();
    }
  }

  @Override
  public void failed(CallFailure ofTheAttempt) {
    Batch batch;
    CallFailure failure;
    boolean givesUp;
    long pause;
    synchronized (this) {
      batch = requireNonNull(current);
      batch.hangUps += ofTheAttempt.reason() == Reason.HUNG_UP ? 1 : 0;
      failure = batch.isTooLargeToSend() ? ofTheAttempt.asFinal(TOO_LARGE) : ofTheAttempt;
      batch.mayHaveRun |= failure.mayHaveRun() && kind != Kind.READ;
      hasStrays |= batch.mayHaveRun;
      lastFailure = failure;
      givesUp = closed || !failure.passing();
      if (givesUp) {
        current = null;
      } else if (!batch.mayHaveRun && kind != Kind.READ) {
        putBack(batch);
      }
      pause = Math.min(LONGEST_PAUSE_MILLIS, FIRST_PAUSE_MILLIS << Math.min(10, failuresInARow++));
    }
    if (givesUp) {
      fail(batch.requests, failure, batch.mayHaveRun);
    }
    if (failure.reason() == Reason.SLOT_UNAVAILABLE) {
      batch.requests.forEach(request -> request.onSlotMoving.run());
    }
    expire();
    timer.after(givesUp ? 0 : pause, this::sendNext);
  }

  /** Fails the requests that have run out of patience. */
  void expire() {
    List<OperationRequest<?>> unsent = new ArrayList<>();
    List<OperationRequest<?>> sent = List.of();
    CallFailure failure;
    synchronized (this) {
      long limit = System.nanoTime() - PATIENCE_NANOS;
      // A session's first connection is given longer, since it also loads classes.
      boolean starting = !caller.hasConnected() && failuresInARow == 0;
      if (kind == Kind.WORKER || !busy || starting || lastAnswerAt - limit > 0) {
        return;
      }
      while (!waiting.isEmpty() && waiting.element().createdAt - limit <= 0) {
        waitingBytes -= waiting.element().bytes;
        unsent.add(waiting.remove());
      }
      // A first attempt is left to end, since only then is it known whether it may have run.
      if (current != null && current.mayHaveRun) {
        sent = current.requests.stream().filter(request -> request.createdAt - limit <= 0).toList();
      } else if (current != null && kind == Kind.READ && lastFailure != null) {
        unsent.addAll(current.requests);
      }
      failure = lastFailure != null ? lastFailure : unreachable("has not answered for 5 s");
    }
    fail(sent, failure, true);
    fail(unsent, failure, false);
  }

  /** Fails what is unanswered. Returns a call that has Redis forget the lane, if that is safe. */
  Optional<CompletableFuture<Void>> close(boolean redisIsThere) {
    List<OperationRequest<?>> unsent;
    List<OperationRequest<?>> sent;
    OperationRequest<Void> farewell = null;
    synchronized (this) {
      closed = true;
      sent = current == null ? List.of() : current.requests;
      unsent = new ArrayList<>(waiting);
      unsent.addAll(polls);
      waiting.clear();
      polls.clear();
      if (redisIsThere && id != null && lastNumber > 0 && !hasStrays) {
        farewell = OperationRequest.plain(Operation.CLOSE_LANE);
        waiting.add(farewell);
      }
    }
    fail(sent, CallFailure.CLOSED, kind != Kind.READ);
    fail(unsent, CallFailure.CLOSED, false);
    if (farewell != null && becomeBusy()) {
      sendNext();
    }
    return Optional.ofNullable(farewell).map(request -> request.future);
  }

  /** Takes no more requests, if it has none and has been given none for this long. */
  synchronized boolean retireIfIdle(long nanos) {
    // While a lane is in use, the script refuses its strays. After a minute, none is on its way.
    long least = hasStrays ? Math.max(nanos, STRAY_NANOS) : nanos;
    retired = retired || (!busy && System.nanoTime() - lastUsedAt >= least);
    return retired;
  }

  private synchronized boolean becomeBusy() {
    boolean wasIdle = !busy;
    busy = true;
    return wasIdle;
  }

  private void sendNext() {
    Batch batch;
    synchronized (this) {
      if (current != null && current.requests.stream().allMatch(sent -> sent.future.isDone())) {
        current = null;
      }
      if (current == null) {
        if ((waiting.isEmpty() && polls.isEmpty()) || (closed && hasStrays)) {
          busy = false;
          return;
        }
        current = new Batch(++lastNumber);
        current.fill(waiting, polls);
        current.requests.forEach(request -> waitingBytes -= request.bytes);
      }
      batch = current;
      // A checkpoint is written without a check, so it must not pile up while another command is
      // refused.
      batch.checksPermissions =
          kind == Kind.WORKER && lastFailure != null && lastFailure.reason() == Reason.DENIED;
    }
    caller.send(scope, kind, id, batch, this);
  }

  private void putBack(Batch batch) {
    current = null;
    for (int i = batch.requests.size() - 1; i >= 0; i--) {
      putBack(batch.requests.get(i));
    }
  }

  private void putBack(OperationRequest<?> request) {
    queueOf(request).addFirst(request);
    waitingBytes += request.bytes;
  }

  /** The call's reply had no room left for this one, and the operation is safe to repeat. */
  private static boolean isPutOff(Value reply) {
    return reply.isText("LATER");
  }

  private Deque<OperationRequest<?>> queueOf(OperationRequest<?> request) {
    return request.operation == Operation.POLL ? polls : waiting;
  }

  private @Nullable CallFailure refusal() {
    if (closed) {
      return CallFailure.CLOSED;
    }
    return kind == Kind.CLIENT && waitingBytes > MOST_WAITING_BYTES
        ? unreachable("is not keeping up: 32 MiB of calls are already waiting for it")
        : null;
  }

  private CallFailure unreachable(String how) {
    return CallFailure.unsent(Reason.OUTAGE, "Redis at " + caller.address() + " " + how);
  }

  private static void fail(
      List<? extends OperationRequest<?>> requests, CallFailure why, boolean mayHave) {
    requests.forEach(request -> request.future.completeExceptionally(why.toException(mayHave)));
  }
}
