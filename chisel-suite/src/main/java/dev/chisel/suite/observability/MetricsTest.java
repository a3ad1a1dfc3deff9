package dev.chisel.suite.observability;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.metrics.ChiselMetrics;
import dev.chisel.suite.Backend;
import dev.chisel.suite.StoreUnderTest;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class MetricsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Workflow<String, Void> REMOTE = defineWorkflow("far", String.class).remote();

  private final Backend backend = StoreUnderTest.CURRENT.inRealTime();
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  @Test
  void runsStepsAndRetriesAreCountedByOutcome() {
    AtomicInteger passes = new AtomicInteger();
    Workflow<String, Void> pay =
        defineWorkflow("pay", String.class)
            .retry(Retry.fixed(2, Duration.ofMillis(1)))
            .handler(
                (ctx, fate) -> {
                  ctx.step(
                      "charge",
                      () -> {
                        if (fate.equals("fail")) {
                          throw new FatalException("declined");
                        } else if (ctx.currentStep().attempt() < 3) {
                          throw new IllegalStateException("busy");
                        }
                      });
                  ctx.sleep("settle", Duration.ofMillis(300));
                  if (passes.incrementAndGet() == 1) {
                    throw new IllegalStateException("once");
                  }
                });
    try (Engine engine = measured(builder().register(pay))) {
      assertThat(Scrape.of(registry).sum("chisel_runs_total", "outcome=failed")).isZero();
      engine.trigger(pay, "succeed");
      engine.trigger(pay, "fail");
      engine.cancelRun(engine.trigger(pay, "cancel").id());
      engine.start();

      eventually(
          now -> {
            assertThat(now.samples("chisel_runs_total", "workflow=pay"))
                .hasSize(3)
                .allMatch(sample -> sample.endsWith(" 1.0"));
            assertThat(now.sum("chisel_run_duration_seconds_count")).isEqualTo(2);
            assertThat(now.sum("chisel_run_duration_seconds_sum", "outcome=completed"))
                .isGreaterThanOrEqualTo(0.3);
            assertThat(now.sum("chisel_queue_wait_seconds_count")).isEqualTo(2);
            String steps = "chisel_step_duration_seconds_count";
            assertThat(now.sum(steps, "step=charge", "outcome=completed")).isEqualTo(1);
            assertThat(now.sum(steps, "step=charge", "outcome=retried")).isEqualTo(2);
            assertThat(now.sum(steps, "step=charge", "outcome=failed")).isEqualTo(1);
            assertThat(now.sum("chisel_retries_total", "kind=step")).isEqualTo(2);
            assertThat(now.sum("chisel_retries_total", "kind=handler")).isEqualTo(1);
          });
    }
  }

  @Test
  void gaugesShowTheQueueAndSlotsOfAWorkflowThatWasRegisteredLater() {
    CountDownLatch release = new CountDownLatch(1);
    Workflow<Integer, Void> held =
        defineWorkflow("held", Integer.class)
            .concurrency(2)
            .handler((ctx, n) -> ctx.step("hold", () -> release.await()));
    try (Engine engine = measured(builder())) {
      engine.start();
      engine.register(held);
      for (int n = 0; n < 5; n++) {
        engine.trigger(held, n);
      }
      engine.trigger(Trigger.of(held, 5).delay(Duration.ofDays(1)));
      eventually(now -> assertThat(now.sum("chisel_slots_used", "workflow=held")).isEqualTo(2));
      engine.pause("held");

      eventually(
          now -> {
            assertThat(now.sum("chisel_slots_max")).isEqualTo(2);
            assertThat(now.sum("chisel_queue_depth")).isEqualTo(3);
            assertThat(now.sum("chisel_queue_age_seconds")).isPositive();
            assertThat(now.sum("chisel_queue_paused")).isEqualTo(1);
            assertThat(now.sum("chisel_runs_active", "status=running")).isEqualTo(2);
            assertThat(now.sum("chisel_runs_active", "status=waiting")).isEqualTo(1);
          });
      release.countDown();
      engine.resume("held");
      eventually(
          now -> {
            assertThat(now.sum("chisel_slots_used")).isZero();
            assertThat(now.sum("chisel_queue_depth")).isZero();
            assertThat(now.sum("chisel_queue_age_seconds")).isZero();
          });
    }
  }

  @Test
  void stepNamesFromALoopMakeABoundedNumberOfSeries() {
    Workflow<Integer, Void> loop =
        defineWorkflow("a \"loop\"", Integer.class)
            .handler(
                (ctx, count) -> {
                  for (int i = 0; i < count; i++) {
                    ctx.step("item-" + i, () -> {});
                    ctx.step("s3 " + new UUID(i, i), () -> {});
                    ctx.step("user" + i, () -> {});
                  }
                });
    try (Engine engine = measured(builder().register(loop))) {
      engine.start();
      engine.trigger(loop, 100);

      eventually(
          now -> {
            String steps = "chisel_step_duration_seconds_count";
            assertThat(now.sum(steps, "workflow=a \\\"loop\\\"")).isEqualTo(300);
            assertThat(now.samples(steps)).hasSize(51);
            assertThat(now.sum(steps, "step=item-#")).isEqualTo(100);
            assertThat(now.sum(steps, "step=s3 #")).isEqualTo(100);
            assertThat(now.sum(steps, "step=(other)")).isEqualTo(52);
          });
    }
  }

  @Test
  void bindingTwiceCountsOnceAndClosingRemovesTheGauges() {
    try (Engine engine = builder().register(REMOTE).build()) {
      ChiselMetrics metrics = new ChiselMetrics(engine, Tags.of("engine", "billing"));
      metrics.bindTo(registry);
      metrics.bindTo(registry);
      engine.cancelRun(engine.trigger(REMOTE, "one").id());
      eventually(now -> assertThat(now.samples("chisel_queue_depth", "engine=billing")).hasSize(1));
      eventually(now -> assertThat(now.sum("chisel_runs_total", "engine=billing")).isEqualTo(1));

      metrics.close();

      assertThat(Scrape.of(registry).samples("chisel_queue_depth")).isEmpty();
      assertThat(Scrape.of(registry).sum("chisel_runs_total")).isEqualTo(1);
      assertThatIllegalStateException().isThrownBy(() -> metrics.bindTo(registry));
    }
  }

  @Test
  void theQueueOfAClosedEngineIsUnknown() {
    measured(builder().register(REMOTE)).close();

    assertThat(Scrape.of(registry).sum("chisel_queue_depth")).isNaN();
  }

  private Engine.Builder builder() {
    return Engine.builder(backend.provider()).shutdownGrace(Duration.ZERO);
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
