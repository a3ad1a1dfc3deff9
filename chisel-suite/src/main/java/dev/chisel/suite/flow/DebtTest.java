package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Retention;
import dev.chisel.Run;
import dev.chisel.RunCancelledException;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStateException;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A registered compensation is paid, or stays visibly owed. */
class DebtTest extends FlowTest {
  private static final WorkflowDefinition<String> ORDER =
      defineWorkflow("order", String.class)
          .retention(Retention.defaults().failed(ofHours(1), 100).cancelled(ofHours(1), 100));
  private static final RunQuery OWING = RunQuery.of("order").owingCompensations();
  private static final Signal<Boolean> GO = Signal.of("go", Boolean.class);
  private final List<String> effects = new CopyOnWriteArrayList<>();
  private final AtomicBoolean bankIsDown = new AtomicBoolean();
  private Engine worker;

  /** Charges, does what a deploy has added, registers the refund, and ships after a signal. */
  private Workflow<String, Void> order(Function<Context, String> added) {
    return ORDER.handler(
        (ctx, input) -> {
          String payment =
              ctx.step("charge", String.class, () -> effects.add("charge") ? "p1" : "");
          String note = added.apply(ctx);
          ctx.compensate(
              "refund",
              () -> {
                if (bankIsDown.get()) {
                  throw new IOException("the bank is down");
                }
                effects.add("refund " + payment + note);
              });
          ctx.awaitSignal("wait", GO, ofDays(9));
          ctx.step("ship", () -> effects.add("ship"));
        });
  }

  private void deploy(Function<Context, String> added) {
    if (worker != null) {
      fleet.stop(worker);
    }
    worker = fleet.worker(order(added));
  }

  private RunHandle<Void> waitingOrder() {
    deploy(ctx -> "");
    RunHandle<Void> run = client.trigger(order(ctx -> ""), "1");
    awaitStatus(run, WAITING);
    return run;
  }

  private String screen(Context ctx) {
    return ctx.step("screen", String.class, () -> effects.add("screen") ? " clear" : "");
  }

