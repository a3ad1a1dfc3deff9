package dev.chisel.redis.internal.connection;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps the layout fresh: on a timer, and sooner when a call suggests that it has changed. */
final class Topology {

  /** Short, since a primary that Sentinel has replaced takes writes for seconds and loses them. */
  private static final long REFRESH_MILLIS = 1_000;

  /** A Cluster redirects calls that went astray, so its timer is only a safety net. */
  private static final long CLUSTER_REFRESH_MILLIS = 5_000;

  private final String address;
  private final Discovery discovery;
  private final Links links;
  private final Background background;
  private volatile @Nullable Layout layout;
  private volatile boolean doubted;
  private CompletableFuture<Layout> look =
      CompletableFuture.failedFuture(TransportException.closed());
  private long millisSinceLook;

  Topology(String address, Discovery discovery, Links links, Background background) {
    this.address = address;
    this.discovery = discovery;
    this.links = links;
    this.background = background;
  }

  /** The last layout seen, which stays in force while no one can tell a newer one. */
  CompletableFuture<Layout> layout() {
    Layout known = layout;
    return known == null
        ? background.inTime(look(), address)
        : CompletableFuture.completedFuture(known);
  }

  /** Asks for a look at the next tick. */
  void doubt() {
    doubted = true;
  }

  void tick() {
    Layout known = layout;
    if (known == null) {
      return;
    }
    millisSinceLook += Background.TICK_MILLIS;
    if (doubted
        || millisSinceLook >= (known.isCluster() ? CLUSTER_REFRESH_MILLIS : REFRESH_MILLIS)) {
      doubted = false;
      millisSinceLook = 0;
      Background.detach(look());
    }
  }

  private synchronized CompletableFuture<Layout> look() {
    if (look.isDone()) {
      look = background.call(this::discover);
    }
    return look;
  }

  private Layout discover() {
    Layout last = layout;
    Layout found = discovery.discover(last);
    layout = found;
    if (last != null && !Set.copyOf(last.primaries()).equals(Set.copyOf(found.primaries()))) {
      background.log(
          log -> log.info("The primaries of Redis at {} are now {}", address, found.primaries()));
    }
    links.keepOnly(
        node -> found.primaries().contains(node) || discovery.consults(node),
        "it is no longer a primary");
    return found;
  }

  @Nullable Layout known() {
    return layout;
  }
}
