package dev.chisel.internal.worker;

import dev.chisel.internal.claim.Lease;
import dev.chisel.internal.client.Courier;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.execution.Execution;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.schedule.Ticks;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import dev.chisel.internal.text.Words;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Fills one partition's share of a workflow's slots and does its due work, with at most one poll in
 * flight. It has no thread: notifications, freed slots, answers and a timer each ask it to poll.
 */
final class Poller implements Execution.Host {
  /** With no free slot a poll only does due work, so notifications are gathered for this long. */
  private static final long WHEN_FULL_MILLIS = 20;

  private static final long ASIDE_MILLIS = 100;
  private static final long AFTER_FAILURE_MILLIS = 1000;
  private static final long LONGEST_TIMER_MILLIS = 3_600_000;

  final ResolvedWorkflow workflow;
  final String scope;
  final DefinitionPublisher publisher;
  final LocalRuns localRuns = new LocalRuns(this::isPolling);

  private final ScheduleFirer firer;
  private final Courier courier;
  private final Executions executions;
  private final Supplier<String> tokens;
  private final Services services;
  private final Slots slots;
  private final Slots.Share share;

  /** The first partition has the schedules, and the options that count. */
  private final boolean isFirst;

  private final AtomicBoolean inFlight = new AtomicBoolean();
  private volatile boolean wanted;

  private volatile boolean claiming = true;
  private volatile long askedAtNanos = System.nanoTime();
  private volatile long nextDueAt = StoreSession.NEVER;
  private boolean failing;
  private @Nullable Future<?> timer;
  private long timerAtNanos;

  Poller(
      Services services,
      ResolvedWorkflow workflow,
      String scope,
      Slots slots,
      DefinitionPublisher publisher,
      Ticks ticks,
      Courier courier,
      Executions executions,
      Supplier<String> tokens) {
    this.services = services;
    this.publisher = publisher;
    this.courier = courier;
    this.executions = executions;
    this.tokens = tokens;
    this.workflow = workflow;
    this.scope = scope;
    this.isFirst = Partitions.isFirst(scope);
    this.slots = slots;
    this.share = slots.share(this::request);
    this.firer = new ScheduleFirer(ticks, services.threads(), workflow, this::request);
  }

  void onWork(long delay) {
    if (delay > 0) {
      pollIn(delay);
      return;
    }
    share.onWork();
    if (share.room() > 0) {
      request();
    } else {
      pollIn(WHEN_FULL_MILLIS);
    }
  }

  /** Claims what this engine has triggered in the same round trip, if it has room. */
  void onSendingWork() {
    if (claiming && share.room() > 0) {
      request();
    }
  }

  @Override
  public boolean standAside(long round) {
    if (share.standAside(round)) {
      services.threads().later(ASIDE_MILLIS, share::stepBackIn);
    }
    return share.standsAside();
  }

  @Override
  public void onSlotFreed() {
    share.freeSlot(/* refill= */ claiming);
  }

  @Override
  public void onDone(Execution execution) {
    localRuns.onDone(execution.lease().owner().runId());
    executions.remove(execution);
  }

  /** Polls now, or as soon as the poll in flight has been answered. */
  void request() {
    wanted = true;
    if (inFlight.compareAndSet(false, true)) {
      poll();
    }
  }

  private void poll() {
    String token = tokens.get();
    boolean firesSchedules = mayFireSchedules();
    CompletableFuture<Polled> answer =
        services
            .store()
            .work()
            .poll(
                new WorkCommands.Poll(
                    scope,
                    token,
                    workflow.version(),
                    this::reserveSlots,
                    services.lease(),
                    firesSchedules));
    // A store that answers at once would otherwise keep the caller's thread polling, ever deeper.
    boolean immediate = answer.isDone();
    Futures.then(
        answer,
        polled -> {
          try {
            onPolled(polled, token);
            // The request that says so may have come before the poll was sent, and passed for
            // covered.
            if (!firesSchedules && mayFireSchedules()) {
              wanted = true;
            }
          } finally {
            next(immediate);
          }
        },
        this::onFailure);
  }

