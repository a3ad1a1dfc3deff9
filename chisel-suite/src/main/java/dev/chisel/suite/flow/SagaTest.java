package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Action;
import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.InvalidInputException;
import dev.chisel.Limits;
import dev.chisel.Retry;
import dev.chisel.RunCancelledException;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStateException;
import dev.chisel.Step;
import dev.chisel.StepRecord;
import dev.chisel.VoidHandler;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SagaTest extends FlowTest {
  private static final WorkflowDefinition<String> ORDER = defineWorkflow("order", String.class);

  private final List<String> effects = new CopyOnWriteArrayList<>();

  /** Two steps, each with its compensation, and then whatever the test adds. */
  private Workflow<String, Void> saga(
      WorkflowDefinition<String> definition, VoidHandler<String> rest) {
    return definition.handler(
        (ctx, input) -> {
          ctx.step("reserve", () -> effects.add("reserve"));
          ctx.compensate("release", () -> effects.add("release"));
          String payment =
              ctx.step("charge", String.class, () -> effects.add("charge") ? "p-1" : "");
          ctx.compensate("refund", () -> effects.add("refund " + payment));
          rest.run(ctx, input);
        });
  }

  private static void failToShip(Context ctx) {
    ctx.step(
        "ship",
        () -> {
          throw new FatalException("no truck");
        });
  }

  private void assertUndoneInReverse() {
    assertThat(effects).containsExactly("reserve", "charge", "refund p-1", "release");
  }

  @Test
  void aRunThatCompletesUndoesNothing() {
    Workflow<String, Void> workflow = saga(ORDER, (ctx, input) -> {});
    fleet.worker(workflow);

    result(client.trigger(workflow, "o-1"));

    assertThat(effects).containsExactly("reserve", "charge");
  }

  @Test
  void aFailureIsUndoneInReverseBeforeTheRunEndsWithIt() {
    Workflow<String, Void> workflow = saga(ORDER, (ctx, input) -> failToShip(ctx));
    fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, "o-1");

    assertThatThrownBy(() -> result(run))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContaining("no truck");

    assertUndoneInReverse();
    assertThat(get(run).steps())
        .filteredOn(step -> step.kind() == StepRecord.Kind.COMPENSATION)
        .map(StepRecord::name)
        .containsExactly("refund", "release");
    assertThatThrownBy(() -> client.retryRun(run.id()))
        .isInstanceOf(RunStateException.class)
        .hasMessageContainingAll("compensations", "rerun");
    assertThat(client.retryRuns(RunQuery.of("order"))).isZero();
  }

  @Test
  void aHandlerThatWillBeRetriedUndoesNothingUntilItsLastAttempt() {
    Workflow<String, Void> workflow =
        saga(
            ORDER.retry(Retry.fixed(1, ofHours(1))),
            (ctx, input) -> {
              throw new IOException("attempt " + ctx.attempt());
            });
    fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, "o-1");
    awaitReason(run, WaitingFor.Kind.RETRY);
    assertThat(effects).containsExactly("reserve", "charge");

    fleet.advance(ofHours(2));

    assertThatThrownBy(() -> result(run)).hasMessageContaining("attempt 2");
    assertUndoneInReverse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"asleep", "in a step", "in a backoff"})
  void aCancelledRunIsUndone(String where) {
    Gate gate = fleet.gate();
    Workflow<String, Void> workflow =
        saga(
            ORDER.retry(Retry.fixed(1, ofHours(1))),
            (ctx, input) -> {
              switch (where) {
                case "asleep" -> ctx.sleep("nap", ofHours(1));
                case "in a step" -> ctx.step("ship", gate::pass);
                default -> throw new IOException("later");
              }
            });
    fleet.workers(2, workflow);
    RunHandle<Void> run = client.trigger(workflow, "o-1");
    if (where.equals("in a step")) {
      gate.awaitArrivals(1);
    } else {
      awaitStatus(run, WAITING);
    }

    assertThat(client.cancelRun(run.id())).isTrue();

    assertThatThrownBy(() -> result(run)).isInstanceOf(RunCancelledException.class);
    assertUndoneInReverse();
  }

  @Test
  void aCompensationRegisteredAfterARefusedChildIsReached() {
    Workflow<String, Void> picky =
        defineWorkflow("picky", String.class)
            .validate(
                input -> {
                  throw new IllegalArgumentException("never");
                })
            .remote();
    Workflow<String, Void> workflow =
        saga(
            ORDER,
            (ctx, input) -> {
              try {
                ctx.trigger("child", picky, input);
              } catch (InvalidInputException e) {
                ctx.compensate("apologise", () -> effects.add("apologise"));
              }
              ctx.sleep("nap", ofHours(1));
            });
    fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, "o-1");
    awaitStatus(run, WAITING);

    client.cancelRun(run.id());

    awaitStatus(run, CANCELLED);
    assertThat(effects).containsExactly("reserve", "charge", "apologise", "refund p-1", "release");
  }

  @Test
  void aRunThatTimesOutIsUndone() {
    Workflow<String, Void> workflow =
        saga(ORDER.timeout(ofHours(1)), (ctx, input) -> ctx.sleep("nap", ofDays(9)));
    fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, "o-1");
    awaitStatus(run, WAITING);

    fleet.advance(ofHours(2));

    assertThatThrownBy(() -> result(run))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContaining("time");
    assertUndoneInReverse();
  }

  @Test
  void aCompensationIsRetriedDurablyAndOneThatFailsIsShownAndStopsNoOther() {
    Workflow<String, Void> workflow =
        saga(
            ORDER,
            (ctx, input) -> {
              Action recall =
                  () -> {
                    throw new IOException("recall failed " + ctx.currentStep().attempt());
                  };
              ctx.compensate(Step.of("recall", recall).retry(Retry.fixed(1, ofHours(1))));
              failToShip(ctx);
            });
    Engine first = fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, "o-1");
    awaitReason(run, WaitingFor.Kind.RETRY);
    assertThat(client.cancelRun(run.id())).isFalse();

    fleet.stop(first);
    fleet.advance(ofHours(2));
    fleet.worker(workflow);

    assertThatThrownBy(() -> result(run)).hasMessageContaining("no truck");
    assertUndoneInReverse();
    StepRecord recall =
        get(run).steps().stream()
            .filter(step -> step.name().equals("recall"))
            .findAny()
            .orElseThrow();
    assertThat(recall.status()).isEqualTo(StepRecord.Status.FAILED);
    assertThat(recall.failure().orElseThrow().message()).isEqualTo("recall failed 2");
  }

  @Test
  void aWorkerKilledWhileUndoingIsFollowedByOneThatRepeatsNoFinishedCompensation() {
    Gate gate = fleet.gate();
    Function<Action, Workflow<String, Void>> withMiddle =
        middle ->
            saga(
                ORDER,
                (ctx, input) -> {
                  ctx.compensate("middle", middle);
                  ctx.compensate("last", () -> effects.add("last"));
                  failToShip(ctx);
                });
    Workflow<String, Void> stuck = withMiddle.apply(gate::pass);
    Engine doomed = fleet.worker(stuck);
    RunHandle<Void> run = client.trigger(stuck, "o-1");
    gate.awaitArrivals(1);

    fleet.kill(doomed);
    fleet.advance(Fleet.LEASE);
    fleet.worker(withMiddle.apply(() -> effects.add("middle")));

    awaitStatus(run, FAILED);
    assertThat(effects)
        .containsExactly("reserve", "charge", "last", "middle", "refund p-1", "release");
  }

  @Test
  void aRunCancelledAfterItsWorkerDiedIsUndoneWithoutRepeatingTheStepInFlight() {
    Gate gate = fleet.gate();
    Workflow<String, Void> workflow = saga(ORDER, (ctx, input) -> ctx.step("ship", gate::pass));
    Engine doomed = fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, "o-1");
    gate.awaitArrivals(1);
    fleet.kill(doomed);

    client.cancelRun(run.id());
    fleet.advance(Fleet.LEASE);
    fleet.worker(workflow);

    awaitStatus(run, CANCELLED);
    assertUndoneInReverse();
    gate.awaitArrivals(1);
  }

  @Test
  void aRunThatKillsItsWorkersIsUndone() {
    Gate gate = fleet.gate();
    Workflow<String, Void> workflow = saga(ORDER, (ctx, input) -> ctx.step("crash", gate::pass));
    UnaryOperator<Engine.Builder> impatient =
        builder -> builder.register(workflow).limits(Limits.defaults().lostWorkers(1));
    Engine doomed = fleet.worker(impatient);
    RunHandle<Void> run = client.trigger(workflow, "o-1");
    gate.awaitArrivals(1);

    fleet.kill(doomed);
    fleet.advance(Fleet.LEASE);
    fleet.worker(impatient);

    awaitStatus(run, FAILED);
    assertUndoneInReverse();
  }
}
