package dev.chisel.redis.internal.connection;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.metrics.CommandLatencyRecorder;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.DefaultEventLoopGroupProvider;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Dials with a Lettuce client of its own, which it creates for the first connection. */
final class OwnedDialer implements Dialer {
  private static final int MOST_QUEUED_COMMANDS = 2 * RoutingTransport.MOST_CALLS_IN_FLIGHT;
  private static final long SHUTDOWN_SECONDS = 2;

  private final Function<Address, RedisURI> settings;
  private final CertificateNames names;
  private final Supplier<RedisClient> factory;
  private final Consumer<ClientResources> release;
  private @Nullable RedisClient client;
  private boolean closed;

  private OwnedDialer(
      Function<Address, RedisURI> settings,
      CertificateNames names,
      Supplier<RedisClient> factory,
      Consumer<ClientResources> release) {
    this.settings = settings;
    this.names = names;
    this.factory = factory;
    this.release = release;
  }

  static OwnedDialer of(RedisUrl url, Background background) {
    CertificateNames names = new CertificateNames(url.namesToVerify(), url.hosts());
    return new OwnedDialer(
        url::settingsFor,
        names,
        () -> {
          SslOptions.Builder tls = SslOptions.builder();
          url.trustedCertificates().ifPresent(file -> tls.trustManager(file.toFile()));
          ClientOptions.Builder options =
              ClientOptions.builder().sslOptions(tls.build()).socketOptions(socketOptions());
          return client(resources(background, names), options);
        },
        OwnedDialer::shutDown);
  }

  /** Reaches single nodes with the threads, TLS settings and credentials of a Cluster client. */
  static OwnedDialer beside(RedisClusterClient cluster, RedisURI seed) {
    return new OwnedDialer(
        address -> seed,
        new CertificateNames(List.of(), List.of()),
        () -> client(cluster.getResources(), cluster.getOptions().mutate()),
        sharedResources -> {});
  }

  @Override
  public StatefulRedisConnection<byte[], byte[]> connect(Address address) {
    return names.connect(
        address, host -> client().connect(ByteArrayCodec.INSTANCE, uri(address, host)));
  }

  @Override
  public StatefulRedisPubSubConnection<byte[], byte[]> connectPubSub(Address address) {
    return names.connect(
        address, host -> client().connectPubSub(ByteArrayCodec.INSTANCE, uri(address, host)));
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (client != null) {
      try {
        client.shutdown(0, SHUTDOWN_SECONDS, TimeUnit.SECONDS);
      } finally {
        release.accept(client.getResources());
      }
    }
  }

  private RedisURI uri(Address address, String host) {
    return RedisURI.builder(settings.apply(address))
        .withHost(host)
        .withPort(address.port())
        .withTimeout(Background.CONNECT_TIMEOUT)
        .build();
  }

  private synchronized RedisClient client() {
    if (closed) {
      throw TransportException.closed();
    }
    if (client == null) {
      client = factory.get();
    }
    return client;
  }

  /** {@link Connection} does the timing out and {@link Link} the reconnecting. */
  private static RedisClient client(ClientResources resources, ClientOptions.Builder options) {
    RedisClient client = RedisClient.create(resources);
    client.setOptions(
        options
            .autoReconnect(false)
            .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
            .requestQueueSize(MOST_QUEUED_COMMANDS)
            .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
            .build());
    return client;
  }

  private static SocketOptions socketOptions() {
    return SocketOptions.builder()
        .connectTimeout(Background.CONNECT_TIMEOUT)
        .tcpNoDelay(true)
        .keepAlive(true)
        .build();
  }

  private static ClientResources resources(Background background, CertificateNames names) {
    return ClientResources.builder()
        .socketAddressResolver(names)
        .threadFactoryProvider(background::threadFactory)
        .eventLoopGroupProvider(
            new DefaultEventLoopGroupProvider(1, pool -> background.threadFactory("io")))
        // With LatencyUtils on the class path, the default recorder starts threads of its own.
        .commandLatencyRecorder(CommandLatencyRecorder.disabled())
        .build();
  }

  private static void shutDown(ClientResources resources) {
    Background.detach(
        resources.eventLoopGroupProvider().shutdown(0, SHUTDOWN_SECONDS, TimeUnit.SECONDS));
    Background.detach(resources.shutdown(0, SHUTDOWN_SECONDS, TimeUnit.SECONDS));
  }
}
