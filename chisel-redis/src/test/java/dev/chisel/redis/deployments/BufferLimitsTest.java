package dev.chisel.redis.deployments;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.StoreException;
import dev.chisel.Workflow;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisServer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Redis enforces the limits of its buffers by closing the connection, without a word. */
class BufferLimitsTest {
  private final AtomicInteger steps = new AtomicInteger();

  /** Stores as many large results as its input says, is resumed, and returns the last. */
  private final Workflow<Integer, String> hoard =
      defineWorkflow("hoard", Integer.class)
          .handler(
              String.class,
              (ctx, count) -> {
                String last = "";
                for (int i = 0; i < count; i++) {
                  last =
                      ctx.step(
                          "load " + i,
                          String.class,
                          () -> steps.incrementAndGet() + "x".repeat(2 << 20));
                }
                ctx.sleep("nap", Duration.ofMillis(300));
                return last;
              });

  @AutoClose private final RedisServer redis = RedisServer.with();

  @AutoClose
  private final Engine engine = Engine.builder(RedisStore.of(redis.url())).register(hoard).build();

  @ParameterizedTest
  @CsvSource({"4194304, false", "1048576, true", "100000, true"})
  void aLargeRunAndItsNeighbourCompleteUnderAnyOutputLimit(int limit, boolean isBelowOneValue)
      throws Exception {
    redis.command("CONFIG", "SET", "client-output-buffer-limit", "normal " + limit + " 0 0");
    engine.start();

    RunHandle<String> large = engine.trigger(hoard, 5);
    RunHandle<String> neighbour = engine.trigger(hoard, 0);

    assertThat(large.result(Tour.PATIENCE).equals(5 + "x".repeat(2 << 20))).isTrue();
    assertThat(neighbour.result(Tour.PATIENCE)).isEmpty();
    assertThat(engine.getRun(large.id()).orElseThrow().steps()).hasSize(6);
    assertThat(steps).hasValue(5);
    assertThat(
            redis.process().output().stream()
                .anyMatch(line -> line.contains("output buffer limits")))
        .isEqualTo(isBelowOneValue);
  }

  @ParameterizedTest
  @ValueSource(strings = {"proto-max-bulk-len", "client-query-buffer-limit"})
  void aCheckpointThatRedisWillNotReadHoldsUpNoOtherRun(String limit) throws Exception {
    redis.command("CONFIG", "SET", limit, 1 << 20);
    engine.start();
    engine.trigger(hoard, 1);
    Poll.until("the large step to run", () -> steps.get() > 0);

    assertThat(engine.trigger(hoard, 0).result(Tour.PATIENCE)).isEmpty();
  }

  @Test
  void aTriggerThatRedisWillNotReadFailsNamingTheSettings() {
    redis.command("CONFIG", "SET", "client-query-buffer-limit", 1 << 20);
    Workflow<String, Void> upload =
        defineWorkflow("upload", String.class).handler((ctx, text) -> {});

    assertThatThrownBy(() -> engine.trigger(upload, "x".repeat(2 << 20)))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("client-query-buffer-limit");
  }
}
