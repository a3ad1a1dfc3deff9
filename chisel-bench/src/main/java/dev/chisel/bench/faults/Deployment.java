package dev.chisel.bench.faults;

import dev.chisel.testbed.FaultProxy;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisCluster;
import dev.chisel.testbed.RedisSentinel;
import dev.chisel.testbed.RedisServer;
import dev.chisel.testbed.RespConnection;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** A Redis deployment behind proxies, with the faults that are its own. */
interface Deployment extends AutoCloseable {
  /** The deployments. Each is set up so that Redis keeps what it acknowledged. */
  enum Kind {
    STANDALONE,
    SENTINEL,
    CLUSTER,
    REPLICATED_CLUSTER;

    Deployment start() {
      String[] durable = {"appendonly yes", "appendfsync always"};
      return switch (this) {
        case STANDALONE -> Standalone.of(RedisServer.with(durable));
        case SENTINEL -> new Sentinel(RedisSentinel.start(durable));
        case CLUSTER -> new Cluster(RedisCluster.startBehindProxies(durable));
        case REPLICATED_CLUSTER -> ReplicatedCluster.of(RedisCluster.startBehindProxies(durable));
      };
    }

    /** Whether each primary has a replica, for which the engines then wait. */
    boolean hasReplicas() {
      return this == SENTINEL || this == REPLICATED_CLUSTER;
    }

    List<Fault> faults() {
      return Stream.of(Fault.values())
          .filter(fault -> fault != Fault.FAIL_OVER || hasReplicas())
          .filter(fault -> fault != Fault.MOVE_SLOT || this == CLUSTER)
          .toList();
    }
  }

  String url();

  List<RedisServer> primaries();

  /** The proxies of the {@link #primaries}. */
  List<FaultProxy> proxies();

  /** Kills a server, and returns once the deployment is whole again. */
  default void killRedis(Random random) throws InterruptedException {
    RedisServer victim = primaries().get(random.nextInt(primaries().size()));
    victim.kill();
    Thread.sleep(random.nextInt(2_000));
    victim.restart();
  }

  /** Moves the data to another server, where the deployment has one. */
  default void relocate(Random random) throws InterruptedException {
    throw new UnsupportedOperationException("One server has nowhere to move its data");
  }

  @Override
  void close();

  /** One server. */
  record Standalone(RedisServer server, FaultProxy proxy) implements Deployment {
    static Standalone of(RedisServer server) {
      return new Standalone(server, FaultProxy.to(server));
    }

    @Override
    public String url() {
      return proxy.url();
    }

    @Override
    public List<RedisServer> primaries() {
      return List.of(server);
    }

    @Override
    public List<FaultProxy> proxies() {
      return List.of(proxy);
    }

    @Override
    public void close() {
      proxy.close();
      server.close();
    }
  }

  /** A primary and a replica, for which the engines wait. */
  record Sentinel(RedisSentinel group) implements Deployment {
    @Override
    public String url() {
      return group.url();
    }

    @Override
    public List<RedisServer> primaries() {
      return List.of(group.primary());
    }

    @Override
    public List<FaultProxy> proxies() {
      return List.of(group.proxyOf(group.primary()));
    }

    @Override
    public void killRedis(Random random) {
      RedisServer victim = group.primary();
      victim.kill();
      Poll.until("the Sentinel to promote the replica", () -> !group.primary().equals(victim));
      victim.restart();
      group.rejoin(victim);
    }

    /** The old primary goes on taking writes for a while, and then forgets them. */
    @Override
    public void relocate(Random random) throws InterruptedException {
      RedisServer former = group.failOver();
      Thread.sleep(random.nextInt(1_500));
      group.rejoin(former);
    }

    @Override
    public void close() {
      group.close();
    }
  }

  /** Three shards. */
  record Cluster(RedisCluster cluster) implements Deployment {
    @Override
    public String url() {
      return cluster.proxies().get(0).url();
    }

    @Override
    public List<RedisServer> primaries() {
      return cluster.nodes();
    }

    @Override
    public List<FaultProxy> proxies() {
      return cluster.proxies();
    }

    @Override
    public void killRedis(Random random) throws InterruptedException {
      Deployment.super.killRedis(random);
      cluster.awaitHealthy();
    }

    /** Moves the slot of one workflow, lingering while its keys are split between two nodes. */
    @Override
    public void relocate(Random random) throws InterruptedException {
      List<String> keys =
          cluster.nodes().stream()
              .map(node -> node.command("RANDOMKEY"))
              .filter(key -> !key.isNil())
              .map(RespConnection.Reply::text)
              .toList();
      RedisCluster.SlotMove move =
          cluster.beginMove(cluster.slotOf(keys.get(random.nextInt(1 << 20) % keys.size())));
      move.moveKeys(1 + random.nextInt(100));
      Thread.sleep(random.nextInt(1_000));
      move.finish();
    }

    @Override
    public void close() {
      cluster.close();
    }
  }

  /** Three shards with a replica each. */
  record ReplicatedCluster(RedisCluster cluster) implements Deployment {
    static ReplicatedCluster of(RedisCluster cluster) {
      cluster.nodes().forEach(cluster::addReplicaOf);
      // By default a replica that has not heard from its primary for a while may not replace it.
      cluster
          .nodes()
          .forEach(
              node -> {
                node.command("CONFIG", "SET", "cluster-replica-validity-factor", 0);
                node.command("CONFIG", "REWRITE");
              });
      cluster.awaitReplicas();
      return new ReplicatedCluster(cluster);
    }

    @Override
    public String url() {
      return cluster.proxies().get(0).url();
    }

    @Override
    public List<RedisServer> primaries() {
      return cluster.primaries();
    }

    @Override
    public List<FaultProxy> proxies() {
      return primaries().stream().map(cluster::proxyOf).toList();
    }

    @Override
    public void killRedis(Random random) {
      RedisServer victim = anyPrimary(random);
      RedisServer replica = cluster.replicaOf(victim);
      victim.kill();
      cluster.awaitPromotionOf(replica);
      victim.restart();
      cluster.awaitReplicas();
    }

    /** The primary is not asked, so it forgets the writes that its replica had not received. */
    @Override
    public void relocate(Random random) {
      RedisServer replica = cluster.replicaOf(anyPrimary(random));
      replica.command("CLUSTER", "FAILOVER", "TAKEOVER");
      cluster.awaitPromotionOf(replica);
      cluster.awaitReplicas();
    }

    @Override
    public void close() {
      cluster.close();
    }

    private RedisServer anyPrimary(Random random) {
      List<RedisServer> primaries = primaries();
      return primaries.get(random.nextInt(primaries.size()));
    }
  }
}
