package dev.chisel.redis.internal.lane;

import dev.chisel.redis.internal.lane.CallFailure.Reason;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one numbered call in flight for a workflow. The next carries whatever queued up meanwhile,
 * so batches grow with the load and an idle lane adds no delay.
 *
 * <p>The script remembers the last number. A call that may have run is therefore sent again, and
 * takes effect once. Checkpoints that stand alone need no number, and over a long round trip they
 * do not wait for that call.
 */
final class Lane {
  /** How long a request that is not a worker's waits for a Redis that does not answer. */
  static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final long MOST_COMMAND_BYTES = 32L << 20;

  /**
   * With this many requests waiting, Redis is given them before the last replies are handed out, so
   * that it and the JVM work at the same time. Fewer wait for what those replies lead to.
   */
  private static final int OVERLAP_FROM = 16;

  private static final int MOST_CALLS_BESIDE = 8;

  /** How long a woken worker has to poll before all are woken. */
  private static final long REMIND_MILLIS = 100;

  private static final long STRAY_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final String TOO_LARGE =
      ". That keeps happening to one large call, which is given up. Store smaller values, or raise"
          + " proto-max-bulk-len and client-query-buffer-limit";

  private final Caller.Target target;
  private final Caller caller;
  private final SessionTimer timer;
  private final Backlog backlog = new Backlog();
  private final RecentFailures failures = new RecentFailures();
  private final PlainOffers offers = new PlainOffers();

  /** The calls of checkpoints that are in flight beside the current one. */
  private final List<Batch> beside = new ArrayList<>(0);

  private long lastNumber;

  private long lastUsedAt = System.nanoTime();

  private @Nullable Batch current;

  /** Whether an attempt, the wait before one or the handing out of replies is under way. */
  private boolean busy;

  private boolean besideIsDue;

  /** How many threads are adding requests that are to go together. */
  private int holds;

  /** Whether an attempt that was given up could still reach Redis. */
  private boolean hasStrays;

  private boolean remindIsDue;
  private boolean closed;
  private boolean retired;

  Lane(Caller.Target target, Caller caller, SessionTimer timer) {
    this.target = target;
    this.caller = caller;
    this.timer = timer;
  }

  /** Queues all of the requests, in order, or fails them all. Returns false if it has retired. */
  boolean submit(List<? extends OperationRequest<?>> requests) {
    CallFailure refusal;
    synchronized (this) {
      if (retired) {
        return false;
      }
      refusal = requests.isEmpty() ? null : refusal(requests.get(0));
      if (refusal == null) {
        for (OperationRequest<?> request : requests) {
          backlog.add(request);
          lastUsedAt = request.createdAt;
        }
      }
    }
    if (refusal == null) {
      proceed();
    } else {
      fail(requests, refusal, false);
    }
    return true;
  }

  /** Begins no call for what is submitted until {@code calls} has returned. */
  <T> T together(Supplier<T> calls) {
    synchronized (this) {
      holds++;
    }
    try {
      return calls.get();
    } finally {
      synchronized (this) {
        holds--;
      }
      proceed();
    }
  }

  /** Asks for a turn at sending, if there is something to send and no such turn is under way. */
  private void proceed() {
    Window window = caller.windowOf(target);
    Runnable sender;
    synchronized (this) {
      if (closed && hasStrays) {
        return;
      }
      if (!busy && holds == 0 && (backlog.size() > 0 || current != null)) {
        busy = true;
        sender = () -> sendNext(window);
      } else if (busy
          && !besideIsDue
          && backlog.hasCheckpoints()
          && window.isFar()
          && !failures.isFailing()
          && beside.size() < MOST_CALLS_BESIDE) {
        besideIsDue = true;
        sender = () -> sendBeside(window);
      } else {
        return;
      }
    }
    window.enter(sender);
  }

  private void rest() {
    synchronized (this) {
      busy = false;
    }
    proceed();
  }

