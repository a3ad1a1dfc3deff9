package dev.chisel.redis.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.StoreException;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Notifications;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.format.Outcomes;
import dev.chisel.redis.internal.format.RunIds;
import dev.chisel.redis.internal.lane.SessionTimer;
import dev.chisel.redis.internal.script.Namespace;
import dev.chisel.redis.internal.script.Packer;
import dev.chisel.redis.internal.script.Unpacker;
import dev.chisel.redis.internal.script.Value;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes on what {@code lib/notices.lua} and other sessions publish. Channels span all databases of
 * a server, so each message begins with the number of its own.
 */
final class RedisNotifications implements Notifications {
  private static final long SUBSCRIBE_MILLIS = 5_000;
  private static final long RESYNC_MILLIS = 20;
  private static final long MOST_UNSENT_BYTES = 4L << 20;
  private static final int BYTES_BESIDE_A_MESSAGE = 2_048;

  private final Transport transport;
  private final Namespace namespace;
  private final SessionTimer timer;
  private final StoreListener listener;
  private final String listenerId;
  private final Set<String> wokenAlone = ConcurrentHashMap.newKeySet();
  private final Map<String, Subscription> subscriptions = new ConcurrentHashMap<>();
  private final AtomicBoolean resyncIsDue = new AtomicBoolean();
  private final AtomicLong unsentBytes = new AtomicLong();
  private volatile boolean hasSubscribed;
  private volatile boolean closed;

  RedisNotifications(
      Transport transport,
      Namespace namespace,
      SessionTimer timer,
      StoreListener listener,
      String listenerId) {
    this.listenerId = listenerId;
    this.transport = transport;
    this.namespace = namespace;
    this.timer = timer;
    this.listener = listener;
  }

  @Override
  public CompletableFuture<Void> watchWork(String scope) {
    Consumer<Unpacker> reader = news -> onWork(scope, news);
    CompletableFuture<Void> own =
        subscribe("own work " + scope, () -> namespace.workChannel(scope, listenerId), reader)
            .thenRun(() -> wokenAlone.add(scope))
            .exceptionally(wokenWithAll -> null);
    return subscribe("work " + scope, () -> namespace.workChannel(scope), reader)
        .thenCompose(shared -> own);
  }

  /** Returns how the script can wake this session alone for a workflow's work, if it can. */
  @Nullable String listenerOf(String scope) {
    return wokenAlone.contains(scope) ? listenerId : null;
  }

  @Override
  public CompletableFuture<Void> watchResults(String scope) {
    return subscribe(
        "results " + scope, () -> namespace.resultsChannel(scope), news -> onResults(scope, news));
  }

  @Override
  public CompletableFuture<Void> listen(String topic) {
    return subscribe(
        "topic " + topic,
        () -> namespace.topicChannel(topic),
        news -> listener.onBroadcast(topic, news.next().bytes()));
  }

