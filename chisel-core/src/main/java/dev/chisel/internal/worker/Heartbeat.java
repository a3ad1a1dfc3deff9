package dev.chisel.internal.worker;

import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.view.WorkerCard;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Tells the store, every few seconds, that this worker is alive and what it executes. */
final class Heartbeat {
  private static final long SHORTEST_PRESENCE = 3000;
  private static final int BEATS_IN_A_PRESENCE = 3;

  private final Catalog catalog;
  private final String workerId;
  private final Collection<Poller> pollers;
  private final long presence;
  private final String process =
      java.lang.management.ManagementFactory.getRuntimeMXBean().getName();
  private boolean leaving;

  Heartbeat(Catalog catalog, String workerId, long lease, Collection<Poller> pollers) {
    this.catalog = catalog;
    this.workerId = workerId;
    this.pollers = pollers;
    this.presence = Math.max(SHORTEST_PRESENCE, lease);
  }

  void start(Threads threads) {
    threads.every(presence / BEATS_IN_A_PRESENCE, () -> Futures.forget(send()));
  }

  synchronized CompletableFuture<Void> send() {
    if (leaving) {
      return CompletableFuture.allOf();
    }
    Map<String, Integer> versions = new HashMap<>();
    long slots = 0;
    int inUse = 0;
    for (Poller poller : pollers) {
      versions.put(poller.workflow.id(), poller.workflow.version());
      slots += poller.workflow.concurrency();
      inUse += poller.slotsInUse();
    }
    WorkerCard card =
        new WorkerCard(process, versions, inUse, (int) Math.min(slots, Integer.MAX_VALUE));
    return catalog.heartbeat(workerId, Documents.write(card), presence);
  }

  synchronized CompletableFuture<Void> leave() {
    leaving = true;
    return catalog.leave(workerId);
  }
}
