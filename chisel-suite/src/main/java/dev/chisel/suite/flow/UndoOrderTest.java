package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.ChildRun;
import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.Step;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.event.Level;

/** Undoing comes after doing. */
class UndoOrderTest extends FlowTest {
  private static final WorkflowDefinition<String> ORDER = defineWorkflow("order", String.class);
  private final List<String> effects = new CopyOnWriteArrayList<>();

  private Step<Void> blockingCharge(Gate bank) {
    return Step.of(
        "charge",
        () -> {
          bank.passIgnoringInterrupts();
          effects.add("charge");
        });
  }

  private void refundOnUndo(Context ctx) {
    ctx.compensate("refund", () -> effects.add("refund"));
  }

  private void assertRefundWaitsFor(Gate bank, RunHandle<?> run, RunStatus end) {
    awaitReason(run, WaitingFor.Kind.RUNNING_STEP);
    assertThat(effects).isEmpty();
    bank.open();
    assertThat(advanceUntil(run, end).log()).noneMatch(line -> line.level() == Level.ERROR);
    assertThat(effects).containsExactly("charge", "refund");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cancel", "cancel of a branch", "step timeout"})
  void aRefundWaitsForItsChargeHoweverThatWasCutShort(String how) {
    Gate bank = fleet.gate();
    Workflow<String, Void> order =
        ORDER.handler(
            (ctx, input) -> {
              refundOnUndo(ctx);
              switch (how) {
                case "cancel of a branch" ->
                    ctx.parallel(blockingCharge(bank), Step.of("other", () -> {}));
                case "step timeout" -> ctx.step(blockingCharge(bank).timeout(ofMillis(50)));
                default -> ctx.step(blockingCharge(bank));
              }
            });
    fleet.workers(2, order);
    RunHandle<Void> run = client.trigger(order, "1");
    bank.awaitArrivals(1);

    if (how.startsWith("cancel")) {
      client.cancelRun(run.id());
    }

    assertRefundWaitsFor(bank, run, how.equals("step timeout") ? FAILED : CANCELLED);
  }

  @Test
  void aRerunsRefundWaitsForAnAttemptOfTheChargeThatItKept() {
    Gate bank = fleet.gate();
    Workflow<String, Void> order =
        ORDER.handler(
            (ctx, input) -> {
              ctx.step(
                  Step.of(
                          "charge",
                          () -> {
                            if (ctx.currentStep().attempt() == 1) {
                              bank.passIgnoringInterrupts();
                              effects.add("charge");
                            }
                          })
                      .timeout(ofMillis(500))
                      .retry(Retry.fixed(1, ofMillis(1))));
              refundOnUndo(ctx);
              ctx.step(
                  "ship",
                  () -> {
                    if (effects.remove("break")) {
                      throw new FatalException("lost");
                    }
                  });
            });
    fleet.worker(order);
    RunHandle<Void> first = client.trigger(order, "1");
    advanceUntil(first, RunStatus.COMPLETED);
    effects.add("break");

    assertRefundWaitsFor(bank, client.rerun(first.id(), "ship"), FAILED);
  }

  @Test
  void aRefundWaitsForAChargeThatOutlastsTheRunsTimeout() {
    Gate bank = fleet.gate();
    Workflow<String, Void> order =
        ORDER
            .timeout(ofSeconds(2))
            .handler(
                (ctx, input) -> {
                  refundOnUndo(ctx);
                  ctx.step(blockingCharge(bank));
                });
    fleet.worker(order);

    assertRefundWaitsFor(bank, client.trigger(order, "1"), FAILED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"its engine has closed", "its lease was lost", "it is in a backoff"})
  void aRefundOnAnotherWorkerWaitsForAChargeThatStillRuns(String why) {
    Gate bank = fleet.gate();
    Workflow<String, Void> order =
        ORDER
            .retry(Retry.fixed(1, ofDays(9)))
            .handler(
                (ctx, input) -> {
                  refundOnUndo(ctx);
                  ctx.step(
                      blockingCharge(bank)
                          .timeout(why.contains("backoff") ? ofMillis(50) : ofDays(9)));
                });
    Engine first = fleet.worker(builder -> builder.register(order).shutdownGrace(Duration.ZERO));
    RunHandle<Void> run = client.trigger(order, "1");
    bank.awaitArrivals(1);
    if (why.contains("lease")) {
      client.pause("order");
      // Renewals are held up for a lease, as in a long pause of the JVM.
      CompletableFuture<Object> resumed = new CompletableFuture<>();
      fleet.intercept(
          first,
          (name, arguments, proceed) ->
              name.equals("renew") ? resumed.thenCompose(now -> proceed.get()) : proceed.get());
      fleet.advance(Fleet.LEASE);
      awaitStatus(run, RunStatus.QUEUED);
      resumed.complete(null);
      bank.awaitInterrupt();
    } else if (why.contains("backoff")) {
      awaitReason(run, WaitingFor.Kind.RETRY);
    }
    fleet.stop(first);

    client.cancelRun(run.id());
    client.resume("order");
    fleet.worker(order);

    assertRefundWaitsFor(bank, run, CANCELLED);
  }

  @Test
  void aBodyThatNeverEndsHoldsTheRefundUpForFifteenMinutesAndIsThenReported() {
    Gate bank = fleet.gate();
    Workflow<String, Void> order =
        ORDER.handler(
            (ctx, input) -> {
              refundOnUndo(ctx);
              ctx.step(blockingCharge(bank).timeout(ofMillis(50)));
            });
    fleet.worker(order);
    RunHandle<Void> run = client.trigger(order, "1");
    awaitReason(run, WaitingFor.Kind.RUNNING_STEP);

    fleet.advance(ofMinutes(14));
    awaitReason(run, WaitingFor.Kind.RUNNING_STEP);
    assertThat(effects).isEmpty();
    fleet.advance(ofMinutes(2));

    assertThat(awaitStatus(run, FAILED).log())
        .singleElement()
        .satisfies(
            line -> {
              assertThat(line.level()).isEqualTo(Level.ERROR);
              assertThat(line.message()).contains("15m", "still runs");
            });
    assertThat(effects).containsExactly("refund");
  }

  private Workflow<String, Void> parentOf(Workflow<String, Void> child, String id) {
    return defineWorkflow(id, String.class)
        .handler(
            (ctx, input) -> {
              ctx.compensate("undo", () -> effects.add("undo " + id));
              ctx.await(ctx.trigger("child", child, input));
            });
  }

  @Test
  void aFamilyIsUndoneFromTheYoungestUp() {
    Gate deleting = fleet.gate();
    Workflow<String, Void> disk =
        defineWorkflow("disk", String.class)
            .handler(
                (ctx, input) -> {
                  ctx.compensate(
                      "undo",
                      () -> {
                        deleting.pass();
                        effects.add("undo disk");
                      });
                  ctx.sleep("in use", ofDays(9));
                });
    Workflow<String, Void> server = parentOf(disk, "server");
    Workflow<String, Void> network = parentOf(server, "network");
    fleet.worker(disk, server, network);
    RunHandle<Void> run = client.trigger(network, "1");
    awaitCount(disk, WAITING, 1);

    client.cancelRun(run.id());
    deleting.awaitArrivals(1);
    assertThat(awaitReason(run, WaitingFor.Kind.CHILDREN).description())
        .contains("before it is undone");
    deleting.open();

    awaitStatus(run, CANCELLED);
    assertThat(effects).containsExactly("undo disk", "undo server", "undo network");
  }

  @Test
  void aParentWaitsForTheBodyOfAChildThatHasNothingToUndo() {
    Gate bank = fleet.gate();
    Workflow<String, Void> child = ORDER.handler((ctx, input) -> ctx.step(blockingCharge(bank)));
    Workflow<String, Void> parent = parentOf(child, "parent");
    fleet.worker(child, parent);
    RunHandle<Void> run = client.trigger(parent, "1");
    bank.awaitArrivals(1);

    client.cancelRun(run.id());
    awaitReason(
        client.handle(child, list(RunQuery.of("order")).get(0).id()), WaitingFor.Kind.RUNNING_STEP);
    bank.open();

    advanceUntil(run, CANCELLED);
    assertThat(effects).containsExactly("charge", "undo parent");
  }

  @Test
  void aChildThatCannotEndHoldsItsParentUpForAnHourAndIsThenReported() {
    Workflow<String, Void> child =
        ORDER.handler(
            (ctx, input) -> {
              refundOnUndo(ctx);
              ctx.sleep("nap", ofDays(9));
            });
    Workflow<String, Void> parent = parentOf(child, "parent");
    fleet.worker(child, parent);
    RunHandle<Void> run = client.trigger(parent, "1");
    awaitCount(child, WAITING, 1);
    client.pause("order");

    client.cancelRun(run.id());
    eventually(() -> assertThat(get(run).waitingFor()).flatMap(WaitingFor::until).isPresent());
    fleet.advance(ofMinutes(61));

    assertThat(awaitStatus(run, CANCELLED).log())
        .singleElement()
        .satisfies(line -> assertThat(line.message()).contains("1h", "has not ended"));
    assertThat(effects).containsExactly("undo parent");
  }

  /** Starts a child, and then fails or times out while that goes on. */
  private RunHandle<Void> failedParentOf(Workflow<String, Void> child, String how) {
    Workflow<String, Void> parent =
        defineWorkflow("parent", String.class)
            .timeout(ofMinutes(1))
            .handler(
                (ctx, input) -> {
                  refundOnUndo(ctx);
                  Trigger<Void> trigger = Trigger.of(child, input).id("child");
                  ChildRun<Void> started =
                      ctx.trigger("child", how.equals("detaches") ? trigger.detached() : trigger);
                  if (how.equals("times out")) {
                    ctx.await(started);
                  }
                  throw new FatalException("no carrier");
                });
    fleet.worker(parent);
    RunHandle<Void> run = client.trigger(parent, "1");
    if (how.equals("times out")) {
      awaitStatus(run, WAITING);
      fleet.advance(ofMinutes(1));
    }
    return run;
  }

  private void awaitUndoingHeldUpByChildren(RunHandle<?> run) {
    eventually(
        () ->
            assertThat(get(run).waitingFor().map(WaitingFor::description).orElse(""))
                .contains("before it is undone"));
    assertThat(effects).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"fails", "times out"})
  void aParentThatFailsLetsItsChildFinishBeforeItIsUndone(String how) {
    Gate bank = fleet.gate();
    Workflow<String, Void> child = ORDER.handler((ctx, input) -> ctx.step(blockingCharge(bank)));
    RunHandle<Void> run = failedParentOf(child, how);
    awaitUndoingHeldUpByChildren(run);
    fleet.worker(child);
    bank.awaitArrivals(1);
    fleet.advance(ofSeconds(1));
    awaitUndoingHeldUpByChildren(run);

    bank.open();

    assertThat(awaitStatus(run, FAILED).log()).isEmpty();
    assertThat(effects).containsExactly("charge", "refund");
    awaitCount(child, RunStatus.COMPLETED, 1);
  }

