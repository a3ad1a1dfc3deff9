package dev.chisel.metrics;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.Engine;
import dev.chisel.MemoryStore;
import dev.chisel.Workflow;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RegistryTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Workflow<Void, Void> JOB =
      defineWorkflow("job", Void.class).handler((ctx, none) -> {});

  private final SimpleMeterRegistry registry = new SimpleMeterRegistry();
  @AutoClose private final Engine first = withQueuedRuns(1);
  @AutoClose private final Engine second = withQueuedRuns(2);

  private static Engine withQueuedRuns(int count) {
    Engine engine = Engine.builder(MemoryStore.create()).register(JOB).build();
    for (int i = 0; i < count; i++) {
      engine.trigger(JOB, null);
    }
    return engine;
  }

  private ChiselMetrics bound(Engine engine) {
    ChiselMetrics metrics = new ChiselMetrics(engine);
    metrics.bindTo(registry);
    return metrics;
  }

  private double depth() {
    Gauge gauge = registry.find("chisel.queue.depth").gauge();
    return gauge == null ? -1 : gauge.value();
  }

  @Test
  void gaugesFollowTheEngineThatReplacesAClosedOne() {
    bound(first);
    first.close();

    bound(second);

    assertThat(depth()).isEqualTo(2);
  }

  @Test
  void closingTheOldMetricsLeavesTheNewEnginesGauges() {
    ChiselMetrics old = bound(first);
    ChiselMetrics current = bound(second);

    old.close();
    assertThat(depth()).isEqualTo(2);

    current.close();
    assertThat(registry.getMeters()).noneMatch(Gauge.class::isInstance);
  }

  @Test
  void theOldEngineGetsItsGaugesBackWhenTheNewOneIsWithdrawn() {
    bound(first);

    bound(second).close();

    await().atMost(PATIENCE).until(() -> depth() == 1);
  }

  @Test
  void aRegistryThatBlocksHoldsUpNoCallToTheStore() throws Exception {
    CompletableFuture<Void> blocked = new CompletableFuture<>();
    CompletableFuture<Void> release = new CompletableFuture<>();
    registry
        .config()
        .onMeterAdded(
            meter -> {
              if (meter.getId().getName().equals("chisel.store.latency")) {
                blocked.complete(null);
                release.completeOnTimeout(null, 60, TimeUnit.SECONDS).join();
              }
            });
    bound(first);

    first.start();
    first.trigger(JOB, null).result(PATIENCE);
    blocked.join();

    assertThat(release.complete(null)).as("the registry was blocked all along").isTrue();
    await()
        .atMost(PATIENCE)
        .until(() -> registry.find("chisel.store.latency").tag("call", "finish").timer() != null);
  }
}
