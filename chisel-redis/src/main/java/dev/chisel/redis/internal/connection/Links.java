package dev.chisel.redis.internal.connection;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The links to each Redis process in use. */
final class Links {
  /** WAIT holds up its connection, so the writes that it follows have one to themselves. */
  private record Route(Address address, boolean waitsForReplicas) {}

  private final Map<Route, Link> links = new ConcurrentHashMap<>();
  private final Dialer dialer;
  private final Background background;
  private volatile boolean closed;

  Links(Dialer dialer, Background background) {
    this.dialer = dialer;
    this.background = background;
  }

  CompletableFuture<Connection> to(Address address) {
    return over(new Route(address, false));
  }

  CompletableFuture<Connection> forReplicatedWrites(Address address) {
    return over(new Route(address, true));
  }

  private CompletableFuture<Connection> over(Route route) {
    Link link = links.get(route);
    if (link == null) {
      link = links.computeIfAbsent(route, absent -> newLink(route.address()));
    }
    // Checked after the link is listed, so that close() cannot miss a link that dials.
    return closed ? CompletableFuture.failedFuture(TransportException.closed()) : link.connection();
  }

  CompletableFuture<List<@Nullable Object>> send(Address address, CommandLine request) {
    return to(address).thenCompose(connection -> connection.send(request));
  }

  /** Sends a request and blocks for its answer. */
  List<@Nullable Object> ask(Address address, CommandLine request) {
    try {
      return send(address, request).join();
    } catch (CompletionException e) {
      throw TransportException.from(e);
    }
  }

  void abandon(Address address, String why) {
    links.forEach(
        (route, link) -> {
          if (route.address().equals(address)) {
            link.abandon(why);
          }
        });
  }

  void keepOnly(Predicate<Address> wanted, String why) {
    links.forEach(
        (route, link) -> {
          if (!wanted.test(route.address()) && links.remove(route, link)) {
            link.close(why);
          }
        });
  }

  void tick() {
    links.values().forEach(Link::tick);
  }

  void close() {
    closed = true;
    keepOnly(address -> false, "the engine closed it");
  }

  private Link newLink(Address address) {
    return new Link(
        address, () -> new Connection(address, dialer.connect(address), background), background);
  }
}
