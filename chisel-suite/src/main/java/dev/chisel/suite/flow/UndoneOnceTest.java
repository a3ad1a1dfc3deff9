package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Payload;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunStateException;
import dev.chisel.Step;
import dev.chisel.StepFailedException;
import dev.chisel.StepRecord;
import dev.chisel.VoidHandler;
import dev.chisel.Workflow;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reruns and retries neither undo work twice nor build on work that is gone. */
class UndoneOnceTest extends FlowTest {
  private final List<String> refundKeys = new CopyOnWriteArrayList<>();
  private final List<String> effects = new CopyOnWriteArrayList<>();
  private final AtomicBoolean broken = new AtomicBoolean();

  private final Workflow<String, Void> order =
      defineWorkflow("order", String.class)
          .handler(
              (ctx, input) -> {
                ctx.step("charge", () -> {});
                ctx.compensate("refund", () -> refundKeys.add(ctx.currentStep().idempotencyKey()));
                ctx.step("pack", () -> {});
                ctx.step("ship", this::failIfBroken);
              });

  private void failIfBroken() {
    if (broken.get()) {
      throw new FatalException("no carrier");
    }
  }

  private RunHandle<?> completed(RunHandle<?> run) {
    awaitStatus(run, COMPLETED);
    return run;
  }

  @Test
  void onceARerunHasRefundedNoRunOfTheChainCanBeRerunOnThatCharge() {
    fleet.worker(order);
    RunHandle<?> first = completed(client.trigger(order, "1"));
    RunHandle<?> second = completed(client.rerun(first.id(), "pack"));
    RunHandle<?> sibling = completed(client.rerun(first.id(), "ship"));
    broken.set(true);

    RunHandle<?> third = client.rerun(second.id(), "ship");
    awaitStatus(third, FAILED);

    assertThat(List.of(first, second, sibling, third))
        .allSatisfy(
            run ->
                assertThatThrownBy(() -> client.rerun(run.id(), "ship"))
                    .isInstanceOf(RunStateException.class)
                    .hasMessageContaining("refund"));
    awaitStatus(client.rerun(first.id()), FAILED);
    assertThat(refundKeys).hasSize(2).doesNotHaveDuplicates();
  }

  @Test
  void rerunsThatFailSideBySideRefundOnce() {
    fleet.worker(order);
    RunHandle<?> first = completed(client.trigger(order, "1"));
    client.pause("order");
    List<RunHandle<Payload>> reruns =
        upTo(4).stream().map(i -> client.rerun(first.id(), "ship")).toList();
    broken.set(true);

    client.resume("order");

    assertThat(reruns)
        .allSatisfy(run -> assertThat(awaitStatus(run, FAILED).owedCompensations()).isEmpty());
    assertThat(refundKeys).hasSize(1);
  }

  @Test
  void rerunsWhoseSourceIsGoneStillRefundUnderOneKey() {
    fleet.worker(order);
    RunHandle<?> first = completed(client.trigger(order, "1"));
    List<RunHandle<?>> reruns =
        List.of(
            completed(client.rerun(first.id(), "pack")),
            completed(client.rerun(first.id(), "pack")));
    client.deleteRun(first.id());
    broken.set(true);

    reruns.forEach(run -> awaitStatus(client.rerun(run.id(), "ship"), FAILED));

    assertThat(Set.copyOf(refundKeys)).hasSize(1);
  }

  private RunHandle<Void> failedJob(VoidHandler<String> handler) {
    Workflow<String, Void> job = defineWorkflow("job", String.class).handler(handler);
    fleet.worker(job);
    broken.set(true);
    RunHandle<Void> run = client.trigger(job, "1");
    awaitStatus(run, FAILED);
    broken.set(false);
    return run;
  }

  @ParameterizedTest
  @ValueSource(strings = {"step", "branch", "wrapped"})
  void aRetryIsRefusedOnceAStepInFinallyHasCleanedUp(String work) {
    RunHandle<Void> run =
        failedJob(
            (ctx, input) -> {
              ctx.step("lock", () -> effects.add("lock"));
              try {
                if (work.equals("branch")) {
                  ctx.parallel(Step.of("work", this::failIfBroken), Step.of("other", () -> {}));
                } else {
                  ctx.step("work", this::failIfBroken);
                }
              } catch (StepFailedException e) {
                throw work.equals("wrapped") ? new IllegalStateException(e) : e;
              } finally {
                ctx.step("unlock", () -> effects.add("unlock"));
              }
            });

    assertThatThrownBy(() -> client.retryRun(run.id()))
        .isInstanceOf(RunStateException.class)
        .hasMessageContainingAll("unlock", "rerun");
    completed(client.rerun(run.id()));
    assertThat(effects).containsExactly("lock", "unlock", "lock", "unlock");
  }

