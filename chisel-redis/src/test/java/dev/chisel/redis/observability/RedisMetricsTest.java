package dev.chisel.redis.observability;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.Engine;
import dev.chisel.Workflow;
import dev.chisel.metrics.ChiselMetrics;
import dev.chisel.redis.RedisStore;
import dev.chisel.suite.observability.Scrape;
import dev.chisel.testbed.FaultProxy;
import dev.chisel.testbed.RedisServer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class RedisMetricsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Workflow<String, Void> REMOTE = defineWorkflow("far", String.class).remote();

  @AutoClose private static final RedisServer REDIS = RedisServer.start();

  private final String prefix = "metrics-" + UUID.randomUUID();
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  @Test
  void theCallsOfAWorkerAreTimed() {
    Workflow<String, Void> idle = defineWorkflow("idle", String.class).handler((ctx, in) -> {});
    try (Engine engine = measured(builder(REDIS.url()).register(idle))) {
      engine.start();
      engine.trigger(idle, "one");

      eventually(
          now ->
              assertThat(now.sum("chisel_store_latency_seconds_count", "call=work")).isPositive());
    }
  }

  @Test
  void scrapesInARowShareOneReadingOfTheStore() {
    try (Engine engine = measured(builder(REDIS.url()).register(REMOTE))) {
      engine.trigger(REMOTE, "one");
      long began = System.nanoTime();
      eventually(now -> assertThat(now.sum("chisel_queue_depth")).isEqualTo(1));
      for (int i = 0; i < 50; i++) {
        registry.scrape();
      }

      Scrape last = Scrape.of(registry);
      long periods = 1 + Duration.ofNanos(System.nanoTime() - began).toSeconds() / 2;
      int readsOfTheTrigger = 2;
      assertThat(last.sum("chisel_store_latency_seconds_count", "call=read"))
          .isBetween(1.0, (double) periods + readsOfTheTrigger);
      assertThat(last.samples("chisel_slots_max")).isEmpty();
    }
  }

  @Test
  void aSilentStoreHoldsUpNoScrapeAndShowsAsErrorsAndUnknownGauges() {
    try (FaultProxy proxy = FaultProxy.to(REDIS);
        Engine engine = measured(builder(proxy.url()).register(REMOTE))) {
      engine.trigger(REMOTE, "one");
      proxy.blackhole();

      // The store has not given up on this first question yet, so the scrape did not wait for it.
      assertThat(Scrape.of(registry).sum("chisel_queue_depth")).isNaN();
      assertThat(Scrape.of(registry).sum("chisel_store_errors_total")).isZero();
      eventually(now -> assertThat(now.sum("chisel_store_errors_total")).isPositive());
      proxy.restore();
      eventually(now -> assertThat(now.sum("chisel_queue_depth")).isEqualTo(1));
    }
  }

  @Test
  void aLeaseThatMovesIsCountedByBothWorkers() throws Exception {
    CountDownLatch entered = new CountDownLatch(1);
    CountDownLatch never = new CountDownLatch(1);
    Workflow<String, Void> work =
        defineWorkflow("work", String.class)
            .handler(
                (ctx, input) ->
                    ctx.step(
                        "once",
                        () -> {
                          if (entered.getCount() == 1) {
                            entered.countDown();
                            never.await();
                          }
                        }));
    try (FaultProxy proxy = FaultProxy.to(REDIS);
        Engine cutOff = measured(builder(proxy.url()).lease(Duration.ofSeconds(1)).register(work));
        Engine other = builder(REDIS.url()).register(work).build()) {
      PrometheusMeterRegistry ofOther = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
      new ChiselMetrics(other).bindTo(ofOther);
      cutOff.start();
      String runId = other.trigger(work, "").id();
      entered.await();
      proxy.blackhole();
      other.start();
      other.handle(work, runId).result(PATIENCE);
      proxy.restore();

      eventually(now -> assertThat(now.sum("chisel_leases_lost_total")).isEqualTo(1));
      await()
          .atMost(PATIENCE)
          .until(() -> Scrape.of(ofOther).sum("chisel_leases_recovered_total") == 1);
      assertThat(Scrape.of(ofOther).sum("chisel_leases_lost_total")).isZero();
    }
  }

  private Engine.Builder builder(String url) {
    return Engine.builder(RedisStore.of(url).prefix(prefix)).shutdownGrace(Duration.ZERO);
  }

  private Engine measured(Engine.Builder builder) {
    Engine engine = builder.build();
    new ChiselMetrics(engine).bindTo(registry);
    return engine;
  }

  private void eventually(Consumer<Scrape> check) {
    await().atMost(PATIENCE).untilAsserted(() -> check.accept(Scrape.of(registry)));
  }
}
