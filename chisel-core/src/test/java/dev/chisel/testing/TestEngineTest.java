package dev.chisel.testing;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Retention;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TestEngineTest {
  private static final Signal<String> ANSWER = Signal.of("answer", String.class);

  private final TestEngine test = TestEngine.create();

  private final Workflow<Void, String> ask =
      defineWorkflow("ask", Void.class)
          .handler(
              String.class,
              (ctx, none) -> ctx.awaitSignal("wait", ANSWER, Duration.ofDays(3)).orElse("silence"));

  @AfterEach
  void close() {
    test.close();
  }

  @Test
  void aThirtyDayWorkflowEndsThirtyVirtualDaysLater() {
    Instant start = test.now();
    List<Instant> reminders = new ArrayList<>();
    Workflow<Integer, Void> trial =
        defineWorkflow("trial", Integer.class)
            .handler(
                (ctx, days) -> {
                  for (int day = 1; day <= days; day++) {
                    ctx.sleep("day-" + day, Duration.ofDays(1));
                    ctx.step("remind-" + day, () -> reminders.add(test.now()));
                  }
                });

    test.run(trial, 30);

    assertThat(test.now()).isEqualTo(start.plus(Duration.ofDays(30)));
    assertThat(reminders).hasSize(30).startsWith(start.plus(Duration.ofDays(1)));
  }

  @Test
  void aSignalSentBeforeTheTimeoutIsReceived() {
    RunHandle<String> run = test.trigger(ask, null);
    test.advance(Duration.ofDays(3).minusMillis(1));
    assertThat(test.getRun(run.id()).waitingFor().orElseThrow().kind())
        .isEqualTo(WaitingFor.Kind.SIGNAL);

    assertThat(test.signal(run.id(), ANSWER, "yes")).isTrue();

    assertThat(test.getRun(run.id()).status()).isEqualTo(RunStatus.COMPLETED);
    assertThat(test.result(run)).isEqualTo("yes");
  }

  @Test
  void aWaitTimesOutExactlyAtItsTime() {
    RunHandle<String> run = test.trigger(ask, null);
    test.advance(Duration.ofDays(3));

    assertThat(test.signal(run.id(), ANSWER, "late")).isFalse();
    assertThat(test.result(run)).isEqualTo("silence");
  }

  @Test
  void aReplacedStepCanReturnOrThrowAndItsBodyNeverRuns() {
    Workflow<Void, Integer> pay =
        defineWorkflow("pay", Void.class)
            .handler(
                Integer.class,
                (ctx, none) ->
                    ctx.step(
                        "charge",
                        Integer.class,
                        () -> {
                          throw new AssertionError("the real body ran");
                        }));

    test.replaceStep("charge", () -> 7);
    assertThat(test.run(pay, null)).isEqualTo(7);

    test.replaceStep(
        "charge",
        () -> {
          throw new IOException("declined");
        });
    assertThatThrownBy(() -> test.run(pay, null))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContaining("declined");
  }

  @Test
  void aRunThatTimeCannotEndSaysWhatItWaitsFor() {
    Workflow<Void, String> parent =
        defineWorkflow("parent", Void.class)
            .handler(String.class, (ctx, none) -> ctx.await(ctx.trigger("child", ask, null)));

    assertThatThrownBy(() -> test.run(parent, null))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("No live worker knows workflow \"ask\"");
  }

  @Test
  void aSoundHandlerPassesTheReplayCheckAndRunsEachStepOnce() {
    AtomicInteger passes = new AtomicInteger();
    List<String> effects = new CopyOnWriteArrayList<>();
    Workflow<Void, String> sound =
        defineWorkflow("sound", Void.class)
            .handler(
                String.class,
                (ctx, none) -> {
                  passes.incrementAndGet();
                  UUID id = ctx.step("id", UUID.class, UUID::randomUUID);
                  ctx.parallel(
                      Step.of("a", () -> effects.add("a")), Step.of("b", () -> effects.add("b")));
                  ctx.sleep("rest", Duration.ofHours(1));
                  ctx.step("send-" + id, () -> effects.add("send"));
                  return ctx.awaitSignal("wait", ANSWER, Duration.ofDays(1)).orElseThrow();
                });

    assertThat(test.checkReplay(sound, null, run -> test.signal(run.id(), ANSWER, "ok")))
        .isEqualTo("ok");
    assertThat(effects).containsExactlyInAnyOrder("a", "b", "send");
    assertThat(passes.get()).isGreaterThan(5);
  }

  @Test
  void theReplayCheckNamesACallThatDiffers() {
    Workflow<Void, Void> random =
        defineWorkflow("random", Void.class)
            .handler(
                (ctx, none) -> {
                  ctx.step("first", () -> {});
                  ctx.step("send-" + UUID.randomUUID(), () -> {});
                });

    assertThatThrownBy(() -> test.checkReplay(random, null))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("durable call 2 was step \"send-");
  }

  @Test
  void theReplayCheckFindsAResultReadFromTheClock() {
    Workflow<Void, Long> clock =
        defineWorkflow("clock", Void.class)
            .handler(
                Long.class,
                (ctx, none) -> {
                  ctx.step("only", () -> {});
                  return System.currentTimeMillis();
                });

    assertThatThrownBy(() -> test.checkReplay(clock, null))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("after step \"only\" it returned");
  }

  @Test
  void theReplayCheckFindsStateThatAStepLeftInALocalVariable() {
    Workflow<Void, Void> leaky =
        defineWorkflow("leaky", Void.class)
            .handler(
                (ctx, none) -> {
                  AtomicBoolean risky = new AtomicBoolean();
                  ctx.step("assess", () -> risky.set(true));
                  if (risky.get()) {
                    ctx.step("review", () -> {});
                  }
                });

    assertThatThrownBy(() -> test.checkReplay(leaky, null))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("had called step \"review\" where the replay returns");
  }

  @Test
  void theResultFutureOfARunThatHasEndedIsCompleteAtOnce() {
    RunHandle<String> run = test.trigger(ask, null);
    test.signal(run.id(), ANSWER, "yes");

    for (int i = 0; i < 100; i++) {
      assertThat(run.resultAsync().getNow("not complete")).isEqualTo("yes");
    }
  }

  @Test
  void aWorkflowThatKeepsNoRunsStillGivesItsResult() {
    Workflow<String, String> echo =
        defineWorkflow("echo", String.class)
            .retention(Retention.defaults().completed(Duration.ZERO, 0))
            .handler(String.class, (ctx, text) -> text);

    for (int i = 0; i < 20; i++) {
      assertThat(test.run(echo, "n" + i)).isEqualTo("n" + i);
    }
    assertThat(test.checkReplay(echo, "again")).isEqualTo("again");
  }
}
