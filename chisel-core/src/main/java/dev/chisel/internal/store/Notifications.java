package dev.chisel.internal.store;

import java.util.concurrent.CompletableFuture;

/**
 * Chooses what the {@link StoreListener} hears. A subscription is kept across outages even if its
 * future failed. The future completes once it is in force, and repeating one is cheap.
 */
public interface Notifications {
  CompletableFuture<Void> watchWork(String scope);

  CompletableFuture<Void> watchResults(String scope);

  /** Hears the broadcasts on a topic, which is a lower-case word of the engine's choosing. */
  CompletableFuture<Void> listen(String topic);

  void unlisten(String topic);

  /**
   * Tells every listener of the topic, this session too. Dropped if the store is away or behind.
   */
  void broadcast(String topic, byte[] message);
}