  @Override
  public void unlisten(String topic) {
    Subscription subscription = subscriptions.remove("topic " + topic);
    if (subscription != null) {
      subscription.end();
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A broadcast that fails is dropped.
  public void broadcast(String topic, byte[] message) {
    if (closed || unsentBytes.get() > MOST_UNSENT_BYTES) {
      return;
    }
    long weight = (long) message.length + BYTES_BESIDE_A_MESSAGE;
    unsentBytes.addAndGet(weight);
    byte[] packed =
        new Packer(message.length + 16L).add(transport.database()).add(message).toBytes();
    transport
        .publish(namespace.topicChannel(topic), packed)
        .whenComplete((receivers, failure) -> unsentBytes.addAndGet(-weight));
  }

  void close() {
    closed = true;
    subscriptions.values().forEach(Subscription::end);
  }

  private CompletableFuture<Void> subscribe(
      String name, Supplier<byte[]> channel, Consumer<Unpacker> reader) {
    Subscription subscription =
        subscriptions.computeIfAbsent(name, absent -> new Subscription(channel.get(), reader));
    if (closed) {
      subscription.end();
    }
    return subscription.inForce();
  }

  private void onWork(String scope, Unpacker news) {
    Value delay = news.next();
    news.next().map(id -> RunIds.full(scope, id)).forEach(listener::onCancelRequested);
    if (delay.isPresent()) {
      listener.onWork(scope, delay.number());
    }
  }

  private void onResults(String scope, Unpacker news) {
    for (Value run : news.next().map(item -> item)) {
      Value output = run.at(3);
      Ending ending = output.isPresent() ? Outcomes.ending(run.at(1), run.at(2), output) : null;
      // Workers of version 0.1.0 announce no sequence.
      long sequence = run.size() > 4 ? run.at(4).number() : 0;
      listener.onEnded(RunIds.full(scope, run.at(0)), sequence, ending);
    }
  }

  /** All channels come back together after an outage, and one resync covers them. */
  private void resyncSoon() {
    if (!resyncIsDue.getAndSet(true)) {
      timer.after(
          RESYNC_MILLIS,
          () -> {
            resyncIsDue.set(false);
            listener.onResync();
          });
    }
  }

  private final class Subscription implements Transport.Subscriber {
    private final byte[] channel;
    private final Consumer<Unpacker> reader;
    private Transport.@Nullable Listening listening;
    private CompletableFuture<Void> inForce = new CompletableFuture<>();
    private boolean mayHaveMissed;
    private volatile boolean ended;

    Subscription(byte[] channel, Consumer<Unpacker> reader) {
      this.channel = channel;
      this.reader = reader;
    }

    synchronized CompletableFuture<Void> inForce() {
      if (ended) {
        return CompletableFuture.failedFuture(failure("the subscription has been ended"));
      }
      if (listening == null || inForce.isCompletedExceptionally()) {
        CompletableFuture<Void> awaited = new CompletableFuture<>();
        inForce = awaited;
        timer.after(SUBSCRIBE_MILLIS, () -> giveUpUnlessConnecting(awaited));
      }
      if (listening == null) {
        listening = transport.subscribe(channel, this);
      }
      return inForce;
    }

    void end() {
      CompletableFuture<Void> awaited;
      synchronized (this) {
        ended = true;
        awaited = inForce;
        if (listening != null) {
          listening.close();
        }
      }
      giveUp(awaited, "the subscription has been ended");
    }

    @Override
    public void onSubscribed() {
      CompletableFuture<Void> awaited;
      boolean resync;
      synchronized (this) {
        awaited = inForce;
        inForce = completedFuture(null);
        resync = mayHaveMissed;
        mayHaveMissed = true;
      }
      hasSubscribed = true;
      awaited.complete(null);
      if (resync) {
        resyncSoon();
      }
    }

    @Override
    public void onMessage(byte[] message) {
      Unpacker news = new Unpacker(message);
      if (!ended && news.next().number() == transport.database()) {
        reader.accept(news);
      }
    }

    /** A session's first connection is given longer, so the time counts from when that is made. */
    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    private void giveUpUnlessConnecting(CompletableFuture<Void> awaited) {
      Runnable giveUp = () -> giveUp(awaited, "no answer in 5 s");
      if (hasSubscribed || awaited.isDone()) {
        giveUp.run();
      } else {
        transport
            .probe()
            .whenComplete(
                (status, failure) -> timer.after(failure == null ? SUBSCRIBE_MILLIS : 0, giveUp));
      }
    }

    private void giveUp(CompletableFuture<Void> awaited, String why) {
      synchronized (this) {
        mayHaveMissed = true;
      }
      if (!awaited.isDone()) {
        awaited.completeExceptionally(failure(why));
      }
    }

    private StoreException failure(String why) {
      return new StoreException(
          "Cannot subscribe to Redis at " + transport.address() + ": " + why,
          /* mayHaveSucceeded= */ false,
          /* cause= */ null);
    }
  }
}
