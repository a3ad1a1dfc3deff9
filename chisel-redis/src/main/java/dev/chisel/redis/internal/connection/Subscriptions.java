package dev.chisel.redis.internal.connection;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.chisel.redis.internal.connection.Transport.Listening;
import dev.chisel.redis.internal.connection.Transport.Subscriber;
import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps channels subscribed on one connection to a primary, and replaces that connection when it
 * fails, goes silent or its server is demoted. All changes happen on the watchdog thread.
 */
final class Subscriptions {

  private static final long HEARTBEAT_MILLIS = 2_000;

  /**
   * A subscribed connection cannot ask its server's role, so it lives only as long as its {@code
   * companion}, the connection that carries commands to the same server.
   */
  private record Session(
      Connection connection,
      StatefulRedisPubSubConnection<byte[], byte[]> socket,
      Connection companion) {}

  private final Map<String, List<Subscriber>> channels = new ConcurrentHashMap<>();
  private final AtomicBoolean warned = new AtomicBoolean();
  private final Dialer dialer;
  private final Links links;
  private final Topology topology;
  private final Background background;
  private volatile @Nullable Session session;
  private volatile boolean closed;
  private boolean connecting;
  private int turn;
  private long millisSinceHeartbeat;

  Subscriptions(Dialer dialer, Links links, Topology topology, Background background) {
    this.dialer = dialer;
    this.links = links;
    this.topology = topology;
    this.background = background;
  }

  Listening add(byte[] channel, Subscriber subscriber) {
    String name = new String(channel, ISO_8859_1);
    background.onWatchdog(
        () -> {
          channels.computeIfAbsent(name, unused -> new CopyOnWriteArrayList<>()).add(subscriber);
          Session live = live();
          if (live == null) {
            connect();
          } else {
            subscribe(live, name, List.of(subscriber));
          }
        });
    AtomicBoolean listening = new AtomicBoolean(true);
    return () -> {
      if (listening.getAndSet(false)) {
        background.onWatchdog(() -> remove(name, subscriber));
      }
    };
  }

  void tick() {
    Session live = live();
    if (live == null) {
      connect();
      return;
    }
    Connection connection = live.connection();
    connection.tick();
    millisSinceHeartbeat += Background.TICK_MILLIS;
    if (!live.companion().isOpen()) {
      connection.abandon("its server has failed or is no longer a primary");
    } else if (millisSinceHeartbeat >= HEARTBEAT_MILLIS) {
      millisSinceHeartbeat = 0;
      Background.detach(connection.exchange(0, () -> live.socket().async().ping()));
    }
  }

  void close() {
    closed = true;
    Session last = session;
    if (last != null) {
      last.connection().abandon("the engine closed it");
    }
  }

  private @Nullable Session live() {
    Session current = session;
    if (current != null && !current.connection().isOpen()) {
      current.connection().abandon("the other side closed it");
      return null;
    }
    return connecting ? null : current;
  }

  private void connect() {
    if (connecting || closed || channels.isEmpty()) {
      return;
    }
    connecting = true;
    int choice = turn++;
    Background.detach(
        topology
            .layout()
            .thenCompose(
                layout ->
                    links.to(
                        layout.primaries().get(Math.floorMod(choice, layout.primaries().size()))))
            .thenCompose(this::dial)
            .whenComplete((made, failure) -> background.onWatchdog(this::subscribeAll)));
  }

  private CompletableFuture<Session> dial(Connection companion) {
    CompletableFuture<Session> dialing = background.call(() -> open(companion));
    return background
        .inTime(dialing, companion.address())
        .whenComplete(
            (made, failure) -> {
              if (failure != null) {
                Background.detach(
                    dialing.thenAccept(late -> late.connection().abandon("it came too late")));
              } else {
                session = made;
              }
              if (closed) {
                close();
              }
            });
  }

  private Session open(Connection companion) {
    Address address = companion.address();
    StatefulRedisPubSubConnection<byte[], byte[]> socket = dialer.connectPubSub(address);
    socket.addListener(
        new RedisPubSubAdapter<byte[], byte[]>() {
          @Override
          public void message(byte[] channel, byte[] message) {
            tell(
                channels.getOrDefault(new String(channel, ISO_8859_1), List.of()),
                s -> s.onMessage(message));
          }
        });
    return new Session(new Connection(address, socket, background), socket, companion);
  }

  private void subscribeAll() {
    connecting = false;
    Session live = live();
    if (live != null) {
      channels.forEach((name, subscribers) -> subscribe(live, name, List.copyOf(subscribers)));
    }
  }

  private void subscribe(Session live, String name, List<Subscriber> waiting) {
    Background.detach(
        live.connection()
            .exchange(0, () -> live.socket().async().subscribe(name.getBytes(ISO_8859_1)))
            .whenComplete(
                (done, failure) -> {
                  if (failure == null) {
                    tell(waiting, Subscriber::onSubscribed);
                  } else if (TransportException.from(failure).kind() != Kind.REFUSED) {
                    live.connection().abandon("a subscription failed");
                  } else if (!warned.getAndSet(true)) {
                    background.log(
                        log ->
                            log.warn(
                                "Cannot subscribe to {}, so work is found by polling, which is slower. {}",
                                name,
                                failure.getMessage()));
                  }
                }));
  }

  private void remove(String name, Subscriber subscriber) {
    List<Subscriber> subscribers = channels.get(name);
    if (subscribers != null && subscribers.remove(subscriber) && subscribers.isEmpty()) {
      channels.remove(name);
      Session live = live();
      if (live != null) {
        Background.detach(
            live.connection()
                .exchange(0, () -> live.socket().async().unsubscribe(name.getBytes(ISO_8859_1))));
      }
    }
  }

  private void tell(List<Subscriber> subscribers, Consumer<Subscriber> news) {
    for (Subscriber subscriber : subscribers) {
      try {
        news.accept(subscriber);
      } catch (RuntimeException e) {
        background.log(log -> log.warn("A subscriber failed", e));
      }
    }
  }
}