  private void sendNext(Window window) {
    if (invitesAPoll()) {
      caller.onSendingWork(target);
    }
    Batch batch = nextBatch(window);
    if (batch != null) {
      caller.send(
          target,
          batch,
          window,
          replies -> answered(batch, replies),
          failure -> failed(batch, failure));
    } else {
      sendBeside(window);
      rest();
    }
  }

  /** Returns null if there is nothing to send, or only checkpoints that are better sent beside. */
  private synchronized @Nullable Batch nextBatch(Window window) {
    if (current != null && !current.has(sent -> !sent.future.isDone())) {
      current = null;
    }
    if (current == null) {
      boolean needsNumber = failures.isFailing() || !backlog.hasOnlyCheckpoints();
      if (backlog.size() == 0 || (closed && hasStrays) || (!needsNumber && window.isFar())) {
        return null;
      }
      current =
          needsNumber
              ? backlog.take(++lastNumber, failures.allowsMixing())
              : backlog.takeCheckpoints();
      offers.choose(current);
    }
    current.checksPermissions = failures.needsPermissionsChecked(current);
    return current;
  }

  private synchronized boolean invitesAPoll() {
    return current == null && backlog.invitesAPoll();
  }

  private void sendBeside(Window window) {
    Batch batch;
    synchronized (this) {
      besideIsDue = false;
      batch = backlog.takeCheckpoints();
      offers.choose(batch);
      if (!batch.requests.isEmpty()) {
        beside.add(batch);
      }
    }
    if (batch.requests.isEmpty()) {
      window.leave();
      return;
    }
    caller.send(
        target,
        batch,
        window,
        replies -> {
          synchronized (this) {
            beside.remove(batch);
          }
          batch.handOut(replies, caller.address());
          proceed();
        },
        failure -> {
          synchronized (this) {
            beside.remove(batch);
            failures.onFailure(batch, failure);
            putBack(batch, failure);
          }
          proceed();
        });
  }

  private void answered(Batch batch, Value replies) {
    boolean overlaps;
    boolean reminds;
    synchronized (this) {
      current = null;
      failures.onAnswer(batch);
      offers.onAnswer(batch);
      if (!closed) {
        backlog.putBack(batch.putOffBy(replies));
      }
      overlaps = backlog.size() >= OVERLAP_FROM;
      reminds = replies.size() > batch.requests.size() && !remindIsDue;
      remindIsDue |= reminds;
    }
    if (overlaps) {
      rest();
    }
    batch.handOut(replies, caller.address());
    if (!overlaps) {
      rest();
    }
    if (reminds) {
      timer.after(REMIND_MILLIS, this::remind);
    }
  }

  private void remind() {
    synchronized (this) {
      remindIsDue = false;
    }
    submit(List.of(OperationRequest.silent(Operation.REMIND)));
  }

  private void failed(Batch batch, CallFailure ofTheAttempt) {
    CallFailure failure;
    boolean givesUp;
    long pause;
    synchronized (this) {
      batch.hangUps += ofTheAttempt.reason() == Reason.HUNG_UP ? 1 : 0;
      failure = batch.isTooLargeToSend() ? ofTheAttempt.asFinal(TOO_LARGE) : ofTheAttempt;

      batch.mayHaveRun |= failure.mayHaveRun() && !target.onlyReads();
      hasStrays |= batch.mayHaveRun && batch.isNumbered();
      pause = failures.onFailure(batch, failure);
      boolean isMixed = batch.hasWork() && batch.hasCommands();
      givesUp =
          closed || !(failure.passing() || !batch.isNumbered() || (isMixed && !batch.mayHaveRun));
      if (givesUp) {
        current = null;
        // A checkpoint that can be repeated need not share the fate of the rest.
        if (!closed && batch.has(request -> !request.standsAlone)) {
          backlog.putBack(batch.removeStandingAlone());
        }
      } else if (!batch.isNumbered() || !(batch.mayHaveRun || target.onlyReads())) {
        current = null;
        putBack(batch, failure);
      }
    }
    if (givesUp) {
      fail(batch.requests, failure, batch.mayHaveRun);
    }
    if (failure.reason() == Reason.SLOT_UNAVAILABLE) {
      batch.requests.forEach(request -> request.onSlotMoving.run());
    }
    expire();
    timer.after(givesUp ? 0 : pause, this::rest);
  }

