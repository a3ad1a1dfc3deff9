package dev.chisel.redis.deployments;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Retention;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.Schedule;
import dev.chisel.Signal;
import dev.chisel.Store;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Workflows that use every feature between them, and a ledger of what their steps did. */
final class Shop {
  private static final Signal<Integer> APPROVAL = Signal.of("approval", Integer.class);

  /** Too large for a run's record, so that it goes into the run's parts. */
  private static final String BULK = "x".repeat(5_000);

  /** How often each effect happened. */
  final Map<String, Integer> ledger = new ConcurrentHashMap<>();

  final Workflow<Integer, Integer> parcel =
      defineWorkflow("shop/parcel", Integer.class)
          .concurrency(20)
          .handler(
              Integer.class,
              (ctx, n) -> {
                effect(ctx, "pack", n);
                return n;
              });

  final Workflow<Integer, String> order =
      defineWorkflow("shop/order", Integer.class)
          .key(n -> "customer " + n % 7)
          .concurrencyPerKey(3)
          .rateLimit(50, ofMillis(100))
          .rateLimitPerKey(10, ofMillis(100))
          .globalConcurrency(40)
          .concurrency(20)
          .handler(
              String.class,
              (ctx, n) -> {
                effect(ctx, "reserve", n);
                ctx.logger().info("Reserved");
                String invoice =
                    ctx.step("invoice", String.class, () -> count("invoice " + n) + BULK);
                int packed = ctx.await(ctx.trigger("parcel", parcel, n));
                int approved = ctx.awaitSignal("approval", APPROVAL, Tour.PATIENCE).orElseThrow();
                effect(ctx, "ship", n);
                return packed + " " + approved + " " + invoice;
              });

  final Workflow<Integer, Void> saga =
      defineWorkflow("shop/saga", Integer.class)
          .concurrency(20)
          .handler(
              (ctx, n) -> {
                effect(ctx, "charge", n);
                ctx.compensate("refund", () -> count("refund " + n));
                ctx.sleep("cool off", ofMillis(110));
                throw new FatalException("Out of stock");
              });

  final Workflow<Integer, Void> digest =
      defineWorkflow("shop/digest", Integer.class)
          .digest(ofMillis(100), 5)
          .handler((ctx, items) -> ctx.step("mail", () -> items.forEach(n -> count("mail " + n))));

  final Workflow<Integer, Void> brief =
      defineWorkflow("shop/brief", Integer.class)
          .retention(Retention.defaults().completed(ofMillis(200), 3))
          .handler(
              (ctx, n) -> {
                ctx.logger().info("Passing through");
                effect(ctx, "ping", n);
              });

  final Workflow<Integer, Void> sweep =
      defineWorkflow("shop/sweep", Integer.class)
          .schedule(Schedule.every(ofSeconds(1)), 0)
          .handler((ctx, n) -> ctx.step("sweep", () -> count("sweep " + ctx.runId())));

  Engine engine(Store store) {
    return Engine.builder(store).register(parcel, order, saga, digest, brief, sweep).build();
  }

  /** Sets off one run of each kind, and returns the order's. */
  RunHandle<String> serve(Engine engine, int n) {
    RunHandle<String> placed =
        engine.trigger(
            Trigger.of(order, n)
                .tags("web")
                .deduplicate("cart " + n, ofMillis(200))
                .expireAfter(Tour.PATIENCE));
    engine.trigger(saga, n);
    engine.trigger(digest, n);
    engine.trigger(Trigger.of(brief, n).tags("web"));
    assertThat(engine.signal(placed.id(), APPROVAL, n, "click " + n)).isTrue();
    return placed;
  }

  /** Reads as a dashboard does. */
  void browse(Engine engine, String runId) {
    assertThat(engine.getRun(runId).orElseThrow().log()).hasSizeLessThan(2);
    assertThat(engine.listRuns(RunQuery.of(order.id())).items()).isNotEmpty();
    assertThat(engine.listRuns(RunQuery.of(order.id()).tag("web")).items()).isNotEmpty();
    assertThat(engine.stats(order.id()).activity()).isNotEmpty();
    assertThat(engine.listWorkflows()).hasSize(6);
  }

  static String resultOf(int n) {
    return n + " " + n + " 1" + BULK;
  }

  static Stream<String> effectsOf(int n) {
    return Stream.of("reserve", "invoice", "pack", "ship", "charge", "refund", "mail", "ping")
        .map(effect -> effect + " " + n);
  }

  private void effect(Context ctx, String name, int n) {
    ctx.step(name, () -> count(name + " " + n));
  }

  private int count(String effect) {
    return ledger.merge(effect, 1, Integer::sum);
  }
}
