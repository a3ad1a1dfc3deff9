package dev.chisel.internal.worker;

import dev.chisel.Engine;
import dev.chisel.StoreException;
import dev.chisel.internal.client.Courier;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.execution.Execution;
import dev.chisel.internal.execution.ExecutionFactory;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.schedule.ScheduleBook;
import dev.chisel.internal.schedule.Ticks;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.view.FleetReader;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The part of an engine that executes runs, from its start to its orderly stop. */
public final class Worker {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final long SETTLE_MILLIS = 2000;
  private static final long LOOK_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private final Services services;
  private final Courier courier;
  private final Ticks ticks;
  private final Executions executions;
  private final LeaseKeeper leases;
  private final DefinitionSync definitions;
  private final AtomicLong polls = new AtomicLong();

  /** Every workflow with a handler, by scope. */
  private final Map<String, Poller> pollers = new ConcurrentHashMap<>();

  private volatile boolean started;

  public Worker(
      Services services,
      ExecutionFactory factory,
      Courier courier,
      FleetReader fleet,
      ScheduleBook schedules) {
    this.services = services;
    this.courier = courier;
    ticks = schedules.ticks();
    executions = new Executions(services.threads(), factory);
    leases = new LeaseKeeper(services, executions);
    definitions = new DefinitionSync(services, fleet, schedules, pollers.values());
  }

  /** A token is unique without the store's help, so not even a failover can repeat one. */
  private String newToken() {
    return services.engineId() + '.' + Long.toString(polls.incrementAndGet(), Character.MAX_RADIX);
  }

  /** Calls to this, {@link #start} and {@link #stop} must not overlap. */
  public void add(ResolvedWorkflow workflow) {
    DefinitionPublisher publisher = definitions.publisherOf(workflow);
    Poller poller =
        new Poller(services, workflow, publisher, ticks, courier, executions, this::newToken);
    pollers.put(workflow.scope(), poller);
    if (started) {
      watchWork(poller);
      try {
        definitions.publish(List.of(poller));
      } catch (StoreException e) {
        // Its first poll, once the store is back, publishes it.
        Futures.ignore(e);
      }
      poller.request();
    }
  }

  public void start() {
    Futures.join(services.store().probe()).forEach(warning -> LOG.warn("{}", warning));
    pollers.values().forEach(this::watchWork);
    definitions.publish(List.copyOf(pollers.values()));
    started = true;
    executions.startWatching();
    leases.start();
    definitions.start();
    new BackgroundPolls(services.store().catalog(), courier, pollers).start(services.threads());
    pollAll();
  }

  private void watchWork(Poller poller) {
    // Notifications are only hints, so nothing waits for them. A poll covers what came before.
    Futures.then(
        services.store().notifications().watchWork(poller.workflow.scope()),
        watching -> onWork(poller.workflow.scope(), 0),
        Futures::ignore);
  }

  public boolean isStarted() {
    return started;
  }

  public boolean executes(String scope) {
    return started && pollers.containsKey(scope);
  }

  public void onWork(String scope, long delay) {
    Poller poller = pollers.get(scope);
    if (started && poller != null) {
      poller.onWork(delay);
    }
  }

  public void onSendingWork(String scope) {
    Poller poller = pollers.get(scope);
    if (started && poller != null) {
      poller.onSendingWork();
    }
  }

  /** Runs a question about a run's end, at once unless this engine may be the one to end it. */
  public void whenNotHere(String runId, Runnable question) {
    Poller poller = pollers.get(Ids.scopeOf(runId));
    if (poller == null) {
      question.run();
    } else {
      poller.localRuns.whenNotHere(runId, question);
    }
  }

  public void onCancelRequested(String runId) {
    leases.onCancelRequested(runId);
  }

  public void onResync() {
    if (started) {
      leases.renew(execution -> true);
      pollAll();
      definitions.onResync();
    }
  }

  public void pollAll() {
    pollers.values().forEach(Poller::request);
  }

  /** Leases are renewed until the very end, so a step that outlasts one still runs once. */
  public void stop(long grace) {
    if (started) {
      pollers.values().forEach(Poller::stopClaiming);

      executions.drain();
      if (!awaitUntil(() -> executions.all().isEmpty(), grace)) {
        executions.all().forEach(Execution::halt);
      }
      CompletableFuture<Void> left = definitions.leave();
      awaitUntil(() -> isIdle() && left.isDone(), SETTLE_MILLIS);
      executions.all().forEach(Execution::halt);
    }
    executions.close();
    awaitUntil(courier::isIdle, started ? 0 : SETTLE_MILLIS);
  }

  /** Returns whether no run is executing and no call that could start one is unanswered. */
  public boolean isIdle() {
    // Work moves from one part to the next while they are looked at, but never without a poll.
    long before = polls.get();
    return partsAreIdle() && before == polls.get();
  }

  private boolean partsAreIdle() {
    return noPollInFlight() && executions.all().isEmpty() && courier.isIdle() && noPollInFlight();
  }

  private boolean noPollInFlight() {
    return pollers.values().stream().noneMatch(Poller::isBusy);
  }

  /** Returns when a workflow next needs a poll, as of the last ones. */
  public long nextDueAt() {
    return pollers.values().stream().mapToLong(Poller::nextDueAt).min().orElse(StoreSession.NEVER);
  }

  /**
   * Does the due work of the workflows that this worker does not execute, which the test kit cannot
   * leave to a timer. Returns when more is due.
   */
  public long sweepOtherWorkflows() {
    StoreSession store = services.store();
    long next = StoreSession.NEVER;
    for (String workflowId : Futures.join(store.catalog().workflowIds())) {
      String scope = Ids.scope(workflowId);
      if (!pollers.containsKey(scope)) {
        WorkCommands.Poll poll =
            new WorkCommands.Poll(scope, Ids.random(), 1, () -> 0, services.lease(), false);
        Polled polled = Futures.join(store.work().poll(poll));
        courier.carry(scope, polled);
        next = Math.min(next, polled.nextDueAt());
      }
    }
    return next;
  }

  public int slotsInUse(String scope) {
    Poller poller = pollers.get(scope);
    return poller == null ? 0 : poller.slotsInUse();
  }

  /** An interrupt does not cut this short: the runs must be handed back all the same. */
  private static boolean awaitUntil(BooleanSupplier condition, long millis) {
    long began = System.nanoTime();
    boolean interrupted = false;
    while (!condition.getAsBoolean()
        && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began) < millis) {
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(LOOK_EVERY_NANOS);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return condition.getAsBoolean();
  }
}
