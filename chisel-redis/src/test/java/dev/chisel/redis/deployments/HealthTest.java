package dev.chisel.redis.deployments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Health;
import dev.chisel.RunHandle;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisServer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What an engine can still say and read while Redis answers but takes no writes. */
class HealthTest {
  @AutoClose private final RedisServer redis = RedisServer.with();
  @AutoClose private final Engine engine = Engine.builder(RedisStore.of(redis.url())).build();

  @Test
  void aServerThatRefusesEveryWriteIsUnhealthyBeforeAnyCallHasFailed() {
    redis.command("CONFIG", "SET", "min-replicas-to-write", 1);
    assertThat(engine.health().problem().orElseThrow()).contains("NOREPLICAS");

    redis.command("CONFIG", "SET", "min-replicas-to-write", 0);
    assertThat(engine.health().isHealthy()).isTrue();
    assertThat(redis.keys()).isEmpty();
  }

  @Test
  void aFullServerIsReportedToAUserWithoutInfo() {
    redis.command("CONFIG", "SET", "maxmemory", 1);
    redis.command("ACL", "SETUSER", "default", "-info");

    assertThat(engine.health().warnings()).singleElement().asString().contains("maxmemory");
  }

  @Test
  void onlyAPolicyThatEvictsKeysWithoutAnExpiryIsSaidToEvictRuns() {
    redis.command("CONFIG", "SET", "maxmemory-policy", "allkeys-lru");
    assertThat(engine.health().warnings()).singleElement().asString().contains("may evict runs");

    redis.command("CONFIG", "SET", "maxmemory-policy", "volatile-lru");
    assertThat(engine.health().warnings())
        .singleElement()
        .asString()
        .contains("volatile-lru", "Runs have no expiry", "noeviction")
        .doesNotContain("evict runs");
  }

  @Test
  void readsAndHealthAreAnsweredWhileAWriteWaitsForAReplica() {
    RunHandle<Integer> run = engine.trigger(Tour.DOUBLE, 1);
    try (Engine careful =
        Engine.builder(RedisStore.of(redis.url()).waitForReplicas(1, Duration.ofMinutes(1)))
            .build()) {
      CompletableFuture<?> write = careful.triggerAsync(Tour.DOUBLE, 2);
      Poll.until("a WAIT to block", () -> redis.info("blocked_clients").equals("1"));

      assertThat(careful.getRun(run.id())).isPresent();
      Health health = careful.health();

      assertThat(health.warnings()).singleElement().asString().contains("too few replicas");
      assertThat(redis.info("cmdstat_wait")).doesNotStartWith("calls=2");
      assertThat(write).isNotCompleted();
      try (RedisServer replica = RedisServer.with("replicaof 127.0.0.1 " + redis.port())) {
        Poll.until(
            "the replica to catch up", () -> replica.info("master_link_status").equals("up"));
        Poll.until("the warning to end", () -> careful.health().warnings().isEmpty());
      }
    }
  }
}