  /** A schedule that the code has dropped must be removed before it can fire. */
  private boolean mayFireSchedules() {
    return isFirst && claiming && publisher.isPublished() && !firer.isFiring();
  }

  /** Called as the poll is sent, so this poll covers whatever asked for one before. */
  private int reserveSlots() {
    wanted = false;
    askedAtNanos = System.nanoTime();
    return claiming ? share.reserve() : 0;
  }

  private void onPolled(Polled polled, String token) {
    failing = false;
    int withSlot = share.fill(polled.claims().size(), polled.moreToClaim());
    polled.claims().stream().skip(withSlot).forEach(claim -> handBack(claim, token));
    for (Polled.Claim claim : polled.claims().subList(0, withSlot)) {
      localRuns.onClaimed(claim.head().id());
      Lease lease =
          new Lease(
              services,
              new WorkCommands.Owner(claim.head().id(), token),
              askedAtNanos,
              polled.now());
      executions.start(workflow, claim, lease, this);
    }
    courier.carry(scope, polled);
    if (claiming && isFirst) {
      publisher.onPolled(polled);
      firer.onPolled(polled);
    }
    nextDueAt = polled.nextDueAt();
    if (claiming) {
      share.offerFreeSlots();
    }
    if (nextDueAt <= polled.now()) {
      wanted = true;
    } else if (nextDueAt != StoreSession.NEVER) {
      pollIn(nextDueAt - polled.now());
    }
  }

  /**
   * The slot that the poll had reserved went to another partition. If this fails, the lease ends.
   */
  private void handBack(Polled.Claim claim, String token) {
    WorkCommands.Owner owner = new WorkCommands.Owner(claim.head().id(), token);
    Futures.forget(
        services
            .store()
            .work()
            .suspend(
                owner,
                Write.NOTHING,
                /* wait= */ null,
                /* signalsSeen= */ 0,
                /* needsUnwinding= */ false));
  }

  private void next(boolean onTimerThread) {
    inFlight.set(false);
    localRuns.onPolled();
    if (wanted && inFlight.compareAndSet(false, true)) {
      if (onTimerThread) {
        services.threads().later(0, this::poll);
      } else {
        poll();
      }
    }
  }

  private void onFailure(Throwable error) {
    if (!failing && claiming) {
      services
          .threads()
          .log(
              log ->
                  log.error(
                      "Cannot claim runs of workflow {}, and keeps trying",
                      Words.quote(workflow.id()),
                      error));
    }
    failing = true;
    onStalled();
    localRuns.onPolled();
    services.threads().later(AFTER_FAILURE_MILLIS, this::poll);
  }

  /** The poll in flight has failed, or is long in being answered. */
  void onStalled() {
    if (claiming) {
      share.stall();
    }
  }

  /** Keeps one timer, for the earliest time asked. The poll that it causes learns the next. */
  private synchronized void pollIn(long millis) {
    long delay = Math.min(millis, LONGEST_TIMER_MILLIS);
    long at = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(delay);
    if (timer != null && timerAtNanos - at <= 0) {
      return;
    }
    if (timer != null) {
      timer.cancel(false);
    }
    timerAtNanos = at;
    timer = services.threads().after(delay, () -> onTimer(at));
  }

  private void onTimer(long at) {
    synchronized (this) {
      if (timerAtNanos == at) {
        timer = null;
      }
    }
    request();
  }

  /** From here on polls only do due work, which carries the last children's outcomes. */
  void stopClaiming() {
    claiming = false;
    publisher.stop();
  }

  boolean isPolling() {
    return inFlight.get();
  }

  /** Returns whether a poll is in flight or about to be sent. */
  boolean isBusy() {
    return wanted || inFlight.get();
  }

  long askedAtNanos() {
    return askedAtNanos;
  }

  long nextDueAt() {
    return nextDueAt;
  }

  int slotsInUse() {
    return slots.inUse();
  }
}
