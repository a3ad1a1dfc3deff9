package dev.chisel.internal.worker;

import dev.chisel.StoreException;
import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.schedule.ScheduleBook;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Catalog.Review;
import dev.chisel.internal.view.FleetReader;
import dev.chisel.internal.view.WorkerCard;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Keeps a worker's heartbeat and its workflows' definitions in the store.
 *
 * <p>A definition is looked at when a heartbeat shows that workers came or went, and when a poll
 * shows that somebody replaced the options. Slow checks, of one workflow at a time, find what shows
 * in neither. So the cost of an idle worker does not grow with the number of its workflows.
 */
final class DefinitionSync {
  private static final long TICK_MILLIS = 1000;
  private static final int TICKS_BETWEEN_SLOW_CHECKS = 5;

  /** Keeps two workers that disagree for a moment from taking turns at full speed. */
  private static final long AFTER_REPLACING_MILLIS = 100;

  /** A worker of release 0.1.0 changes the schedules a little after the options. */
  private static final int CHECKS_AFTER_REPLACING = 4;

  private final Catalog catalog;
  private final Threads threads;
  private final ScheduleBook schedules;
  private final PartitionKeeper partitions;
  private final Collection<Poller> pollers;
  private final FleetReader fleet;
  private final Peers peers;
  private final Heartbeat heartbeat;

  // What is still to do. An item is put back if the store fails.
  private final Set<DefinitionPublisher> toPublish = ConcurrentHashMap.newKeySet();
  private final Set<DefinitionPublisher> toCheck = ConcurrentHashMap.newKeySet();
  private final Map<DefinitionPublisher, Review> toReview = new ConcurrentHashMap<>();
  private final Map<DefinitionPublisher, Integer> checksLeft = new ConcurrentHashMap<>();
  private final AtomicBoolean peersChanged = new AtomicBoolean();

  private final AtomicBoolean working = new AtomicBoolean();
  private final ReentrantLock publishing = new ReentrantLock();
  private volatile boolean started;
  private long ticks;

  DefinitionSync(
      Services services,
      FleetReader fleet,
      ScheduleBook schedules,
      PartitionKeeper partitions,
      Collection<Poller> pollers) {
    this.partitions = partitions;
    this.catalog = services.store().catalog();
    this.threads = services.threads();
    this.schedules = schedules;
    this.pollers = pollers;
    this.fleet = fleet;
    peers = new Peers(fleet, services.engineId());
    heartbeat =
        new Heartbeat(catalog, services.engineId(), services.lease(), pollers, this::onLiveIds);
  }

  DefinitionPublisher publisherOf(ResolvedWorkflow workflow) {
    return new DefinitionPublisher(
        catalog, partitions, workflow, schedules.declaredBy(workflow.spec()), this::onChanged);
  }

  /** Publishes on the caller's thread. */
  void publish(List<Poller> added) {
    publishing.lock();
    try {
      announce();
      List<WorkerCard> cards = peers.read();
      added.forEach(poller -> publish(poller.publisher, cards));
      // Whoever has come or gone meanwhile is no news to the next heartbeat.
      pollers.stream()
          .filter(poller -> !poller.publisher.isAgreedWith(cards))
          .forEach(poller -> toPublish.add(poller.publisher));
    } finally {
      publishing.unlock();
    }
    wake();
  }

  /** The heartbeat goes before the options, so that whoever sees those knows whose they are. */
  private void announce() {
    List<WorkerCard> cards = peers.read();
    for (Poller poller : pollers) {
      if (poller.publisher.declaration() == null) {
        poller.publisher.rankAmong(cards);
      }
    }
    Futures.join(heartbeat.send());
  }

  private boolean publish(DefinitionPublisher publisher, List<WorkerCard> cards) {
    boolean replaced = publisher.publish(cards);
    if (replaced) {
      toCheck.add(publisher);
      checksLeft.put(publisher, CHECKS_AFTER_REPLACING);
    }
    if (publisher.reviewWaits(Review.CONTINUE)) {
      toReview.put(publisher, Review.CONTINUE);
    }
    return replaced;
  }

  void start() {
    started = true;
    heartbeat.start(threads);
    threads.every(TICK_MILLIS, this::tick);
    wake();
  }

  void onResync() {
    Futures.forget(heartbeat.send());
  }

  private void onLiveIds(List<String> ids) {
    if (peers.haveChanged(ids) && started) {
      peersChanged.set(true);
      wake();
    }
  }

  private void onChanged(DefinitionPublisher publisher) {
    toPublish.add(publisher);
    wake();
  }

