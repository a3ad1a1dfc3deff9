package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RunHandle;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.StepFailedException;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** What stands between a run that is being undone and its debts, after a deploy. */
class DebtSearchTest extends FlowTest {
  private static final WorkflowDefinition<String> ORDER = defineWorkflow("order", String.class);
  private static final Signal<Boolean> GO = Signal.of("go", Boolean.class);

  private final List<String> effects = new CopyOnWriteArrayList<>();
  private final AtomicBoolean screeningIsDown = new AtomicBoolean(true);

  /** Returns a run that has charged and waits, and whose worker has gone. */
  private RunHandle<Void> chargedOrder() {
    Workflow<String, Void> old = ORDER.handler((ctx, input) -> charge(ctx));
    Engine worker = fleet.worker(old);
    RunHandle<Void> run = client.trigger(old, "1");
    awaitStatus(run, WAITING);
    fleet.stop(worker);
    return run;
  }

  private void charge(Context ctx) {
    ctx.step("charge", () -> effects.add("charge"));
    ctx.compensate("refund", () -> effects.add("refund"));
    ctx.awaitSignal("wait", GO, ofDays(9));
  }

  private void deploy(Consumer<Context> handler) {
    fleet.worker(ORDER.handler((ctx, input) -> handler.accept(ctx)));
  }

  private void deployAhead(Consumer<Context> added) {
    deploy(added.andThen(this::charge));
  }

  private String screen(Context ctx) {
    return ctx.step(
        "screen",
        String.class,
        () -> {
          if (screeningIsDown.get()) {
            throw new FatalException("screening is down");
          }
          effects.add("screen");
          return "clear";
        });
  }

  @Test
  void anAddedChildThatFailsDoesNotHideTheRefund() {
    RunHandle<Void> run = chargedOrder();
    Workflow<String, Void> audit =
        defineWorkflow("audit", String.class)
            .handler(
                (ctx, input) -> {
                  throw new FatalException("fraud");
                });
    deployAhead(ctx -> ctx.await(ctx.trigger("audit", audit, "1")));
    client.signal(run.id(), GO, true);
    awaitReason(run, WaitingFor.Kind.CHILDREN);

    fleet.worker(audit);

    assertThat(awaitStatus(run, FAILED).owedCompensations()).isEmpty();
    assertThat(effects).containsExactly("charge", "refund");
  }

