package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Action;
import dev.chisel.Engine;
import dev.chisel.Failure;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RetryAfterException;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Step;
import dev.chisel.StepFailedException;
import dev.chisel.StepRecord;
import dev.chisel.StepResults;
import dev.chisel.TypeRef;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StepTest extends CoreTest {
  @Test
  void aStepIsRetriedWithRisingAttemptsAndOneIdempotencyKey() {
    Set<String> keys = ConcurrentHashMap.newKeySet();
    Workflow<Void, Integer> flaky =
        defineWorkflow("flaky", Void.class)
            .retry(Retry.exponential(3, ofMillis(80)))
            .handler(
                Integer.class,
                (ctx, none) -> {
                  ctx.step(
                      "before", () -> effects.add("before " + ctx.currentStep().idempotencyKey()));
                  return ctx.step(
                      "call",
                      Integer.class,
                      () -> {
                        keys.add(ctx.currentStep().idempotencyKey());
                        if (ctx.currentStep().attempt() < 3) {
                          throw new IOException("down " + ctx.currentStep().attempt());
                        }
                        return ctx.currentStep().attempt() * 10 + ctx.attempt();
                      });
                });
    Engine engine = worker(flaky);
    RunHandle<Integer> run = engine.trigger(flaky, null);

    assertThat(result(run)).isEqualTo(31);
    assertThat(keys).hasSize(1);
    assertThat(effects).hasSize(1).doesNotContain("before " + keys.iterator().next());
    StepRecord call = get(engine, run).steps().get(1);
    assertThat(call.attempts()).isEqualTo(3);
    assertThat(call.failedAttempts())
        .extracting(miss -> miss.failure().message())
        .containsExactly("down 1", "down 2");
    assertThat(Duration.between(call.failedAttempts().get(1).finishedAt(), call.attemptStartedAt()))
        .isGreaterThanOrEqualTo(ofMillis(160));
    assertThat(call.result().orElseThrow().json()).isEqualTo("31");
  }

  @Test
  void retriesOfStepAndHandlerDoNotMultiply() {
    Workflow<Void, Void> doomed =
        defineWorkflow("doomed", Void.class)
            .retry(Retry.fixed(2, Duration.ZERO))
            .handler((ctx, none) -> ctx.step("call", failing("call")));

    Failure failure = failureOf(doomed, null);

    assertThat(effects).hasSize(3);
    assertThat(failure.type()).isEqualTo("java.io.IOException");
    assertThat(failure.step()).contains("call");
    assertThat(failure.stackTrace()).contains("StepTest");
  }

  @Test
  void anExceptionOutsideAStepRetriesTheHandlerAndKeepsItsCheckpoints() {
    Workflow<Void, Integer> shaky =
        defineWorkflow("shaky", Void.class)
            .retry(Retry.fixed(2, ofMillis(10)))
            .handler(
                Integer.class,
                (ctx, none) -> {
                  ctx.step("once", effect("once"));
                  if (ctx.attempt() < 3) {
                    throw new AssertionError("an Error, even");
                  }
                  return ctx.attempt();
                });

    assertThat(run(shaky, null)).isEqualTo(3);
    assertThat(effects).containsExactly("once");
  }

  @Test
  void aFatalExceptionOrARejectingPredicateEndsTheRetries() {
    Retry onlyTimeouts = Retry.fixed(5, Duration.ZERO).when(TimeoutException.class::isInstance);
    Workflow<Void, Void> stubborn =
        defineWorkflow("stubborn", Void.class)
            .retry(Retry.fixed(5, Duration.ZERO))
            .handler(
                (ctx, none) ->
                    ctx.parallel(
                        Step.of("rejected", failing("rejected")).retry(onlyTimeouts),
                        Step.of(
                            "fatal",
                            () -> {
                              effects.add("fatal");
                              throw new FatalException("no");
                            })));

    assertThat(failureOf(stubborn, null).step()).contains("rejected");
    assertThat(effects).containsExactlyInAnyOrder("rejected", "fatal");
  }

  @Test
  void retryAfterOverridesThePolicysDelay() {
    Workflow<Void, Void> limited =
        defineWorkflow("limited", Void.class)
            .retry(Retry.fixed(1, Duration.ZERO))
            .handler(
                (ctx, none) ->
                    ctx.step(
                        "call",
                        () -> {
                          throw new RetryAfterException(ofHours(1), "429");
                        }));
    Engine engine = worker(limited);

    Run run = awaitStatus(engine, engine.trigger(limited, null), RunStatus.WAITING);

    WaitingFor reason = run.waitingFor().orElseThrow();
    assertThat(reason.kind()).isEqualTo(WaitingFor.Kind.RETRY);
    assertThat(reason.until().orElseThrow()).isAfterOrEqualTo(run.createdAt().plus(ofHours(1)));
  }

  @Test
  void aStepThatFailedForGoodThrowsTheSameOnReplay() {
    Workflow<Void, Void> forgiving =
        defineWorkflow("forgiving", Void.class)
            .handler(
                (ctx, none) -> {
                  try {
                    ctx.step("call", failing("call"));
                  } catch (StepFailedException e) {
                    effects.add(
                        e.getMessage() + e.stepName() + e.failure().stackTrace() + e.getCause());
                  }
                  ctx.sleep("rest", ofMillis(400));
                });

    run(forgiving, null);

    assertThat(effects).hasSize(3);
    assertThat(effects.get(2)).isEqualTo(effects.get(1));
  }

  @Test
  void retryRunGivesTheFailedStepFreshAttemptsAndKeepsTheOthers() {
    Workflow<Void, Integer> mended =
        defineWorkflow("mended", Void.class)
            .retry(Retry.fixed(1, Duration.ZERO))
            .handler(
                Integer.class,
                (ctx, none) -> {
                  ctx.step("kept", effect("kept"));
                  return ctx.step(
                      "call",
                      Integer.class,
                      () -> {
                        if (ctx.currentStep().attempt() < 4) {
                          throw new IOException("down");
                        }
                        return ctx.currentStep().attempt();
                      });
                });
    Engine engine = worker(mended);
    RunHandle<Integer> run = engine.trigger(mended, null);
    failure(run);

    assertThat(client().retryRun(run.id())).isTrue();

    assertThat(result(run)).isEqualTo(4);
    assertThat(effects).containsExactly("kept");
    assertThat(engine.retryRun(run.id())).isFalse();
  }

  @Test
  void retryRunReachesAStepWhoseFailureTheHandlerReplacedWithItsOwn() {
    Workflow<Void, Void> translating =
        defineWorkflow("translating", Void.class)
            .handler(
                (ctx, none) -> {
                  try {
                    ctx.step("call", failing("call"));
                  } catch (StepFailedException e) {
                    throw new FatalException("Payment failed");
                  }
                });
    Engine engine = worker(translating);
    RunHandle<Void> run = engine.trigger(translating, null);
    failure(run);

    engine.retryRun(run.id());

    failure(run);
    assertThat(effects).containsExactly("call", "call");
  }

  @Test
  void allBranchesSettleBeforeAnErrorIsThrownAndFinishedOnesAreKept() {
    AtomicBoolean broken = new AtomicBoolean(true);
    Workflow<Void, String> both =
        defineWorkflow("both", Void.class)
            .handler(
                String.class,
                (ctx, none) -> {
                  Step<String> slow =
                      Step.of(
                          "slow",
                          String.class,
                          () -> {
                            held("slow").run();
                            return "s";
                          });
                  Step<String> bad =
                      Step.of(
                          "bad",
                          String.class,
                          () -> {
                            if (broken.get()) {
                              failing("bad").run();
                            }
                            return "b";
                          });
                  StepResults results = ctx.parallel(slow, bad);
                  return results.get(slow) + results.get(bad);
                });
    Engine engine = worker(both);
    RunHandle<String> run = engine.trigger(both, null);
    eventually(
        () ->
            assertThat(get(engine, run).steps())
                .extracting(StepRecord::status)
                .containsExactly(StepRecord.Status.RUNNING, StepRecord.Status.FAILED));
    assertThat(get(engine, run).currentStep().orElseThrow().name()).isEqualTo("slow");

    gate.countDown();
    assertThat(failure(run).step()).contains("bad");
    broken.set(false);
    engine.retryRun(run.id());

    assertThat(result(run)).isEqualTo("sb");
    assertThat(effects).containsExactlyInAnyOrder("slow", "bad");
  }

  @Test
  void aListOfStepsRunsBoundedAndReturnsInOrderThroughBackoffs() {
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    Workflow<Integer, List<Integer>> many =
        defineWorkflow("many", Integer.class)
            .retry(Retry.fixed(1, ofMillis(300)))
            .handler(
                new TypeRef<List<Integer>>() {},
                (ctx, count) ->
                    ctx.parallel(
                        IntStream.range(0, count)
                            .mapToObj(
                                i ->
                                    Step.of(
                                        "item-" + i,
                                        Integer.class,
                                        () -> {
                                          most.accumulateAndGet(
                                              running.incrementAndGet(), Math::max);
                                          gate.await();
                                          running.decrementAndGet();
                                          if (i % 100 == 0 && ctx.currentStep().attempt() == 1) {
                                            throw new IOException("once");
                                          }
                                          return i;
                                        }))
                            .toList(),
                        7));
    RunHandle<List<Integer>> run = worker(many).trigger(many, 1200);
    eventually(() -> assertThat(running).hasValue(7));
    gate.countDown();

    assertThat(result(run)).isEqualTo(IntStream.range(0, 1200).boxed().toList());
    assertThat(most).hasValue(7);
  }

  private Action failing(String name) {
    return () -> {
      effects.add(name);
      throw new IOException(name + " is down");
    };
  }
}