  @Test
  void aRetryDoesNoWorkInATryWhoseFinallyRanWhenTheHandlerItselfThrew() {
    RunHandle<Void> run =
        failedJob(
            (ctx, input) -> {
              ctx.step("lock", () -> effects.add("lock"));
              try {
                failIfBroken();
                ctx.step("work", () -> effects.add("work"));
              } finally {
                ctx.step("unlock", () -> effects.add("unlock"));
              }
            });

    client.retryRun(run.id());

    assertThat(awaitStatus(run, FAILED).failure().orElseThrow().message())
        .contains("\"work\"", "\"unlock\"", "rerun", "no carrier");
    assertThat(effects).containsExactly("lock", "unlock");
    assertThatThrownBy(() -> client.retryRun(run.id())).isInstanceOf(RunStateException.class);
  }

  @Test
  void aRetryAfterTheHandlerItselfThrewMayAddAStepAndLeaveOutOneInACatch() {
    RunHandle<Void> run =
        failedJob(
            (ctx, input) -> {
              if (!broken.get()) {
                ctx.step("added by the fix", () -> effects.add("added"));
              }
              ctx.step("lock", () -> effects.add("lock"));
              try {
                failIfBroken();
                ctx.step("work", () -> effects.add("work"));
              } catch (FatalException e) {
                ctx.step("alert", () -> effects.add("alert"));
                throw e;
              }
            });

    client.retryRun(run.id());

    completed(run);
    assertThat(effects).containsExactly("lock", "alert", "added", "work");
  }

  @Test
  void aRerunThatABadDeployFailedIsNotRetriedOnAChargeThatAnotherHasRefunded() {
    Engine worker = fleet.worker(order);
    RunHandle<?> first = completed(client.trigger(order, "1"));
    fleet.stop(worker);
    worker =
        fleet.worker(
            defineWorkflow("order", String.class)
                .handler(
                    (ctx, input) -> {
                      throw new FatalException("a bad deploy");
                    }));
    RunHandle<?> stranded = client.rerun(first.id(), "ship");
    assertThat(awaitStatus(stranded, FAILED).owedCompensations()).containsExactly("refund");
    fleet.stop(worker);
    fleet.worker(order);
    broken.set(true);
    awaitStatus(client.rerun(first.id(), "ship"), FAILED);
    broken.set(false);

    client.retryRun(stranded.id());

    Run ended = awaitStatus(stranded, FAILED);
    assertThat(ended.owedCompensations()).isEmpty();
    assertThat(ended.steps()).map(StepRecord::name).doesNotContain("ship");
    assertThat(refundKeys).hasSize(1);
  }

  @Test
  void aBranchThatRanAfterAnotherFailedIsNoCleanUp() {
    RunHandle<Void> run =
        failedJob(
            (ctx, input) ->
                ctx.parallel(
                    List.of(
                        Step.of("work", this::failIfBroken),
                        Step.of("other", () -> effects.add("other"))),
                    1));

    assertThat(client.retryRun(run.id())).isTrue();

    completed(run);
    assertThat(effects).containsExactly("other");
  }

  @Test
  void aStepThatTimedOutAndKeptItsThreadIsRetriedThoughTheHandlerThrewSomethingElse() {
    Gate stuck = fleet.gate();
    RunHandle<Void> run =
        failedJob(
            (ctx, input) -> {
              try {
                ctx.step(
                    Step.of(
                            "work",
                            () -> {
                              if (broken.get()) {
                                stuck.passIgnoringInterrupts();
                              }
                            })
                        .timeout(broken.get() ? ofMillis(50) : ofDays(1)));
              } catch (StepFailedException e) {
                throw new FatalException("the work took too long");
              }
            });

    client.retryRun(run.id());

    completed(run);
  }
}
