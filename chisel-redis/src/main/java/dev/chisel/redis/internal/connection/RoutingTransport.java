package dev.chisel.redis.internal.connection;

import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends each call to the primary that owns its key. */
final class RoutingTransport implements Transport {
  /** Bounds what can pile up while Redis is away. */
  static final int MOST_CALLS_IN_FLIGHT = 10_000;

  private static final int MOST_REDIRECTS = 3;

  private final String address;
  private final @Nullable ReplicaWait replicaWait;
  private final Background background;
  private final Dialer dialer;
  private final Links links;
  private final Discovery discovery;
  private final Topology topology;
  private final Subscriptions subscriptions;
  private final AtomicInteger inFlight = new AtomicInteger();
  private final AtomicBoolean started = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();

  RoutingTransport(
      String address,
      Function<Background, Dialer> dialers,
      Function<Links, Discovery> discoveries,
      @Nullable ReplicaWait replicaWait) {
    this.address = address;
    this.replicaWait = replicaWait;
    background = new Background();
    dialer = dialers.apply(background);
    links = new Links(dialer, background);
    discovery = discoveries.apply(links);
    topology = new Topology(address, discovery, links, background);
    subscriptions = new Subscriptions(dialer, links, topology, background);
  }

  @Override
  public CompletableFuture<List<@Nullable Object>> run(ScriptCall call) {
    return attempt(layout -> runOn(layout.primaryFor(call.firstKey()), call, MOST_REDIRECTS));
  }

  @Override
  public CompletableFuture<?> publish(byte[] channel, byte[] message) {
    CommandLine request = CommandLine.of(CommandType.PUBLISH);
    request.arguments().add(channel).add(message);
    return attempt(layout -> links.send(layout.primaryFor(channel), request));
  }

  @Override
  public Listening subscribe(byte[] channel, Subscriber subscriber) {
    start();
    return subscriptions.add(channel, subscriber);
  }

  @Override
  public CompletableFuture<ServerStatus> probe() {
    return attempt(
        layout ->
            layout.primaries().stream()
                .map(this::probe)
                .reduce((one, other) -> one.thenCombine(other, ServerStatus::worst))
                .orElseThrow()
                .thenApply(status -> status.withHashTags(layout.hashTags())));
  }

  @Override
  public Object shardOf(byte[] key) {
    Layout layout = topology.known();
    return layout == null ? address : layout.primaryFor(key);
  }

  @Override
  public String address() {
    return address;
  }

  @Override
  public int database() {
    return discovery.database();
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    boolean interrupted = Thread.interrupted();
    try (background;
        dialer) {
      links.close();
      subscriptions.close();

      background.stop();
    } catch (InterruptedException e) {
      interrupted = true;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private <T> CompletableFuture<T> attempt(Function<Layout, CompletableFuture<T>> work) {
    start();
    if (inFlight.incrementAndGet() > MOST_CALLS_IN_FLIGHT) {
      inFlight.decrementAndGet();
      String message = MOST_CALLS_IN_FLIGHT + " calls are already waiting for Redis at " + address;
      return CompletableFuture.failedFuture(new TransportException(Kind.NOT_SENT, message));
    }
    CompletableFuture<T> result = new CompletableFuture<>();

    CompletableFuture<Layout> layout =
        closed.get()
            ? CompletableFuture.failedFuture(TransportException.closed())
            : topology.layout();
    Background.detach(
        layout
            .thenCompose(work)
            .whenComplete(
                (value, failure) -> {
                  inFlight.decrementAndGet();
                  if (failure == null) {
                    result.complete(value);
                  } else {
                    result.completeExceptionally(noted(TransportException.from(failure)));
                  }
                }));
    return result;
  }

  private TransportException noted(TransportException failure) {
    if (failure.kind() != Kind.REFUSED) {
      topology.doubt();
    }
    return failure;
  }

  /**
   * Follows MOVED but never ASK. Scripts touch keys that they do not declare, so they must not run
   * while a slot's keys are split between two nodes.
   */
  private CompletableFuture<List<@Nullable Object>> runOn(
      Address node, ScriptCall call, int redirects) {
    boolean waits = replicaWait != null && call.isReplicated();
    return (waits ? links.forReplicatedWrites(node) : links.to(node))
        .thenCompose(connection -> runOn(connection, call))
        .exceptionallyCompose(
            thrown -> {
              TransportException failure = TransportException.from(thrown);
              if (failure.isTimeout() && failure.mayHaveRun()) {
                call.timedOut();
              }
              if (redirects == 0 || !failure.code().equals("MOVED")) {
                return CompletableFuture.failedFuture(failure);
              }
              topology.doubt();
              return runOn(target(node, failure.reply()), call, redirects - 1);
            });
  }

  private CompletableFuture<List<@Nullable Object>> runOn(Connection connection, ScriptCall call) {
    CompletableFuture<List<@Nullable Object>> reply =
        connection
            .send(call.byDigest())
            .exceptionallyCompose(
                failure ->
                    TransportException.from(failure).code().equals("NOSCRIPT")
                        ? connection.send(call.bySource())
                        : CompletableFuture.failedFuture(failure));
    ReplicaWait wait = replicaWait;
    if (wait == null || !call.isReplicated()) {
      return reply;
    }
    return reply.thenCompose(
        items -> connection.replicaWaits().confirm(wait).thenApply(done -> items));
  }

  /** Reads "MOVED 3999 127.0.0.1:6381". */
  private static Address target(Address speaker, String moved) {
    int colon = moved.lastIndexOf(':');
    String host = moved.substring(moved.lastIndexOf(' ') + 1, colon);
    return speaker.peer(host, Integer.parseInt(moved.substring(colon + 1)));
  }

  private CompletableFuture<ServerStatus> probe(Address node) {
    // HELLO and INFO are answered while Redis is still loading its data; PING is not.
    return links
        .send(node, CommandLine.of(CommandType.PING))
        .thenCompose(pong -> links.send(node, Greeting.request()))
        .thenAccept(reply -> Greeting.parse(reply).requirePrimary(node, links))
        .thenCompose(isPrimary -> memoryOf(node));
  }

  private CompletableFuture<ServerStatus> memoryOf(Address node) {
    return links
        .send(node, CommandLine.of(CommandType.INFO, "memory"))
        .thenApply(reply -> ServerStatus.parse(ReplyOutput.text(reply.get(0))))
        .exceptionallyCompose(
            failure ->
                TransportException.from(failure).kind() == Kind.REFUSED
                    ? CompletableFuture.completedFuture(ServerStatus.UNREMARKABLE)
                    : CompletableFuture.failedFuture(failure));
  }

  private void start() {
    if (!started.get() && started.compareAndSet(false, true)) {
      background.everyTick(
          () -> {
            links.tick();
            topology.tick();
            subscriptions.tick();
          });
    }
  }
}