  private void putBack(Batch batch, CallFailure failure) {
    if (!closed) {
      batch.requests.forEach(request -> request.mayHaveRun |= failure.mayHaveRun());
      backlog.putBack(batch.requests);
    }
  }

  /** Fails the commands that have run out of patience. */
  void expire() {
    List<OperationRequest<?>> unsent;
    List<OperationRequest<?>> sent = List.of();
    CallFailure failure;
    synchronized (this) {
      long limit = System.nanoTime() - PATIENCE_NANOS;
      // A session's first connection is given longer, since it also loads classes.
      boolean starting = !caller.hasConnected() && !failures.isFailing();
      if (!busy || starting || failures.hasAnsweredCommandsSince(limit)) {
        return;
      }
      unsent = backlog.removeCommandsUntil(limit);
      // A first attempt is left to end, since only then is it known whether it may have run.
      if (current != null && current.mayHaveRun) {
        sent =
            current.requests.stream()
                .filter(request -> !request.isWork && request.createdAt - limit <= 0)
                .toList();
      } else if (current != null && target.onlyReads() && failures.isFailing()) {
        unsent.addAll(current.requests);
      }
      failure = failures.reasonForCommands();
    }
    if (!sent.isEmpty() || !unsent.isEmpty()) {
      CallFailure why = failure != null ? failure : unreachable("has not answered for 5 s");
      fail(sent, why, true);
      fail(unsent, why, false);
    }
  }

  /** Fails what is unanswered. Returns a call that has Redis forget the lane, if that is safe. */
  Optional<CompletableFuture<Void>> close(boolean redisIsThere) {
    List<OperationRequest<?>> unsent;
    List<OperationRequest<?>> sent = new ArrayList<>();
    OperationRequest<Void> farewell = null;
    synchronized (this) {
      closed = true;
      if (current != null) {
        sent.addAll(current.requests);
      }
      beside.forEach(batch -> sent.addAll(batch.requests));
      unsent = backlog.removeAll();
      if (redisIsThere && !target.onlyReads() && lastNumber > 0 && !hasStrays) {
        farewell = OperationRequest.silent(Operation.CLOSE_LANE, caller.listenerId());
        backlog.add(farewell);
      }
    }
    fail(sent, CallFailure.CLOSED, !target.onlyReads());
    fail(unsent, CallFailure.CLOSED, false);
    proceed();
    return Optional.ofNullable(farewell).map(request -> request.future);
  }

  /** Takes no more requests, if it has none and has been given none for this long. */
  synchronized boolean retireIfIdle(long nanos) {
    // While a lane is in use, the script refuses its strays. After a minute, none is on its way.
    long least = hasStrays ? Math.max(nanos, STRAY_NANOS) : nanos;
    retired =
        retired
            || (!busy
                && backlog.size() == 0
                && beside.isEmpty()
                && System.nanoTime() - lastUsedAt >= least);
    return retired;
  }

  private @Nullable CallFailure refusal(OperationRequest<?> request) {
    if (closed) {
      return CallFailure.CLOSED;
    }
    return !request.isWork && backlog.commandBytes() > MOST_COMMAND_BYTES
        ? unreachable("is not keeping up: 32 MiB of calls are already waiting for it")
        : null;
  }

  private CallFailure unreachable(String how) {
    return CallFailure.unsent(Reason.OUTAGE, "Redis at " + caller.address() + " " + how);
  }

  private static void fail(
      List<? extends OperationRequest<?>> requests, CallFailure why, boolean mayHave) {
    requests.forEach(request -> request.fail(why, mayHave));
  }
}
