package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import dev.chisel.Action;
import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.RunHandle;
import dev.chisel.Step;
import dev.chisel.StepFailedException;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;

/** One run's trouble stays its own, and so does one step's. */
class IsolationTest extends CoreTest {
  private static final WorkflowDefinition<String> JOB = defineWorkflow("job", String.class);
  private final ExecutorService pool = Executors.newSingleThreadExecutor();

  @AfterEach
  void closePool() {
    pool.shutdownNow();
  }

  private static String keyOrRefusal(Context ctx) {
    try {
      return ctx.currentStep().idempotencyKey();
    } catch (IllegalStateException refused) {
      return "refused";
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"times out", "gives up"})
  void aThreadThatAStepLeftBehindDoesNotGetTheNextStepsKey(String how) {
    CompletableFuture<String> helpersKey = new CompletableFuture<>();
    Workflow<String, Void> job =
        JOB.handler(
            (ctx, input) -> {
              Callable<Boolean> slowCharge =
                  () -> {
                    gate.await();
                    return helpersKey.complete(keyOrRefusal(ctx));
                  };
              try {
                ctx.step(
                    Step.of(
                            "charge",
                            () ->
                                pool.submit(slowCharge)
                                    .get(
                                        how.equals("gives up") ? 1 : 60_000, TimeUnit.MILLISECONDS))
                        .timeout(ofMillis(200)));
              } catch (StepFailedException e) {
                ctx.step(
                    "invoice",
                    () -> {
                      gate.countDown();
                      helpersKey.get();
                    });
              }
            });

    run(job, "1");

    assertThat(helpersKey).isCompletedWithValue("refused");
  }

  @Test
  void aThreadThatAStepWaitsForGetsThatStepsKey() {
    Workflow<String, Boolean> job =
        JOB.handler(
            Boolean.class,
            (ctx, input) -> {
              ctx.step("first", () -> pool.submit(() -> keyOrRefusal(ctx)).get());
              return ctx.step(
                  "second",
                  Boolean.class,
                  () ->
                      pool.submit(() -> keyOrRefusal(ctx))
                          .get()
                          .equals(ctx.currentStep().idempotencyKey()));
            });

    assertThat(run(job, "1")).isTrue();
  }

  @Test
  void aClassLoaderOrAnMdcThatCodeLeavesBehindIsSeenByNoOtherStepOrRun() {
    ClassLoader plugin = new ClassLoader(getClass().getClassLoader()) {};
    Action pollute =
        () -> {
          Thread.currentThread().setContextClassLoader(plugin);
          MDC.put("card", "4242");
        };
    Action look =
        () ->
            effects.add(
                (Thread.currentThread().getContextClassLoader() == plugin)
                    + " "
                    + MDC.get("card")
                    + " "
                    + MDC.get("tenant"));
    Workflow<String, Void> job =
        JOB.concurrency(1)
            .handler(
                (ctx, input) -> {
                  ctx.step("at the start", look);
                  MDC.put("tenant", input);
                  ctx.step("pollute", pollute);
                  ctx.step("after", look);
                  pollute.run();
                });
    Engine engine = worker(job);

    upTo(20).forEach(i -> result(engine.trigger(job, "acme")));

    assertThat(effects).hasSize(40).containsOnly("false null null", "false null acme");
    assertThat(effects.get(38)).isEqualTo("false null null");
  }

  private static IntStream upTo(int count) {
    return IntStream.range(0, count);
  }

  @Test
  void aThreadFactoryThatBlocksHoldsUpOnlyTheRunThatNeedsTheThread() {
    AtomicBoolean blocks = new AtomicBoolean(true);
    Workflow<String, Void> job = JOB.handler((ctx, input) -> ctx.step("work", effect(input)));
    Engine engine =
        worker(
            builder ->
                builder
                    .register(job)
                    .threadFactory(
                        task -> {
                          if (blocks.getAndSet(false)) {
                            effects.add("blocked");
                            passGateIgnoringInterrupts();
                          }
                          return new Thread(task);
                        }));
    RunHandle<Void> unlucky = client().trigger(job, "unlucky");
    awaitEffect("blocked");

    result(engine.trigger(job, "other"));
    gate.countDown();

    result(unlucky);
    assertThat(effects).containsExactly("blocked", "other", "unlucky");
  }

  @Test
  void callbacksThatBlockHoldUpNoOtherFuture() {
    Workflow<String, Void> job = JOB.handler((ctx, input) -> {});
    Engine engine = build(builder -> builder.register(job));
    int blocked = Runtime.getRuntime().availableProcessors() + 40;
    List<CompletableFuture<Void>> callbacks =
        upTo(blocked)
            .mapToObj(
                i ->
                    engine
                        .trigger(job, "" + i)
                        .resultAsync()
                        .thenRun(
                            () -> {
                              effects.add("called");
                              passGateIgnoringInterrupts();
                            }))
            .toList();

    engine.start();

    eventually(() -> assertThat(effects).hasSize(blocked));
    assertThat(engine.triggerAsync(job, "unrelated")).succeedsWithin(PATIENCE);
    assertThat(callbacks).noneMatch(CompletableFuture::isDone);
  }

  @Test
  void anAppenderThatBlocksHoldsUpNoRun() {
    String id = "fails " + UUID.randomUUID();
    Logger logger = (Logger) LoggerFactory.getLogger(Engine.class);
    TurboFilter blocking =
        new TurboFilter() {
          @Override
          public FilterReply decide(
              Marker marker,
              Logger source,
              Level level,
              String format,
              Object[] arguments,
              Throwable error) {
            if (source == logger && Arrays.toString(arguments).contains(id)) {
              effects.add("logging");
              passGateIgnoringInterrupts();
            }
            return FilterReply.NEUTRAL;
          }
        };
    Workflow<String, Void> failing =
        defineWorkflow(id, String.class)
            .handler(
                (ctx, input) -> {
                  throw new FatalException("no");
                });
    Engine engine = worker(failing);
    logger.getLoggerContext().addTurboFilter(blocking);
    try {
      failure(engine.trigger(failing, "1"));
      awaitEffect("logging");

      assertThat(failure(engine.trigger(failing, "2")).message()).isEqualTo("no");
    } finally {
      logger.getLoggerContext().getTurboFilterList().remove(blocking);
    }
  }
}
