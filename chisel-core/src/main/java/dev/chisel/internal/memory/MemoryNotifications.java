package dev.chisel.internal.memory;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.internal.store.Notifications;
import dev.chisel.internal.store.StoreListener;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One session's subscriptions, and its way to the listeners of all sessions. */
final class MemoryNotifications implements Notifications {
  private static final Logger LOG = LoggerFactory.getLogger(MemoryNotifications.class);

  private final Set<MemoryNotifications> subscribers;
  private final StoreListener listener;
  private final Set<String> channels = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  MemoryNotifications(Set<MemoryNotifications> subscribers, StoreListener listener) {
    this.subscribers = subscribers;
    this.listener = listener;
  }

  @Override
  public CompletableFuture<Void> watchWork(String scope) {
    return subscribe(Notice.work(scope));
  }

  @Override
  public CompletableFuture<Void> watchResults(String scope) {
    return subscribe(Notice.results(scope));
  }

  @Override
  public CompletableFuture<Void> listen(String topic) {
    return subscribe(Notice.topic(topic));
  }

  @Override
  public void unlisten(String topic) {
    channels.remove(Notice.topic(topic));
  }

  @Override
  public void broadcast(String topic, byte[] message) {
    if (!closed) {
      publish(new Notice(Notice.topic(topic), heard -> heard.onBroadcast(topic, message)));
    }
  }

  void publish(Notice notice) {
    for (MemoryNotifications subscriber : subscribers) {
      if (subscriber.channels.contains(notice.channel())) {
        subscriber.tell(notice.message());
      }
    }
  }

  /** Tells this session's listener, whose failure is not that of the operation. */
  void tell(Consumer<StoreListener> message) {
    try {
      message.accept(listener);
    } catch (RuntimeException e) {
      LOG.warn("A store listener failed", e);
    }
  }

  boolean isClosed() {
    return closed;
  }

  synchronized void close() {
    closed = true;
    subscribers.remove(this);
  }

  private synchronized CompletableFuture<Void> subscribe(String channel) {
    if (closed) {
      return MemorySession.refusedAsClosed();
    }
    channels.add(channel);
    subscribers.add(this);
    return completedFuture(null);
  }
}