  @Test
  void aParentThatFailsDoesNotWaitForADetachedChild() {
    assertThat(awaitStatus(failedParentOf(ORDER.remote(), "detaches"), FAILED).log()).isEmpty();
    assertThat(effects).containsExactly("refund");
  }

  @Test
  void aParentThatFailsWaitsOutAChildsShortSleepAndWarnsOfALongOne() {
    Workflow<String, Void> child =
        ORDER.handler(
            (ctx, input) -> {
              ctx.sleep("short", ofMinutes(10));
              ctx.step("charge", () -> effects.add("charge"));
              ctx.sleep("long", ofDays(9));
            });
    fleet.worker(child);
    RunHandle<Void> run = failedParentOf(child, "fails");
    awaitCount(child, WAITING, 1);
    fleet.advance(ofMinutes(5));
    awaitUndoingHeldUpByChildren(run);

    fleet.advance(ofMinutes(6));

    assertThat(advanceUntil(run, FAILED).log())
        .singleElement()
        .satisfies(
            line -> {
              assertThat(line.level()).isEqualTo(Level.WARN);
              assertThat(line.message()).contains(child.runId("child"), "still waits");
            });
    assertThat(effects).containsExactly("charge", "refund");
    awaitCount(child, WAITING, 1);
  }

  @Test
  void aParentThatFailsDoesNotWaitForAChildThatNeedsItsKey() {
    WorkflowDefinition<String> keyed = ORDER.key(input -> "ada").concurrencyPerKey(1);
    Workflow<String, Void> order =
        keyed.handler(
            (ctx, input) -> {
              if (input.equals("parent")) {
                refundOnUndo(ctx);
                ctx.trigger("next", keyed.remote(), "successor");
                throw new FatalException("no carrier");
              }
            });
    fleet.worker(order);

    awaitStatus(client.trigger(order, "parent"), FAILED);

    assertThat(effects).containsExactly("refund");
    awaitCount(order, RunStatus.COMPLETED, 1);
  }