  @Test
  void anAddedChildThatIsCancelledWithItsParentDoesNotHideTheRefund() {
    RunHandle<Void> run = chargedOrder();
    Workflow<String, Void> audit =
        defineWorkflow("audit", String.class)
            .handler(
                (ctx, input) -> {
                  ctx.compensate("close", () -> effects.add("close"));
                  ctx.sleep("review", ofDays(9));
                });
    fleet.worker(audit);
    deployAhead(ctx -> ctx.await(ctx.trigger("audit", audit, "1")));
    client.signal(run.id(), GO, true);
    awaitReason(run, WaitingFor.Kind.CHILDREN);
    awaitCount(audit, WAITING, 1);

    client.cancelRun(run.id());

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).isEmpty();
    assertThat(effects).containsExactly("charge", "close", "refund");
  }

  @Test
  void noStepIsExecutedForARefundThatWasRemovedWithTheCallBehindIt() {
    RunHandle<Void> run = chargedOrder();
    deploy(
        ctx -> {
          ctx.step("charge", () -> effects.add("charge"));
          ctx.step("ship", Boolean.class, () -> effects.add("ship"));
        });

    client.cancelRun(run.id());

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).containsExactly("refund");
    assertThat(effects).containsExactly("charge");
  }

  @Test
  void noStepIsExecutedForACompensationThatIsReachedWithoutIt() {
    RunHandle<Void> run = chargedOrder();
    Engine worker =
        fleet.worker(
            ORDER.handler(
                (ctx, input) -> {
                  charge(ctx);
                  ctx.compensate("recall", () -> effects.add("recall"));
                  ctx.sleep("delivery", ofDays(9));
                }));
    client.signal(run.id(), GO, true);
    awaitReason(run, WaitingFor.Kind.SLEEP);
    fleet.stop(worker);
    screeningIsDown.set(false);
    deploy(
        ctx -> {
          ctx.step("charge", () -> effects.add("charge"));
          ctx.awaitSignal("wait", GO, ofDays(9));
          String verdict = screen(ctx);
          ctx.compensate("recall", () -> effects.add("recall"));
          effects.add(verdict.strip());
        });

    client.cancelRun(run.id());

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).containsExactly("refund");
    assertThat(effects).containsExactly("charge", "recall");
  }

  @Test
  void anAddedStepIsExecutedIfTheHandlerReturnsAtOnceWithoutItsResult() {
    RunHandle<Void> run = chargedOrder();
    screeningIsDown.set(false);
    deploy(
        ctx -> {
          if ("clear".equals(screen(ctx))) {
            charge(ctx);
          }
        });

    client.cancelRun(run.id());

    awaitStatus(run, CANCELLED);
    assertThat(effects).containsExactly("charge", "screen", "refund");
  }

  @Test
  void anAddedStepIsNotExecutedOnceItsOwnCompensationHasRun() {
    RunHandle<Void> run = chargedOrder();
    deployAhead(
        ctx -> {
          ctx.compensate("unscreen", () -> effects.add("unscreen"));
          effects.add(screen(ctx).strip());
        });
    client.cancelRun(run.id());
    awaitStatus(run, CANCELLED);
    screeningIsDown.set(false);

    assertThat(client.retryRun(run.id())).isTrue();

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).containsExactly("refund");
    assertThat(effects).containsExactly("charge", "unscreen");
  }

  @Test
  void aStepThatNewCodeBeganBeforeOldCodeRegisteredTheRefundIsFinishedForIt() {
    Workflow<String, Void> edited =
        ORDER
            .retry(Retry.fixed(1, ofDays(1)))
            .handler(
                (ctx, input) -> {
                  effects.add(
                      ctx.step(
                              "screen",
                              String.class,
                              () -> {
                                if (screeningIsDown.get()) {
                                  throw new IOException("screening is down");
                                }
                                return "clear";
                              })
                          .strip());
                  charge(ctx);
                });
    Engine worker = fleet.worker(edited);
    RunHandle<Void> run = client.trigger(edited, "1");
    awaitReason(run, WaitingFor.Kind.RETRY);
    fleet.stop(worker);
    fleet.advance(ofDays(1));
    worker = fleet.worker(ORDER.handler((ctx, input) -> charge(ctx)));
    awaitReason(run, WaitingFor.Kind.SIGNAL);
    fleet.stop(worker);
    screeningIsDown.set(false);
    fleet.worker(edited);

    client.cancelRun(run.id());

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).isEmpty();
    assertThat(effects).containsExactly("charge", "clear", "refund");
  }

  @Test
  void noStepIsExecutedForACompensationThatHasBegunAndThatNoCallFollowed() {
    Workflow<String, Void> broken =
        ORDER.handler(
            (ctx, input) -> {
              ctx.compensate(
                  "unscreen",
                  () -> {
                    throw new FatalException("half done");
                  });
              throw new FatalException("a bad deploy");
            });
    Engine worker = fleet.worker(broken);
    RunHandle<Void> run = client.trigger(broken, "1");
    awaitStatus(run, FAILED);
    fleet.stop(worker);
    screeningIsDown.set(false);
    deploy(ctx -> effects.add(screen(ctx).strip()));

    client.cancelRun(run.id());

    assertThat(awaitStatus(run, CANCELLED).owedCompensations()).containsExactly("unscreen");
    assertThat(effects).isEmpty();
  }

  @Test
  void aRetryGivesFreshAttemptsToAStepThatFailedOnTheWayToTheRefund() {
    RunHandle<Void> run = chargedOrder();
    deployAhead(
        ctx -> {
          ctx.step(
              "notify",
              () -> {
                if (screeningIsDown.get()) {
                  throw new FatalException("mail is down too");
                }
              });
          effects.add(screen(ctx).strip());
        });
    client.signal(run.id(), GO, true);
    assertThat(awaitStatus(run, FAILED).owedCompensations()).containsExactly("refund");
    screeningIsDown.set(false);

    client.retryRun(run.id());

    awaitStatus(run, COMPLETED);
    assertThat(effects).containsExactly("charge", "screen", "clear");
  }

  @Test
  void aCompensationThatIsRegisteredWhenAStepHasFailedIsFoundAgain() {
    Workflow<String, Void> order =
        ORDER.handler(
            (ctx, input) -> {
              try {
                screen(ctx);
              } catch (StepFailedException e) {
                ctx.compensate(
                    Step.of(
                            "unscreen",
                            () -> {
                              if (ctx.currentStep().attempt() == 1) {
                                throw new IOException("still down");
                              }
                              effects.add("unscreen");
                            })
                        .retry(Retry.fixed(1, ofDays(1))));
                throw e;
              }
            });
    fleet.worker(order);
    RunHandle<Void> run = client.trigger(order, "1");
    awaitReason(run, WaitingFor.Kind.RETRY);

    fleet.advance(ofDays(1));

    awaitStatus(run, FAILED);
    assertThat(effects).containsExactly("unscreen");
  }
}
