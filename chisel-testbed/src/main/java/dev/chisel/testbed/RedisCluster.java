package dev.chisel.testbed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A Redis Cluster of three primaries, which share the slots evenly. */
public final class RedisCluster implements AutoCloseable {
  private static final int SLOTS = 16_384;
  private static final int SHARDS = 3;

  private final List<RedisServer> nodes = new CopyOnWriteArrayList<>();
  private final List<String> config = new ArrayList<>();

  private final List<FaultProxy> proxies = new ArrayList<>();

  private final boolean proxied;

  private RedisCluster(boolean proxied, String... more) {
    this.proxied = proxied;
    config.addAll(List.of("cluster-enabled yes", "cluster-node-timeout 2000"));
    config.addAll(List.of(more));
    for (int shard = 0; shard < SHARDS; shard++) {
      RedisServer node = RedisServer.with(config.toArray(String[]::new));
      Stream<Integer> slots =
          IntStream.range(SLOTS * shard / SHARDS, SLOTS * (shard + 1) / SHARDS).boxed();
      node.command(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots).toArray());
      node.command("CLUSTER", "SET-CONFIG-EPOCH", shard + 1);
      announceProxy(node);
      join(node);
    }
    awaitHealthy();
  }

  /** Starts the Cluster, with more lines of redis.conf for each node. */
  public static RedisCluster start(String... config) {
    return new RedisCluster(false, config);
  }

  /** Like {@link #start}, but each node tells clients the port of its proxy. */
  public static RedisCluster startBehindProxies(String... config) {
    return new RedisCluster(true, config);
  }

  /** The proxies in the order of {@link #nodes}; empty unless started behind proxies. */
  public List<FaultProxy> proxies() {
    return List.copyOf(proxies);
  }

  /** The URL of the first node. */
  public String url() {
    return nodes.get(0).url();
  }

  public List<RedisServer> nodes() {
    return List.copyOf(nodes);
  }

  public int slotOf(String key) {
    return (int) anyLiveNode().command("CLUSTER", "KEYSLOT", key).number();
  }

  /** The primary that serves {@code slot}. */
  public RedisServer ownerOf(int slot) {
    for (RespConnection.Reply range : anyLiveNode().command("CLUSTER", "SLOTS").items()) {
      if (range.items().get(0).number() <= slot && slot <= range.items().get(1).number()) {
        String id = range.items().get(2).items().get(2).text();
        return nodes.stream()
            .filter(node -> node.isReady() && id(node).equals(id))
            .findFirst()
            .orElseThrow();
      }
    }
    throw new IllegalStateException("No node serves slot " + slot);
  }

  /** Starts a replica of {@code primary} and waits until it could take over. */
  public RedisServer addReplicaOf(RedisServer primary) {
    RedisServer replica = RedisServer.with(config.toArray(String[]::new));
    announceProxy(replica);
    join(replica);
    String primaryId = id(primary);
    Poll.until("the new node to meet its primary", () -> view(replica).contains(primaryId));
    replica.command("CLUSTER", "REPLICATE", primaryId);
    Poll.until("the replica to catch up", () -> replica.info("master_link_status").equals("up"));
    Poll.until(
        "every node to know of the replica",
        () -> nodes.stream().allMatch(node -> view(node).contains("slave " + primaryId)));
    return replica;
  }

  /** The nodes that say that they are primaries. Every node must be running. */
  public List<RedisServer> primaries() {
    return nodes.stream().filter(RedisCluster::isPrimary).toList();
  }

  public FaultProxy proxyOf(RedisServer node) {
    return proxies.get(nodes.indexOf(node));
  }

  /** The replica of a primary that has one. Every node must be running. */
  public RedisServer replicaOf(RedisServer primary) {
    String following = "myself,slave " + id(primary);
    return nodes.stream().filter(node -> view(node).contains(following)).findFirst().orElseThrow();
  }

  /** Waits until a replica has taken its primary's place. */
  public void awaitPromotionOf(RedisServer replica) {
    Poll.until("the replica to be promoted", () -> isPrimary(replica));
  }

  /** Waits until each shard has one primary, and every other node is a replica that is in step. */
  public void awaitReplicas() {
    Poll.until(
        "every replica to catch up",
        () ->
            nodes.stream().filter(node -> node.info("master_link_status").equals("up")).count()
                == nodes.size() - SHARDS);
    Poll.until(
        "every node to know the others' roles",
        () -> nodes.stream().map(RedisCluster::rolesKnownTo).distinct().count() == 1);
    awaitHealthy();
  }

  /** Marks a slot as moving from its owner to another primary. No key has moved yet. */
  public SlotMove beginMove(int slot) {
    RedisServer from = ownerOf(slot);
    return new SlotMove(slot, from, nodes.get((nodes.indexOf(from) + 1) % SHARDS));
  }

  /** Waits until every node says that the Cluster works. */
  public void awaitHealthy() {
    Poll.until(
        "the Cluster to be healthy",
        () ->
            nodes.stream()
                .allMatch(
                    node -> node.command("CLUSTER", "INFO").text().contains("cluster_state:ok")));
  }

  @Override
  public void close() {
    proxies.forEach(FaultProxy::close);
    nodes.forEach(RedisServer::close);
  }

  private void announceProxy(RedisServer node) {
    if (proxied) {
      FaultProxy proxy = FaultProxy.to(node);
      proxies.add(proxy);
      node.command("CONFIG", "SET", "cluster-announce-port", proxy.port());
      node.command(
          "CONFIG", "SET", "cluster-announce-bus-port", node.port() + Ports.CLUSTER_BUS_OFFSET);
      node.command("CONFIG", "REWRITE");
    }
  }

  private static boolean isPrimary(RedisServer node) {
    return node.info("role").equals("master");
  }

  /** Each node's id, flags and primary. */
  private static List<String> rolesKnownTo(RedisServer node) {
    return view(node)
        .lines()
        .map(line -> line.split(" ", -1))
        .map(fields -> fields[0] + fields[2].replace("myself,", "") + fields[3])
        .sorted()
        .toList();
  }

  private void join(RedisServer node) {
    nodes.forEach(other -> node.command("CLUSTER", "MEET", Ports.HOST, other.port()));
    nodes.add(node);
  }

  private RedisServer anyLiveNode() {
    return nodes.stream().filter(RedisServer::isReady).findFirst().orElseThrow();
  }

  private static String view(RedisServer node) {
    return node.command("CLUSTER", "NODES").text();
  }

  private static String id(RedisServer node) {
    return node.command("CLUSTER", "MYID").text();
  }

  /** One slot on its way between two primaries, by the steps that resharding takes. */
  public final class SlotMove {
    private final int slot;
    private final RedisServer from;
    private final RedisServer to;

    private SlotMove(int slot, RedisServer from, RedisServer to) {
      this.slot = slot;
      this.from = from;
      this.to = to;
      to.command("CLUSTER", "SETSLOT", slot, "IMPORTING", id(from));
      from.command("CLUSTER", "SETSLOT", slot, "MIGRATING", id(to));
    }

    /** Moves up to {@code most} keys, and says whether there were any. */
    public boolean moveKeys(int most) {
      List<Object> migrate =
          new ArrayList<>(List.of("MIGRATE", Ports.HOST, to.port(), "", 0, 30_000, "KEYS"));
      List<RespConnection.Reply> keys =
          from.command("CLUSTER", "GETKEYSINSLOT", slot, most).items();
      keys.forEach(key -> migrate.add(requireNonNull(key.bytes())));
      if (!keys.isEmpty()) {
        from.command(migrate.toArray());
      }
      return !keys.isEmpty();
    }

    /** Moves the remaining keys and hands the slot over. */
    public void finish() {
      boolean more = true;
      while (more) {
        more = moveKeys(500);
      }
      String owner = id(to);
      Stream.concat(Stream.of(to, from), nodes.stream().limit(SHARDS))
          .distinct()
          .forEach(node -> node.command("CLUSTER", "SETSLOT", slot, "NODE", owner));
    }
  }
}