  private void tick() {
    ticks++;
    toCheck.addAll(checksLeft.keySet());
    checksLeft.replaceAll((publisher, count) -> count - 1);
    checksLeft.values().removeIf(count -> count <= 0);
    inTurn(
        ticks, DefinitionPublisher::expectsLateWaits, p -> toReview.putIfAbsent(p, Review.AGAIN));
    if (ticks % TICKS_BETWEEN_SLOW_CHECKS == 0) {
      inTurn(ticks / TICKS_BETWEEN_SLOW_CHECKS, DefinitionPublisher::isPublished, toCheck::add);
      inTurn(
          ticks / TICKS_BETWEEN_SLOW_CHECKS,
          DefinitionPublisher::hasPartitions,
          DefinitionPublisher::repairPartitions);
    }
    if (peers.isOverdue()) {
      peersChanged.set(true);
    }
    wake();
  }

  private void inTurn(
      long turn, Predicate<DefinitionPublisher> eligible, Consumer<DefinitionPublisher> action) {
    List<DefinitionPublisher> all = publishers(eligible);
    if (!all.isEmpty()) {
      action.accept(all.get((int) (turn % all.size())));
    }
  }

  private List<DefinitionPublisher> publishers(Predicate<DefinitionPublisher> eligible) {
    return pollers.stream().map(poller -> poller.publisher).filter(eligible).toList();
  }

  private void wake() {
    boolean hasWork =
        peersChanged.get() || !toPublish.isEmpty() || !toCheck.isEmpty() || !toReview.isEmpty();
    if (started && hasWork && working.compareAndSet(false, true)) {
      threads.runChore(this::work);
    }
  }

  private void work() {
    long pause = TICK_MILLIS;
    try {
      checkSchedules();
      boolean replaced = publishWhatChanged();
      reviewWaits();
      pause = replaced ? AFTER_REPLACING_MILLIS : 0;
    } catch (StoreException e) {
      Futures.ignore(e);
    } finally {
      if (pause == 0) {
        resume();
      } else {
        threads.later(pause, this::resume);
      }
    }
  }

  private void resume() {
    working.set(false);
    wake();
  }

  /**
   * Only looks. A repair needs a fresh list of the workers, which is too large to read each time.
   */
  private void checkSchedules() {
    for (DefinitionPublisher publisher : List.copyOf(toCheck)) {
      if (!publisher.isStopped() && publisher.schedulesHaveDrifted()) {
        toPublish.add(publisher);
      }
      toCheck.remove(publisher);
    }
  }

  private boolean publishWhatChanged() {
    if (!peersChanged.getAndSet(false) && toPublish.isEmpty()) {
      return false;
    }
    List<DefinitionPublisher> asked = List.copyOf(toPublish);
    asked.forEach(toPublish::remove);
    publishing.lock();
    try {
      if (!publishers(publisher -> publisher.declaration() == null).isEmpty()) {
        announce();
      }
      List<WorkerCard> cards = peers.read();
      boolean replaced = false;
      for (Poller poller : pollers) {
        DefinitionPublisher publisher = poller.publisher;
        if (!publisher.isStopped()
            && publisher.declaration() != null
            && (asked.contains(publisher) || !publisher.isAgreedWith(cards))) {
          boolean couldFire = publisher.isPublished();
          boolean replacedThis = publish(publisher, cards);
          if (replacedThis || !couldFire) {
            poller.request();
          }
          replaced |= replacedThis;
        }
      }
      return replaced;
    } catch (StoreException e) {
      toPublish.addAll(asked);
      peersChanged.set(true);
      throw e;
    } finally {
      publishing.unlock();
    }
  }

  /** A review that is repeated goes a share at a time, since it may never find anything. */
  private void reviewWaits() {
    toReview.forEach(
        (publisher, review) -> {
          boolean more = !publisher.isStopped() && publisher.reviewWaits(review);
          if (!more || review == Review.AGAIN) {
            toReview.remove(publisher, review);
          }
        });
  }

  /** Completes once the store has been told, or has failed. */
  CompletableFuture<Void> leave() {
    return heartbeat.leave().thenRunAsync(this::handOver, threads::runChore);
  }

  private void handOver() {
    publishing.lock();
    try {
      List<WorkerCard> cards = List.copyOf(fleet.cards().values());
      publishers(publisher -> publisher.declaration() != null)
          .forEach(publisher -> publisher.handOver(cards));
    } finally {
      publishing.unlock();
    }
  }
}
