package dev.chisel.redis.internal.connection;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A link for each Redis process in use. */
final class Links {
  private final Map<Address, Link> links = new ConcurrentHashMap<>();
  private final Dialer dialer;
  private final Background background;
  private volatile boolean closed;

  Links(Dialer dialer, Background background) {
    this.dialer = dialer;
    this.background = background;
  }

  CompletableFuture<Connection> to(Address address) {
    Link link = links.get(address);
    if (link == null) {
      link = links.computeIfAbsent(address, this::newLink);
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
    Link link = links.get(address);
    if (link != null) {
      link.abandon(why);
    }
  }

  void keepOnly(Predicate<Address> wanted, String why) {
    links.forEach(
        (address, link) -> {
          if (!wanted.test(address) && links.remove(address, link)) {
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
