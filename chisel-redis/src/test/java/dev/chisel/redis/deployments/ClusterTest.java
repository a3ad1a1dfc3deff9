package dev.chisel.redis.deployments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisCluster;
import dev.chisel.testbed.RedisServer;
import io.lettuce.core.RedisClient;
import io.lettuce.core.cluster.RedisClusterClient;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class ClusterTest {
  @AutoClose private final RedisCluster cluster = RedisCluster.start();

  @Test
  void aUrlThatNamesSomeNodesIsRecognisedThoughOneIsDown() throws Exception {
    try (RedisServer gone = RedisServer.with()) {
      gone.kill();

      Tour.take(RedisStore.of(gone.url() + ",127.0.0.1:" + cluster.nodes().get(1).port()));
    }

    assertThat(cluster.nodes()).filteredOn(node -> !node.keys().isEmpty()).hasSizeGreaterThan(1);
    assertThat(Tour.failureToStart(RedisStore.of(cluster.url() + "/1")))
        .hasMessageContaining("cluster mode");
    try (RedisClient client = RedisClient.create(cluster.url())) {
      assertThat(Tour.failureToStart(RedisStore.of(client)))
          .hasMessageContaining("RedisClusterClient");
    }
  }

  @Test
  void theApplicationsClientLendsItsCredentialsAndIsLeftOpen() throws Exception {
    cluster.nodes().forEach(node -> node.command("CONFIG", "SET", "requirepass", "secret"));
    try (RedisClusterClient client =
        RedisClusterClient.create(cluster.url().replace("//", "//secret@"))) {
      Tour.take(RedisStore.of(client));

      assertThat(client.connect().sync().set("mine", "too")).isEqualTo("OK");
    }
  }

  @Test
  void aParentGetsTheResultOfAChildOnAnotherShardWhileItsOwnSlotMoves() throws Exception {
    try (Engine engine = Tour.engine(RedisStore.of(cluster.url()))) {
      RunHandle<String> parent = engine.trigger(Tour.ERRAND, 21);
      int parentSlot = slotOf(parent);
      int childSlot = slotOf(engine.trigger(Tour.DOUBLE, 0));
      engine.signal(parent.id(), Tour.GO, "far");
      engine.start();

      do {
        RedisCluster.SlotMove move = cluster.beginMove(parentSlot);
        assertThat(move.moveKeys(2)).isTrue();
        move.finish();
      } while (cluster.ownerOf(parentSlot).equals(cluster.ownerOf(childSlot)));

      assertThat(parent.result(Tour.PATIENCE)).isEqualTo("far 42");
      assertThat(engine.trigger(Tour.DOUBLE, 2).result(Tour.PATIENCE)).isEqualTo(4);
      RunHandle<String> second = engine.trigger(Tour.ERRAND, 4);
      engine.signal(second.id(), Tour.GO, "apart");
      assertThat(second.result(Tour.PATIENCE)).isEqualTo("apart 8");
    }
  }

  @Test
  void aNewEngineTriggersWhileTheCatalogsSlotMovesAndItsWorkflowIsListedAfterwards() {
    RedisCluster.SlotMove move = cluster.beginMove(cluster.slotOf("{catalog}"));
    try (Engine engine = Engine.builder(RedisStore.of(cluster.url())).build()) {
      engine.trigger(Tour.DOUBLE, 1);
      assertThat(engine.stats(Tour.DOUBLE.id()).count(RunStatus.QUEUED)).isOne();
      assertThat(engine.health().problem()).isEmpty();

      move.finish();

      Poll.until("the workflow to be listed", () -> engine.listWorkflows().size() == 1);
    }
  }

  @Test
  void anyOneShardThatTakesNoWritesMakesTheEngineUnhealthy() {
    try (Engine engine = Engine.builder(RedisStore.of(cluster.url())).build()) {
      for (RedisServer node : cluster.nodes()) {
        node.command("CONFIG", "SET", "min-replicas-to-write", 1);
        assertThat(engine.health().problem().orElseThrow())
            .contains("NOREPLICAS", ":" + node.port());
        node.command("CONFIG", "SET", "min-replicas-to-write", 0);
      }
      assertThat(engine.health().isHealthy()).isTrue();
    }
  }

  private int slotOf(RunHandle<?> run) {
    String scope = run.id().substring(0, run.id().indexOf('-'));
    return cluster.slotOf(
        cluster.nodes().stream()
            .flatMap(node -> node.keys().stream())
            .filter(key -> key.contains(scope))
            .findFirst()
            .orElseThrow());
  }
}