  @Test
  void aChildWithoutAWorkerHoldsAFailedParentUpForAnHourAndIsThenReported() {
    RunHandle<Void> run = failedParentOf(ORDER.remote(), "fails");
    awaitUndoingHeldUpByChildren(run);

    fleet.advance(ofMinutes(61));

    assertThat(awaitStatus(run, FAILED).log())
        .singleElement()
        .satisfies(line -> assertThat(line.message()).contains("1h", "has not ended"));
    assertThat(effects).containsExactly("refund");
  }

  @Test
  void theTimeSpentWaitingForChildrenDoesNotShortenTheWaitForABody() {
    Gate bank = fleet.gate();
    Workflow<String, Void> child = defineWorkflow("child", String.class).remote();
    Workflow<String, Void> order =
        ORDER.handler(
            (ctx, input) -> {
              refundOnUndo(ctx);
              ctx.trigger("child", Trigger.of(child, input).id("child"));
              ctx.step(blockingCharge(bank).timeout(ofMillis(50)));
            });
    fleet.worker(order);
    RunHandle<Void> run = client.trigger(order, "1");
    awaitUndoingHeldUpByChildren(run);
    fleet.advance(ofMinutes(20));

    client.cancelRun(child.runId("child"));

    assertRefundWaitsFor(bank, run, FAILED);
  }
}
