package dev.chisel.redis.internal;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreProvider;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.redis.RedisStore;
import dev.chisel.redis.internal.connection.BackgroundLog;
import dev.chisel.redis.internal.connection.Deployment;
import dev.chisel.redis.internal.connection.ReplicaWait;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.lane.Caller;
import dev.chisel.redis.internal.script.Namespace;
import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a {@link RedisStore} really is. */
public final class RedisProvider implements RedisStore, StoreProvider {
  private final Deployment deployment;
  private final Namespace namespace;
  private final @Nullable ReplicaWait replicaWait;
  private final @Nullable LongSupplier testClock;

  private RedisProvider(
      Deployment deployment,
      Namespace namespace,
      @Nullable ReplicaWait replicaWait,
      @Nullable LongSupplier testClock) {
    this.deployment = deployment;
    this.namespace = namespace;
    this.replicaWait = replicaWait;
    this.testClock = testClock;
  }

  public static RedisProvider at(String url) {
    return at(Deployment.of(url));
  }

  public static RedisProvider at(Deployment deployment) {
    return new RedisProvider(
        deployment, new Namespace("chisel"), /* replicaWait= */ null, /* testClock= */ null);
  }

  @Override
  public RedisProvider prefix(String prefix) {
    return new RedisProvider(deployment, new Namespace(prefix), replicaWait, testClock);
  }

  @Override
  public RedisProvider waitForReplicas(int replicas, Duration timeout) {
    ReplicaWait wait = new ReplicaWait(replicas, requireNonNull(timeout, "timeout"));
    return new RedisProvider(deployment, namespace, wait, testClock);
  }

  /** Has scripts take the time, in epoch milliseconds, from a test's clock instead of Redis's. */
  public RedisProvider withClock(LongSupplier clock) {
    return new RedisProvider(deployment, namespace, replicaWait, clock);
  }

  @Override
  public StoreSession open(StoreListener listener) {
    return open(listener, UnaryOperator.identity());
  }

  /** Opens a session whose transport a test may wrap. */
  public StoreSession open(StoreListener listener, UnaryOperator<Transport> wrap) {
    Transport transport = wrap.apply(deployment.open(replicaWait));
    BackgroundLog log = new BackgroundLog();
    Caller caller = new Caller(transport, namespace, testClock, replicaWait != null, listener, log);
    return new RedisSession(transport, namespace, caller, listener, log);
  }

  @Override
  public String toString() {
    return "RedisStore[" + deployment.address() + ", prefix " + namespace.prefix() + "]";
  }
}
