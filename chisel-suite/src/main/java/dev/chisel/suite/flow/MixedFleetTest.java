package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Failure;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.Trigger;
import dev.chisel.VoidHandler;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A run comes to no harm on the half of the fleet that has not heard of a change. */
class MixedFleetTest extends FlowTest {
  private static final WorkflowDefinition<String> ORDER = defineWorkflow("order", String.class);
  private static final Signal<String> GO = Signal.of("go", String.class);
  private final List<String> effects = new CopyOnWriteArrayList<>();

  enum OldWay {
    CARD
  }

  /** Has a worker that is alive leave the runs to the others until the future is completed. */
  private CompletableFuture<Object> holdPolls(Engine worker) {
    return holdPolls(worker, Runnable::run);
  }

  /** Is {@link #holdPolls(Engine)} for a worker whose polls then go out over a link. */
  private CompletableFuture<Object> holdPolls(Engine worker, Executor link) {
    CompletableFuture<Object> resumed = new CompletableFuture<>();
    fleet.intercept(
        worker,
        (name, arguments, proceed) ->
            name.equals("poll")
                ? resumed.thenComposeAsync(now -> proceed.get(), link)
                : proceed.get());
    return resumed;
  }

  private Workflow<String, Void> newOrder() {
    return ORDER.handler(
        (ctx, input) -> {
          ctx.step("way", String.class, () -> "WALLET");
          ctx.compensate("refund", () -> effects.add("refund"));
          effects.add("got " + ctx.awaitSignal("wait", GO, ofDays(9)).orElseThrow());
        });
  }

