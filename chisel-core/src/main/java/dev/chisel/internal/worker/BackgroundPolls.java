package dev.chisel.internal.worker;

import dev.chisel.internal.client.Courier;
import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Ids;
import java.util.Comparator;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/**
 * The slow polls that make up for lost notifications, and that do the due work of workflows which
 * this worker does not execute. Their rate does not grow with the number of workflows.
 */
final class BackgroundPolls {
  private static final long POLL_ONE_EVERY = 300;
  private static final long FRESH_FOR_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long SWEEP_ONE_EVERY = 2000;

  private final Catalog catalog;
  private final PartitionKeeper partitions;
  private final Courier courier;
  private final Map<String, Poller> pollers;
  private final Queue<String> unswept = new ConcurrentLinkedQueue<>();

  BackgroundPolls(
      Catalog catalog, PartitionKeeper partitions, Courier courier, Map<String, Poller> pollers) {
    this.partitions = partitions;
    this.catalog = catalog;
    this.courier = courier;
    this.pollers = pollers;
  }

  void start(Threads threads) {
    threads.every(POLL_ONE_EVERY, this::pollStalest);
    threads.every(SWEEP_ONE_EVERY, this::sweepNext);
  }

  private void pollStalest() {
    long now = System.nanoTime();
    pollers.values().stream()
        .filter(poller -> now - poller.askedAtNanos() >= FRESH_FOR_NANOS && poller.isPolling())
        .forEach(Poller::onStalled);
    pollers.values().stream()
        .filter(poller -> now - poller.askedAtNanos() >= FRESH_FOR_NANOS && !poller.isPolling())
        .max(Comparator.comparingLong(poller -> now - poller.askedAtNanos()))
        .ifPresent(Poller::request);
  }

  /** Timers, outcomes and retention must go on in a workflow whose workers are gone. */
  private void sweepNext() {
    String scope = unswept.poll();
    if (scope != null) {
      courier.sweep(scope);
      Futures.then(
          partitions.learn(scope), all -> all.later().forEach(courier::sweep), Futures::ignore);
    } else {
      Futures.then(
          catalog.workflowIds(),
          ids ->
              ids.stream()
                  .map(Ids::scope)
                  .filter(each -> !pollers.containsKey(each))
                  .forEach(unswept::add),
          Futures::ignore);
    }
  }
}
