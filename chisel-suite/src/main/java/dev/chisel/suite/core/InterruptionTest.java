package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.Failure;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.Run;
import dev.chisel.RunCancelledException;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Step;
import dev.chisel.StepRecord;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InterruptionTest extends CoreTest {
  @Test
  void aStepThatTimesOutIsInterruptedAndRetried() {
    Workflow<Void, Integer> slow =
        defineWorkflow("slow", Void.class)
            .stepTimeout(ofMillis(500))
            .retry(Retry.fixed(5, Duration.ZERO))
            .handler(
                Integer.class,
                (ctx, none) ->
                    ctx.step(
                        "call",
                        Integer.class,
                        () -> {
                          if (ctx.currentStep().attempt() == 1) {
                            gate.await();
                          }
                          return Thread.currentThread().isInterrupted() ? -1 : 1;
                        }));
    Engine engine = worker(slow);
    RunHandle<Integer> run = engine.trigger(slow, null);

    assertThat(result(run)).isEqualTo(1);
    Failure first = get(engine, run).steps().get(0).failedAttempts().get(0).failure();
    assertThat(first.type()).isEqualTo(TimeoutException.class.getName());
  }

  @Test
  void aStepThatIgnoresInterruptsTimesOutAndFreesItsSlotAndKey() {
    CountDownLatch returned = new CountDownLatch(1);
    Workflow<Boolean, String> deaf =
        defineWorkflow("deaf", Boolean.class)
            .concurrency(1)
            .key(hang -> "one")
            .concurrencyPerKey(1)
            .handler(
                String.class,
                (ctx, hang) -> {
                  try {
                    if (hang) {
                      ctx.step(
                          Step.of("call", this::passGateIgnoringInterrupts).timeout(ofMillis(200)));
                    }
                    ctx.step("next", effect("next " + hang));
                    return "done";
                  } finally {
                    if (hang && gate.getCount() == 0) {
                      returned.countDown();
                    }
                  }
                });
    Engine engine = worker(deaf);
    RunHandle<String> hung = engine.trigger(deaf, true);
    RunHandle<String> behind = engine.trigger(deaf, false);

    Failure failure = failure(hung);
    assertThat(result(behind)).isEqualTo("done");
    gate.countDown();
    eventually(() -> assertThat(returned.getCount()).isZero());

    assertThat(failure.message()).contains("timed out after 200ms");
    assertThat(failure.stackTrace()).contains("passGateIgnoringInterrupts");
    assertThat(effects).containsExactly("interrupted", "next false");
    assertThat(get(engine, hung).steps())
        .extracting(StepRecord::status)
        .containsExactly(StepRecord.Status.FAILED);
  }

  @Test
  void aBranchThatIgnoresInterruptsTimesOutWithoutHarmingTheOthers() {
    Workflow<Void, Void> branches =
        defineWorkflow("branches", Void.class)
            .handler(
                (ctx, none) ->
                    ctx.parallel(
                        Step.of("deaf", this::passGateIgnoringInterrupts).timeout(ofMillis(200)),
                        Step.of("fine", effect("fine"))));

    assertThat(failureOf(branches, null).step()).contains("deaf");
    assertThat(effects).containsExactlyInAnyOrder("fine", "interrupted");
  }

  @Test
  void aCompensationThatIgnoresInterruptsTimesOutAndTheOthersRunOnceItHasEnded() {
    Workflow<Void, Void> saga =
        defineWorkflow("saga", Void.class)
            .handler(
                (ctx, none) -> {
                  ctx.compensate("first", effect("first"));
                  ctx.compensate(
                      Step.of("deaf", this::passGateIgnoringInterrupts).timeout(ofMillis(200)));
                  throw new FatalException("no");
                });

    Engine engine = worker(saga);
    RunHandle<Void> run = engine.trigger(saga, null);
    eventually(
        () ->
            assertThat(get(engine, run).waitingFor())
                .map(WaitingFor::kind)
                .contains(WaitingFor.Kind.RUNNING_STEP));
    assertThat(effects).containsExactly("interrupted");

    gate.countDown();

    assertThat(failure(run).message()).isEqualTo("no");
    assertThat(get(engine, run).owedCompensations()).containsExactly("deaf");
    assertThat(effects).containsExactly("interrupted", "first");
  }

  @ParameterizedTest
  @ValueSource(strings = {"step", "sleep", "plain code", "deaf plain code"})
  void theRunTimeoutEndsARunWhereverItIs(String where) {
    Workflow<Void, Void> late =
        defineWorkflow("late", Void.class)
            .timeout(ofMillis(400))
            .handler(
                (ctx, none) -> {
                  ctx.compensate("undo", effect("undo"));
                  switch (where) {
                    case "step" -> ctx.step("call", gate::await);
                    case "sleep" -> ctx.sleep("rest", ofDays(1));
                    case "plain code" -> gate.await();
                    default -> passGateIgnoringInterrupts();
                  }
                });

    assertThat(failureOf(late, null).message()).contains("timed out after 400ms");
    assertThat(effects).containsOnlyOnce("undo");
  }

  @Test
  void cancellingFromAnotherEngineInterruptsTheStepAndRunsNoLaterOne() {
    Workflow<Void, Void> busy =
        defineWorkflow("busy", Void.class)
            .retry(Retry.fixed(3, Duration.ZERO))
            .handler(
                (ctx, none) -> {
                  ctx.step(
                      "call",
                      () -> {
                        try {
                          held("call").run();
                        } catch (InterruptedException e) {
                          effects.add("cancelled " + ctx.isCancelled());
                        }
                      });
                  ctx.step("later", effect("later"));
                });
    worker(builder -> builder.register(busy).lease(ofHours(1)));
    Engine client = client();
    RunHandle<Void> run = client.trigger(busy, null);
    awaitEffect("call");

    assertThat(client.cancelRun(run.id())).isTrue();

    assertThatThrownBy(() -> result(run)).isInstanceOf(RunCancelledException.class);
    awaitEffect("cancelled true");
    assertThat(effects).containsExactly("call", "cancelled true");
    assertThat(get(client, run).steps())
        .noneMatch(step -> step.status() == StepRecord.Status.COMPLETED);
    assertThat(client.cancelRun(run.id())).isFalse();
  }

  @Test
  void whateverTheRaceACancelThatSaysTrueEndsTheRunCancelledAndUndoesItsCheckpoints() {
    Set<Integer> refunded = ConcurrentHashMap.newKeySet();
    Workflow<Integer, Void> quick =
        defineWorkflow("quick", Integer.class)
            .handler(
                (ctx, n) -> {
                  ctx.step("charge", () -> {});
                  ctx.compensate("refund", () -> refunded.add(n));
                  ctx.step("ship", () -> {});
                });
    Engine engine = worker(quick);

    for (int n = 0; n < 200; n++) {
      RunHandle<Void> run = engine.trigger(quick, n);
      LockSupport.parkNanos(n * 10_000L);
      boolean cancelled = engine.cancelRun(run.id());
      Run ended = awaitStatus(engine, run, cancelled ? RunStatus.CANCELLED : RunStatus.COMPLETED);
      boolean charged =
          ended.steps().stream()
              .anyMatch(
                  step ->
                      step.name().equals("charge") && step.status() == StepRecord.Status.COMPLETED);
      assertThat(refunded.contains(n)).as("run %d was refunded", n).isEqualTo(cancelled && charged);
    }
  }
}