  private Workflow<String, Void> oldOrder(String lacks) {
    return ORDER.handler(
        (ctx, input) -> {
          Object way =
              lacks.equals("a constant")
                  ? ctx.step("way", OldWay.class, () -> OldWay.CARD)
                  : ctx.step("way", String.class, () -> "CARD");
          if (lacks.equals("a case") && !way.equals("CARD")) {
            throw new IllegalArgumentException("No such way: " + way);
          }
          if (!lacks.equals("a compensation")) {
            ctx.compensate("refund", () -> effects.add("refund"));
          }
          ctx.awaitSignal("wait", Signal.of("go", OldWay.class), ofDays(9));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"a constant", "a case", "a compensation", "a signal's value"})
  void aRunThatDoesNotFitAnOldWorkerIsLeftToANewOne(String lacks) {
    Engine current = fleet.worker(newOrder());
    RunHandle<Void> run = client.trigger(newOrder(), "1");
    awaitStatus(run, WAITING);
    CompletableFuture<Object> resumed = holdPolls(current);
    Engine old = fleet.worker(oldOrder(lacks));
    boolean cancels = lacks.equals("a compensation");

    assertThat(cancels ? client.cancelRun(run.id()) : client.signal(run.id(), GO, "WALLET"))
        .isTrue();
    assertThat(awaitReason(run, WaitingFor.Kind.NO_WORKER).description()).contains("offered");
    fleet.stop(old);
    resumed.complete(null);

    advanceUntil(run, cancels ? CANCELLED : COMPLETED);
    assertThat(effects).containsExactly(cancels ? "refund" : "got WALLET");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aNewWorkerGetsTheRunThoughTheOldOnesAreNearerToTheStore(int oldWorkers) {
    Engine far = fleet.worker(newOrder());
    RunHandle<Void> run = client.trigger(newOrder(), "1");
    awaitStatus(run, WAITING);
    CompletableFuture<Object> resumed =
        holdPolls(far, CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS));
    fleet.workers(oldWorkers, oldOrder("a constant"));
    client.signal(run.id(), GO, "WALLET");
    awaitReason(run, WaitingFor.Kind.NO_WORKER);
    resumed.complete(null);

    advanceUntil(run, COMPLETED);
    assertThat(effects).containsExactly("got WALLET");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anInputThatAnOldWorkerFindsInvalidFailsOnlyIfTheNewOneDoesToo(boolean relaxed) {
    WorkflowDefinition<String> strict = ORDER.validate(Integer::parseInt);
    Engine current = fleet.worker((relaxed ? ORDER : strict).handler((ctx, input) -> {}));
    CompletableFuture<Object> resumed = holdPolls(current);
    Engine old = fleet.worker(strict.handler((ctx, input) -> {}));

    RunHandle<Void> run = client.trigger(ORDER.remote(), "A-1");

    assertThat(awaitReason(run, WaitingFor.Kind.NO_WORKER).description()).contains("offered");
    fleet.stop(old);
    resumed.complete(null);
    advanceUntil(run, relaxed ? COMPLETED : FAILED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"raises", "removes"})
  void anOldWorkerDoesNotHoldAWaitingRunToATimeoutThatADeployLifts(String how) {
    VoidHandler<String> handler =
        (ctx, input) -> {
          ctx.sleep("nap", ofHours(2));
          ctx.awaitSignal("wait", GO, ofDays(9));
        };
    Workflow<String, Void> strict = ORDER.timeout(ofHours(1)).handler(handler);
    fleet.worker(strict);
    RunHandle<Void> run = client.trigger(strict, "1");
    awaitStatus(run, WAITING);
    Engine current =
        fleet.worker((how.equals("raises") ? ORDER.timeout(ofDays(1)) : ORDER).handler(handler));
    CompletableFuture<Object> resumed = holdPolls(current);

    fleet.advance(ofHours(3));

    awaitReason(run, WaitingFor.Kind.SIGNAL);
    resumed.complete(null);
    client.signal(run.id(), GO, "CARD");
    awaitStatus(run, COMPLETED);
  }

  @Test
  void aRunThatFitsNoWorkerFailsOnceEachHasTried() {
    Engine current = fleet.worker(newOrder());
    RunHandle<Void> run = client.trigger(newOrder(), "1");
    awaitStatus(run, WAITING);
    fleet.stop(current);
    fleet.workers(2, oldOrder("a constant"));

    client.signal(run.id(), GO, "CARD");

    assertThat(advanceUntil(run, FAILED).owedCompensations()).containsExactly("refund");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a key", "a debounce"})
  void aParentOnAnOldWorkerWaitsWhenADeployHasChangedWhatItsChildTakes(String change) {
    WorkflowDefinition<String> child = defineWorkflow("child", String.class);
    Workflow<String, Void> oldChild = child.handler((ctx, input) -> {});
    WorkflowDefinition<String> keyed = child.key(input -> input).version(2);
    Workflow<String, Void> newChild =
        (change.equals("a key")
                ? keyed.concurrencyPerKey(1)
                : keyed.debounce(ofMillis(1), ofMillis(1)))
            .handler((ctx, input) -> {});
    Workflow<String, Void> oldParent =
        ORDER.handler(
            (ctx, input) -> {
              Trigger<Void> trigger = Trigger.of(oldChild, input);
              ctx.await(
                  ctx.trigger(
                      "child",
                      change.equals("a key") ? trigger : trigger.key(input).delay(ofMillis(1))));
            });
    Engine old = fleet.worker(oldParent, oldChild);
    Engine current = fleet.worker(newChild);

    RunHandle<Void> run = client.trigger(oldParent, "ada");
    assertThat(awaitReason(run, WaitingFor.Kind.NO_WORKER).description()).contains("options");
    fleet.stop(old);
    current.register(
        ORDER.handler((ctx, input) -> ctx.await(ctx.trigger("child", newChild, input))));

    advanceUntil(run, COMPLETED);
  }

  @Test
  void aTimeoutThatHasPassedDoesNotReplaceTheFailureThatIsBeingUndone() {
    Workflow<String, Void> order =
        ORDER
            .timeout(ofHours(1))
            .handler(
                (ctx, input) -> {
                  ctx.compensate(
                      Step.of(
                              "refund",
                              () -> {
                                if (ctx.currentStep().attempt() == 1) {
                                  throw new IOException("later");
                                }
                              })
                          .retry(Retry.fixed(1, ofHours(2))));
                  // A journal of several pages takes further reads to load.
                  ctx.parallel(
                      upTo(1200).stream().map(i -> Step.of("item " + i, () -> {})).toList(), 100);
                  throw new FatalException("no truck");
                });
    Engine worker = fleet.worker(order);
    RunHandle<Void> run = client.trigger(order, "1");
    awaitReason(run, WaitingFor.Kind.RETRY);
    // The watchdog looks at the run several times before its verdict has been read.
    Executor later = CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS);
    fleet.intercept(
        worker,
        (name, arguments, proceed) ->
            name.equals("journal") || name.equals("entries")
                ? proceed.get().thenApplyAsync(page -> page, later)
                : proceed.get());

    fleet.advance(ofHours(3));

    assertThat(awaitStatus(run, FAILED).failure()).map(Failure::message).contains("no truck");
  }

  @Test
  void aSignalThatNobodyCanReadDoesNotLeaveTheRunToFailOnAnOldWorker() {
    Engine fitting = fleet.worker(newOrder());
    RunHandle<Void> run = client.trigger(newOrder(), "1");
    awaitReason(run, WaitingFor.Kind.SIGNAL);
    Gate tried = fleet.gate();
    tried.open();
    Engine old =
        fleet.worker(
            ORDER.handler(
                (ctx, input) -> {
                  tried.pass();
                  ctx.step("way", OldWay.class, () -> OldWay.CARD);
                }));
    CompletableFuture<Object> oldPolls = holdPolls(old);
    client.signal(run.id(), Signal.of("go", int[].class), new int[] {1});
    awaitReason(run, WaitingFor.Kind.NO_WORKER);

    CompletableFuture<Object> fittingPolls = holdPolls(fitting);
    fleet.advance(Duration.ofSeconds(1));
    oldPolls.complete(null);
    tried.awaitArrivals(1);
    fittingPolls.complete(null);
    client.signal(run.id(), GO, "it");

    advanceUntil(run, RunStatus.COMPLETED);
    assertThat(effects).containsExactly("got it");
  }
}
