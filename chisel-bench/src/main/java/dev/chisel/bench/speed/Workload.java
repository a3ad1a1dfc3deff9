package dev.chisel.bench.speed;

import static dev.chisel.Workflow.defineWorkflow;

import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.RunStatus;
import dev.chisel.Subscription;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.event.WorkflowCompleted;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.Ports;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The reference workload, through the public API with every default in force: a run takes a
 * 100-byte record, and checkpoints a 100-byte result at each step. The last 10,000 are retained.
 */
final class Workload implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(5);

  private static final int BATCH = 500;
  private static final int SLEEPER = -1;
  static final String PAD = "x".repeat(80);

  final Engine engine;
  private final Workflow<Item, Done> workflow;

  record Item(int n, String pad) {}

  record Done(boolean ok) {}

  /** Builds an engine, and leaves it to the caller to start. */
  Workload(long port, int steps, int concurrency, int keys) {
    List<String> names = IntStream.range(0, steps).mapToObj(step -> "s" + step).toList();
    WorkflowDefinition<Item> definition =
        defineWorkflow("bench", Item.class).concurrency(concurrency);
    workflow =
        (keys == 0
                ? definition
                : definition.key(item -> "k" + item.n() % keys).concurrencyPerKey(1))
            .handler(
                Done.class,
                (ctx, item) -> {
                  for (int step = 0; step < steps; step++) {
                    checkpoint(ctx, names.get(step), step);
                    if (item.n() == SLEEPER) {
                      ctx.sleep("rest", Duration.ofDays(30));
                    }
                  }
                  return new Done(true);
                });
    engine = engineOn(port).register(workflow).build();
  }

  static Engine.Builder engineOn(long port) {
    return Engine.builder(RedisStore.of("redis://" + Ports.HOST + ":" + port));
  }

  static void checkpoint(Context ctx, String name, int n) {
    ctx.step(name, Item.class, () -> new Item(n, PAD));
  }

  void enqueue(int runs) {
    enqueue(runs, n -> new Item(n, PAD));
  }

  private void enqueue(int runs, IntFunction<Item> items) {
    for (int first = 0; first < runs; first += BATCH) {
      engine.triggerBatch(
          IntStream.range(first, Math.min(runs, first + BATCH))
              .mapToObj(n -> Trigger.of(workflow, items.apply(n)))
              .toList());
    }
  }

  /** Starts the engine too, so that a backlog is not worked off before the clock runs. */
  double throughput(int runs) throws InterruptedException {
    CountDownLatch left = new CountDownLatch(runs);
    try (Subscription counting = engine.on(WorkflowCompleted.class, event -> left.countDown())) {
      long began = System.nanoTime();
      engine.start();
      enqueue(runs);
      if (!left.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        throw new IllegalStateException(left.getCount() + " runs did not complete");
      }
      return runs * 1e9 / (System.nanoTime() - began);
    }
  }

  /** Returns once that many runs have done one step and are asleep. */
  void park(int runs) {
    enqueue(runs, n -> new Item(SLEEPER, PAD));
    dev.chisel.testbed.Poll.until(
        "the runs to sleep",
        PATIENCE,
        () -> engine.stats(workflow.id()).count(RunStatus.WAITING) == runs);
  }

  @Override
  public void close() {
    engine.close();
  }
}
