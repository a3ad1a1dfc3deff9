package dev.chisel.internal.worker;

import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.view.Declaration;
import dev.chisel.internal.view.WorkerCard;
import java.lang.management.ManagementFactory;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Tells the store, every few seconds, that this worker is alive and what it executes, and learns
 * who else is.
 */
final class Heartbeat {
  private static final long SHORTEST_PRESENCE = 3000;
  private static final int BEATS_IN_A_PRESENCE = 3;

  private final Catalog catalog;
  private final String workerId;
  private final Collection<Poller> pollers;
  private final Consumer<List<String>> onLiveIds;
  private final long presence;
  private final String process = ManagementFactory.getRuntimeMXBean().getName();
  private boolean leaving;

  Heartbeat(
      Catalog catalog,
      String workerId,
      long lease,
      Collection<Poller> pollers,
      Consumer<List<String>> onLiveIds) {
    this.catalog = catalog;
    this.workerId = workerId;
    this.pollers = pollers;
    this.onLiveIds = onLiveIds;
    this.presence = Math.max(SHORTEST_PRESENCE, lease);
  }

  void start(Threads threads) {
    threads.every(presence / BEATS_IN_A_PRESENCE, () -> Futures.forget(send()));
  }

  synchronized CompletableFuture<Void> send() {
    return leaving
        ? CompletableFuture.allOf()
        : catalog.heartbeat(workerId, Documents.write(card()), presence).thenAccept(onLiveIds);
  }

  private WorkerCard card() {
    Map<String, Integer> versions = new HashMap<>();
    Map<String, Declaration> declarations = new HashMap<>();
    long slots = 0;
    int inUse = 0;
    for (Poller poller : pollers) {
      // A workflow listed with no declaration would pass for that of a worker of release 0.1.0.
      Declaration declaration = poller.publisher.declaration();
      if (declaration != null) {
        versions.put(poller.workflow.id(), poller.workflow.version());
        declarations.put(poller.workflow.id(), declaration);
      }
      slots += poller.workflow.concurrency();
      inUse += poller.slotsInUse();
    }
    return new WorkerCard(
        process, versions, inUse, (int) Math.min(slots, Integer.MAX_VALUE), declarations);
  }

  synchronized CompletableFuture<Void> leave() {
    leaving = true;
    return catalog.leave(workerId);
  }
}
