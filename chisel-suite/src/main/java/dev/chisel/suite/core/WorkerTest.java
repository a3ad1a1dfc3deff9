package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Action;
import dev.chisel.Engine;
import dev.chisel.Run;
import dev.chisel.RunCancelledException;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class WorkerTest extends CoreTest {
  private static final Duration LEASE = ofSeconds(2);

  /** The step itself is what outlasts the leases, so it has to take that long. */
  private Action lasting(int leases) {
    return () -> {
      effects.add("began");
      Thread.sleep(LEASE.toMillis() * leases);
    };
  }

  @Test
  void noLeaseIsLostWhileEveryHandlerThreadIsBusyForThreeLeases() {
    Workflow<Integer, Void> busy =
        defineWorkflow("busy", Integer.class)
            .concurrency(8)
            .handler((ctx, n) -> ctx.step("work", lasting(3)));
    Engine engine = worker(builder -> builder.register(busy).lease(LEASE));
    List<RunHandle<Void>> runs = triggerMany(engine, busy, 8);
    eventually(() -> assertThat(effects).hasSize(8));
    worker(builder -> builder.register(busy).lease(LEASE));

    runs.forEach(CoreTest::result);

    assertThat(effects).hasSize(8);
  }

  @Test
  void aStepThatOutlastsTheLeaseDuringCloseRunsOnceAndTheRunMovesOnAtTheNextBoundary() {
    Function<String, Workflow<Void, Void>> on =
        name ->
            defineWorkflow("handed", Void.class)
                .handler(
                    (ctx, none) -> {
                      ctx.step("long", lasting(2));
                      ctx.step("next", effect("next on " + name));
                    });
    Engine first = worker(builder -> builder.register(on.apply("first")).lease(LEASE));
    RunHandle<Void> run = client().trigger(on.apply("none"), null);
    awaitEffect("began");
    worker(builder -> builder.register(on.apply("second")).lease(LEASE));

    first.close();

    result(run);
    assertThat(effects).containsExactly("began", "next on second");
  }

  @Test
  void afterTheGraceAStepIsInterruptedAndItsRunIsTakenAtOnceWithoutUsingARetry() {
    Workflow<Void, Void> stuck =
        defineWorkflow("handed", Void.class)
            .handler((ctx, none) -> ctx.step("call", held("first")));
    Workflow<Void, Void> quick =
        defineWorkflow("handed", Void.class)
            .handler(
                (ctx, none) ->
                    ctx.step("call", () -> effects.add("attempt " + ctx.currentStep().attempt())));
    Engine first =
        worker(builder -> builder.register(stuck).lease(ofHours(1)).shutdownGrace(ofMillis(100)));
    RunHandle<Void> run = client().trigger(stuck, null);
    awaitEffect("first");
    worker(quick);

    first.close();

    result(run);
    assertThat(effects).containsExactly("first", "attempt 1");
  }

  @Test
  void whoWaitsInTheEngineThatExecutesARunIsToldWhenAnotherEndsIt() {
    Workflow<Void, Void> moving =
        defineWorkflow("moving", Void.class)
            .handler(
                (ctx, none) -> {
                  ctx.step("call", held("call"));
                  ctx.sleep("rest", ofHours(1));
                });
    Engine engine = worker(moving);
    RunHandle<Void> run = engine.trigger(moving, null);
    awaitEffect("call");
    CompletableFuture<Void> result = run.resultAsync();
    gate.countDown();
    awaitStatus(engine, run, RunStatus.WAITING);

    client().cancelRun(run.id());

    assertThat(result)
        .failsWithin(PATIENCE)
        .withThrowableThat()
        .withCauseInstanceOf(RunCancelledException.class);
  }

  @Test
  void workersNeverClaimTheRunsOfAWorkflowThatTheyDoNotKnow() {
    Workflow<Integer, Integer> known =
        defineWorkflow("known", Integer.class).handler(Integer.class, (ctx, n) -> n);
    Workflow<Integer, Integer> foreign =
        defineWorkflow("foreign", Integer.class).handler(Integer.class, (ctx, n) -> -n);
    Engine engine = worker(known, defineWorkflow("foreign", Integer.class).remote(Integer.class));
    RunHandle<Integer> waiting = engine.trigger(foreign, 1);

    triggerMany(engine, known, 50).forEach(CoreTest::result);

    Run untouched = get(engine, waiting);
    assertThat(untouched.startedAt()).isEmpty();
    assertThat(untouched.waitingFor().orElseThrow().kind()).isEqualTo(WaitingFor.Kind.NO_WORKER);
    worker().register(foreign);
    assertThat(result(waiting)).isEqualTo(-1);
  }

  @Test
  void oneWorkflowsBacklogDoesNotHoldUpAnother() {
    Workflow<Integer, Void> clogged =
        defineWorkflow("clogged", Integer.class)
            .handler((ctx, n) -> ctx.step("call", held("held")));
    Workflow<Integer, Integer> free =
        defineWorkflow("free", Integer.class).handler(Integer.class, (ctx, n) -> n);
    Engine engine = worker(clogged, free);
    triggerMany(engine, clogged, 1000);
    eventually(() -> assertThat(effects).hasSize(5));

    assertThat(result(engine.trigger(free, 7))).isEqualTo(7);
    assertThat(effects).hasSize(5);
  }

  @Test
  void twoThousandSleepingRunsPassThroughFourSlotsTogether() {
    Workflow<Integer, Void> sleepy =
        defineWorkflow("sleepy", Integer.class)
            .concurrency(4)
            .handler((ctx, n) -> ctx.sleep("rest", ofSeconds(2)));
    Engine engine = worker(sleepy);

    List<RunHandle<Void>> runs = triggerMany(engine, sleepy, 2000);

    // Four at a time would take 1,000 s, far past the test's patience.
    eventually(() -> assertThat(engine.stats("sleepy").count(RunStatus.COMPLETED)).isEqualTo(2000));
    Instant firstEnd = get(engine, runs.get(0)).finishedAt().orElseThrow();
    assertThat(get(engine, runs.get(20)).startedAt().orElseThrow()).isBefore(firstEnd);
    StepRecord sleep = get(engine, runs.get(1999)).steps().get(0);
    assertThat(Duration.between(sleep.startedAt(), sleep.finishedAt().orElseThrow()))
        .isGreaterThanOrEqualTo(ofMillis(1990));
  }

  @Test
  void lowerPrioritiesRunFirstAndEqualOnesInTriggerOrder() {
    Workflow<String, Void> ordered =
        defineWorkflow("ordered", String.class)
            .concurrency(1)
            .priority(3)
            .handler((ctx, name) -> ctx.step("do", effect(name)));
    List<RunHandle<Void>> runs =
        client()
            .triggerBatch(
                List.of(
                    Trigger.of(ordered, "last").priority(Integer.MAX_VALUE),
                    Trigger.of(ordered, "default 1"),
                    Trigger.of(ordered, "zero").priority(0),
                    Trigger.of(ordered, "default 2"),
                    Trigger.of(ordered, "first").priority(Integer.MIN_VALUE)));

    worker(ordered);

    runs.forEach(CoreTest::result);
    assertThat(effects).containsExactly("first", "zero", "default 1", "default 2", "last");
  }
}