  private void add(Context ctx, String call) {
    Workflow<String, String> audit = defineWorkflow("audit", String.class).remote(String.class);
    switch (call) {
      case "step" -> screen(ctx);
      case "sleep" -> ctx.sleep("cooling off", ofDays(1));
      case "signal" -> ctx.awaitSignal("review", Signal.of("review", Boolean.class), ofDays(1));
      case "child" -> ctx.await(ctx.trigger("audit", audit, "1"));
      default ->
          ctx.parallel(
              Step.of("a", () -> effects.add("a")),
              Step.of("b", Boolean.class, () -> effects.add("b")));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"step", "sleep", "signal", "child", "parallel"})
  void aCallThatADeployPutsAheadOfTheRefundIsSkipped(String call) {
    RunHandle<Void> run = waitingOrder();
    deploy(
        ctx -> {
          add(ctx, call);
          return "";
        });

    client.cancelRun(run.id());

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).isEmpty();
    assertThat(effects).containsExactly("charge", "refund p1");
    assertThat(client.stats("audit").count(RunStatus.QUEUED)).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"sleep", "signal", "child"})
  void anAddedWaitThatTheRunIsAlreadyInIsSkippedToo(String call) {
    RunHandle<Void> run = waitingOrder();
    deploy(
        ctx -> {
          add(ctx, call);
          return "";
        });
    client.signal(run.id(), GO, true);
    eventually(() -> assertThat(get(run).steps()).hasSize(3));
    awaitStatus(run, WAITING);

    client.cancelRun(run.id());

    awaitStatus(run, CANCELLED);
    assertThat(effects).containsExactly("charge", "refund p1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"captured", "in a text", "called"})
  void anAddedStepIsExecutedIfTheRefundNeedsItsResult(String use) {
    RunHandle<Void> run = waitingOrder();
    deploy(
        ctx ->
            switch (use) {
              case "captured" -> screen(ctx);
              case "in a text" -> "" + screen(ctx);
              default -> screen(ctx).stripTrailing();
            });

    client.cancelRun(run.id());

    awaitStatus(run, CANCELLED);
    assertThat(effects).containsExactly("charge", "screen", "refund p1 clear");
  }

  record Payment(String id, @Nullable String coupon) {}

  private Workflow<String, Void> paying(String step, Consumer<Context> added) {
    return ORDER.handler(
        (ctx, input) -> {
          Payment payment =
              ctx.step(
                  step, Payment.class, () -> new Payment(effects.add("charge") ? "p1" : "", null));
          added.accept(ctx);
          ctx.compensate("refund", () -> effects.add("refund " + payment.id() + " of " + input));
          ctx.awaitSignal("wait", GO, ofDays(9));
        });
  }

  private RunHandle<Void> cancelledAfterADeployOf(Workflow<String, Void> deployed) {
    Engine old = fleet.worker(paying("charge", ctx -> {}));
    RunHandle<Void> run = client.trigger(deployed, "annulled");
    awaitStatus(run, WAITING);
    fleet.stop(old);
    worker = fleet.worker(deployed);
    client.cancelRun(run.id());
    return run;
  }

  @ParameterizedTest
  @ValueSource(strings = {"step", "signal", "child"})
  void aNullInAStoredValueIsNotTakenForTheResultOfACallThatWasSkipped(String call) {
    RunHandle<Void> run = cancelledAfterADeployOf(paying("charge", ctx -> add(ctx, call)));

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).isEmpty();
    assertThat(effects).containsExactly("charge", "refund p1 of annulled");
  }

  @Test
  void aChargeThatADeployRenamedIsNotMadeAgainToBeRefunded() {
    RunHandle<Void> run = cancelledAfterADeployOf(paying("pay", ctx -> {}));

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).containsExactly("refund");
    fleet.stop(worker);
    fleet.worker(paying("charge", ctx -> {}));
    client.retryRun(run.id());
    eventually(() -> assertThat(effects).containsExactly("charge", "refund p1 of annulled"));
  }

  @Test
  void anAddedStepThatFailsDoesNotHideTheRefund() {
    RunHandle<Void> run = waitingOrder();
    deploy(
        ctx -> {
          ctx.step(
              "screen",
              () -> {
                throw new FatalException("fraud");
              });
          return "";
        });

    client.signal(run.id(), GO, true);

    awaitStatus(run, FAILED);
    assertThat(effects).containsExactly("charge", "refund p1");
  }

  private Workflow<String, Void> shipping(Gate carrier, Consumer<Context> beforeShipping) {
    return ORDER.handler(
        (ctx, input) -> {
          ctx.step("charge", () -> effects.add("charge"));
          beforeShipping.accept(ctx);
          effects.add(
              ctx.step(
                      "ship",
                      String.class,
                      () -> {
                        carrier.pass();
                        return "shipped";
                      })
                  .strip());
        });
  }

  private RunHandle<Void> cancelledAfterACrashWhileShipping(Gate carrier) {
    Workflow<String, Void> old = shipping(carrier, ctx -> ctx.compensate("refund", () -> {}));
    Engine doomed = fleet.worker(old);
    RunHandle<Void> run = client.trigger(old, "1");

    carrier.awaitArrivals(1);
    fleet.kill(doomed);
    client.cancelRun(run.id());
    fleet.advance(Fleet.LEASE);
    return run;
  }

  @Test
  void aRefundIsStoredBeforeTheNextStepBegins() {
    Gate carrier = fleet.gate();
    RunHandle<Void> run = cancelledAfterACrashWhileShipping(carrier);

    fleet.worker(
        shipping(
            carrier,
            ctx -> {
              ctx.step("audit", () -> effects.add("audit"));
              ctx.compensate("refund", () -> effects.add("refund"));
            }));

    awaitStatus(run, CANCELLED);
    assertThat(effects).containsExactly("charge", "refund");
  }

  @Test
  void theSearchForARefundThatADeployRemovedDoesNotTakeTheRunForward() {
    Gate carrier = fleet.gate();
    RunHandle<Void> run = cancelledAfterACrashWhileShipping(carrier);

    fleet.worker(shipping(carrier, ctx -> {}));

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).containsExactly("refund");
    carrier.awaitArrivals(1);
  }

  private RunHandle<Void> brokenByABadDeploy() {
    RunHandle<Void> run = waitingOrder();
    deploy(
        ctx -> {
          throw new NullPointerException("a bad deploy");
        });
    client.signal(run.id(), GO, true);
    assertThat(awaitStatus(run, FAILED).owedCompensations()).containsExactly("refund");
    deploy(ctx -> "");
    return run;
  }

  @Test
  void aRunThatABadDeployLeftChargedIsFinishedByARetryAfterTheFix() {
    RunHandle<Void> run = brokenByABadDeploy();

    assertThat(client.retryRun(run.id())).isTrue();

    assertThat(awaitStatus(run, COMPLETED).owedCompensations()).isEmpty();
    assertThat(effects).containsExactly("charge", "ship");
  }

  @Test
  void aRunThatABadDeployLeftChargedIsUndoneByACancelAfterTheFix() {
    RunHandle<Void> run = brokenByABadDeploy();

    assertThat(client.cancelRuns(RunQuery.of("order"))).isZero();
    assertThat(client.cancelRuns(OWING)).isOne();

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).isEmpty();
    assertThat(effects).containsExactly("charge", "refund p1");
  }

  private RunHandle<Void> owingARefund() {
    RunHandle<Void> run = waitingOrder();
    bankIsDown.set(true);
    client.cancelRun(run.id());
    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).containsExactly("refund");
    bankIsDown.set(false);
    return run;
  }

  @Test
  void aRefundThatFailedIsListedAndKeptUntilARetryPaysIt() {
    RunHandle<Void> run = owingARefund();
    fleet.advance(ofHours(5));

    assertThat(list(OWING)).map(RunSummary::id).containsExactly(run.id());
    assertThatThrownBy(() -> client.deleteRun(run.id()))
        .isInstanceOf(RunStateException.class)
        .hasMessageContaining("refund");
    assertThat(client.deleteRuns(RunQuery.of("order"))).isZero();
    assertThat(client.retryRun(run.id())).isTrue();

    assertThatThrownBy(() -> result(run)).isInstanceOf(RunCancelledException.class);
    assertThat(effects).containsExactly("charge", "refund p1");
    assertThat(client.countRuns(OWING)).isZero();
    assertThat(client.retryRun(run.id())).isFalse();
    fleet.advance(ofHours(2));
    eventually(() -> assertThat(client.getRun(run.id())).isEmpty());
  }

  @Test
  void aRefundThatIsWrittenOffNeverRunsAndLetsTheRunGo() {
    RunHandle<Void> run = owingARefund();

    assertThat(client.writeOffCompensation(run.id(), "charge")).isFalse();
    assertThat(client.writeOffCompensation(run.id(), "refund")).isTrue();

    assertThat(get(run).owedCompensations()).isEmpty();
    assertThat(get(run).log())
        .map(Run.LogLine::message)
        .containsExactly("Compensation \"refund\" was written off.");
    assertThat(
            List.of(
                client.retryRun(run.id()),
                client.cancelRun(run.id()),
                client.writeOffCompensation(run.id(), "refund")))
        .containsOnly(false);
    assertThat(effects).containsExactly("charge");
    fleet.advance(ofHours(2));
    eventually(() -> assertThat(client.getRun(run.id())).isEmpty());
  }

  @Test
  void aRunWhoseRefundWasMadeByHandCannotGoOnFromItsCharge() {
    RunHandle<Void> run = brokenByABadDeploy();

    client.writeOffCompensation(run.id(), "refund");

    assertThatThrownBy(() -> client.retryRun(run.id())).isInstanceOf(RunStateException.class);
    assertThatThrownBy(() -> client.rerun(run.id(), "wait")).isInstanceOf(RunStateException.class);
  }

  @Test
  void aRunWhoseRefundMayHaveBegunOnALostWorkerIsNotTakenForward() {
    Gate refunding = new Gate();
    AtomicBoolean carrierIsDown = new AtomicBoolean(true);
    Function<Boolean, Workflow<String, Void>> order =
        refunds ->
            ORDER.handler(
                (ctx, input) -> {
                  ctx.step("charge", () -> effects.add("charge"));
                  if (refunds) {
                    ctx.compensate(
                        "refund",
                        () -> {
                          effects.add("refund");
                          refunding.pass();
                        });
                  }
                  ctx.step(
                      "ship",
                      () -> {
                        if (carrierIsDown.get()) {
                          throw new FatalException("no carrier");
                        }
                        effects.add("ship");
                      });
                });
    Engine lost = fleet.worker(order.apply(true));
    RunHandle<Void> run = client.trigger(order.apply(true), "1");
    eventually(() -> assertThat(effects).contains("refund"));
    fleet.kill(lost);
    refunding.open();
    Engine lacking = fleet.worker(order.apply(false));
    eventually(
        () -> {
          fleet.advance(ofMinutes(1));
          assertThat(client.countRuns(OWING)).isOne();
        });
    fleet.stop(lacking);
    carrierIsDown.set(false);
    fleet.worker(order.apply(true));

    assertThat(client.retryRun(run.id())).isTrue();

    eventually(() -> assertThat(client.countRuns(OWING)).isZero());
    awaitStatus(run, FAILED);
    assertThat(effects).containsExactly("charge", "refund", "refund");
  }
}
