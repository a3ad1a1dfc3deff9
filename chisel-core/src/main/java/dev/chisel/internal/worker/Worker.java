package dev.chisel.internal.worker;

import dev.chisel.Engine;
import dev.chisel.StoreException;
import dev.chisel.internal.client.Courier;
import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.execution.Execution;
import dev.chisel.internal.execution.ExecutionFactory;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.schedule.ScheduleBook;
import dev.chisel.internal.schedule.Ticks;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Partitions;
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
  private final PartitionKeeper partitions;
  private final Executions executions;
  private final LeaseKeeper leases;
  private final DefinitionSync definitions;
  private final AtomicLong polls = new AtomicLong();

  /** The first partition of every workflow with a handler, which stands for the workflow. */
  private final Map<String, Poller> firstPollers = new ConcurrentHashMap<>();

  /** Every partition of those, by scope. */
  private final Map<String, Poller> pollers = new ConcurrentHashMap<>();

  private volatile boolean started;

  public Worker(
      Services services,
      ExecutionFactory factory,
      Courier courier,
      FleetReader fleet,
      ScheduleBook schedules,
      PartitionKeeper partitions) {
    this.partitions = partitions;
    this.services = services;
    this.courier = courier;
    ticks = schedules.ticks();
    executions = new Executions(services.threads(), factory);
    leases = new LeaseKeeper(services, executions);
    definitions = new DefinitionSync(services, fleet, schedules, partitions, firstPollers.values());
  }

  /** A token is unique without the store's help, so not even a failover can repeat one. */
  private String newToken() {
    return services.engineId() + '.' + Long.toString(polls.incrementAndGet(), Character.MAX_RADIX);
  }

  /**
   * Calls to this, {@link #start} and {@link #stop} must not overlap.
   *
   * @throws IllegalStateException if the store keeps another count of partitions
   */
  public void add(ResolvedWorkflow workflow) {
    boolean storeAnswers = started && unlessAway(() -> Futures.join(partitions.adopt(workflow)));
    DefinitionPublisher publisher = definitions.publisherOf(workflow);
    Partitions declared = workflow.spec().partitions();
    Slots slots = new Slots(workflow.concurrency(), declared.count());
    List<Poller> added =
        declared.scopes().stream()
            .map(
                scope ->
                    new Poller(
                        services,
                        workflow,
                        scope,
                        slots,
                        publisher,
                        ticks,
                        courier,
                        executions,
                        this::newToken))
            .toList();
    added.forEach(poller -> pollers.put(poller.scope, poller));
    firstPollers.put(workflow.scope(), added.get(0));
    if (started) {
      added.forEach(this::watchWork);
      if (storeAnswers) {
        unlessAway(() -> definitions.publish(added.subList(0, 1)));
      }
      added.forEach(Poller::request);
    }
  }

  /** If the store is away, the workflow's first poll publishes it once the store is back. */
  private static boolean unlessAway(Runnable publishing) {
    try {
      publishing.run();
      return true;
    } catch (StoreException e) {
      Futures.ignore(e);
      return false;
    }
  }

  public void start() {
    Futures.join(services.store().probe()).forEach(warning -> LOG.warn("{}", warning));
    List<Poller> firsts = List.copyOf(firstPollers.values());
    // This comes before the heartbeat, which would make a refused definition the one that counts.
    Futures.join(
        Futures.all(firsts, first -> partitions.adopt(first.workflow).thenApply(done -> first)));
    pollers.values().forEach(this::watchWork);
    definitions.publish(firsts);
    started = true;
    executions.startWatching();
    leases.start();
    definitions.start();
    new BackgroundPolls(services.store().catalog(), partitions, courier, pollers)
        .start(services.threads());
    pollAll();
  }

  private void watchWork(Poller poller) {
    // Notifications are only hints, so nothing waits for them. A poll covers what came before.
    Futures.then(
        services.store().notifications().watchWork(poller.scope),
        watching -> onWork(poller.scope, 0),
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
      String first = Ids.scope(workflowId);
      List<String> scopes =
          pollers.containsKey(first) ? List.of() : Futures.join(partitions.learn(first)).scopes();
      for (String scope : scopes) {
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
