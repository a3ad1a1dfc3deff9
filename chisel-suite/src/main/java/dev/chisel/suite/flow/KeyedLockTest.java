package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.InvalidInputException;
import dev.chisel.Payload;
import dev.chisel.Retry;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeyedLockTest extends FlowTest {
  private static final Signal<String> GO = Signal.of("go", String.class);

  /** Inputs are a key, a slash and anything. */
  private static WorkflowDefinition<String> locked(int places) {
    return defineWorkflow("account", String.class)
        .key(input -> input.split("/", -1)[0])
        .concurrencyPerKey(places);
  }

  private static Workflow<String, Void> holdingUntilSignalled(int places) {
    return locked(places).handler((ctx, input) -> ctx.awaitSignal("hold", GO, ofHours(1)));
  }

  @Test
  void runsOfOneKeyNeverOverlapAndStartInTriggerOrderAcrossEngines() {
    Map<Character, List<String>> events = new ConcurrentHashMap<>();
    BiConsumer<String, String> note =
        (input, what) ->
            events
                .computeIfAbsent(input.charAt(0), key -> new CopyOnWriteArrayList<>())
                .add(what + input);
    Workflow<String, Void> workflow =
        locked(1)
            .handler(
                (ctx, input) -> {
                  ctx.step("enter", () -> note.accept(input, "enter "));
                  ctx.step("leave", () -> note.accept(input, "leave "));
                });
    fleet.workers(3, workflow);
    List<String> inputs = upTo(120).stream().map(i -> "abc".charAt(i % 3) + "/" + i).toList();

    results(triggerAll(workflow, inputs));

    for (char key : "abc".toCharArray()) {
      assertThat(events.get(key))
          .isEqualTo(
              inputs.stream()
                  .filter(input -> input.charAt(0) == key)
                  .flatMap(input -> Stream.of("enter " + input, "leave " + input))
                  .toList());
    }
  }

  @Test
  void aRunHoldsItsPlaceThroughASleepAndABackoff() {
    Workflow<String, Void> workflow =
        locked(1)
            .retry(Retry.fixed(1, ofHours(1)))
            .handler(
                (ctx, input) -> {
                  ctx.sleep("nap", ofHours(1));
                  ctx.step(
                      "flaky",
                      () -> {
                        if (ctx.currentStep().attempt() == 1) {
                          throw new IOException("try again");
                        }
                      });
                });
    fleet.workers(2, workflow);
    RunHandle<Void> first = client.trigger(workflow, "k/1");
    RunHandle<Void> second = client.trigger(workflow, "k/2");

    for (WaitingFor.Kind wait : List.of(WaitingFor.Kind.SLEEP, WaitingFor.Kind.RETRY)) {
      awaitReason(first, wait);
      assertThat(awaitReason(second, WaitingFor.Kind.KEY).runIds()).containsExactly(first.id());
      fleet.advance(ofHours(2));
    }

    result(first);
    assertThat(awaitStatus(second, WAITING).startedAt()).contains(Fleet.START.plus(ofHours(4)));
  }

  @Test
  void everyWayOfEndingFreesThePlace() {
    Gate gate = fleet.gate();
    Workflow<String, Void> workflow =
        locked(1)
            .timeout(ofHours(1))
            .handler(
                (ctx, input) -> {
                  switch (input) {
                    case "k/fails" -> throw new FatalException("no");
                    case "k/hangs" ->
                        ctx.step(Step.of("hang", fleet.gate()::pass).timeout(ofMillis(20)));
                    case "k/is cancelled in a step" -> ctx.step("work", gate::pass);
                    case "k/is cancelled asleep", "k/times out" -> ctx.sleep("nap", ofDays(9));
                    default -> {}
                  }
                });
    fleet.worker(workflow);
    List<RunHandle<Void>> runs =
        triggerAll(
            workflow,
            List.of(
                "k/fails",
                "k/hangs",
                "k/is cancelled in a step",
                "k/is cancelled asleep",
                "k/times out",
                "k/completes"));

    gate.awaitArrivals(1);
    client.cancelRun(runs.get(2).id());
    awaitStatus(runs.get(3), WAITING);
    client.cancelRun(runs.get(3).id());
    awaitStatus(runs.get(4), WAITING);
    fleet.advance(ofHours(2));
    result(runs.get(5));

    assertThat(runs)
        .map(run -> get(run).status())
        .containsExactly(FAILED, FAILED, CANCELLED, CANCELLED, FAILED, COMPLETED);
  }

  @Test
  void aKilledWorkersRunKeepsItsPlaceAndFinishesFirst() {
    Gate gate = fleet.gate();
    List<String> finished = new CopyOnWriteArrayList<>();
    Workflow<String, Void> stuck = locked(1).handler((ctx, input) -> ctx.step("work", gate::pass));
    Engine doomed = fleet.worker(stuck);
    List<RunHandle<Void>> runs = triggerAll(stuck, List.of("k/1", "k/2"));
    gate.awaitArrivals(1);

    fleet.kill(doomed);
    fleet.worker(locked(1).handler((ctx, input) -> ctx.step("work", () -> finished.add(input))));
    fleet.advance(Fleet.LEASE);

    results(runs);
    assertThat(finished).containsExactly("k/1", "k/2");
  }

  @Test
  void aHundredThousandRunsOnABusyKeyCostAnotherKeyNothing() {
    Workflow<String, Void> workflow = holdingUntilSignalled(1);
    fleet.worker(workflow);
    awaitStatus(client.trigger(workflow, "busy/holder"), WAITING);
    triggerAll(workflow, Collections.nCopies(100_000, "busy/waiter"));
    long before = fleet.meter.items();

    RunHandle<Void> other = client.trigger(workflow, "quiet/1");
    client.signal(other.id(), GO, "now");
    result(other);

    assertThat(fleet.meter.items() - before).isLessThan(100);
    assertThat(client.stats(workflow.id()).count(QUEUED)).isEqualTo(100_000);
  }

  @Test
  void aWorkerThatStartsWithAHigherLimitFreesRunsAlreadyQueued() {
    Workflow<String, Void> one = holdingUntilSignalled(1);
    fleet.worker(one);
    List<RunHandle<Void>> runs = triggerAll(one, List.of("k/1", "k/2", "k/3", "k/4"));
    awaitCount(one, WAITING, 1);

    fleet.worker(holdingUntilSignalled(3));

    awaitCount(one, WAITING, 3);
    assertThat(awaitReason(runs.get(3), WaitingFor.Kind.KEY).runIds()).hasSize(3);
  }

  @Test
  void aProducersOwnLimitsDoNotReplaceTheWorkers() {
    fleet.worker(holdingUntilSignalled(1));

    List<RunHandle<Void>> runs = triggerAll(locked(5).remote(), List.of("k/1", "k/2"));

    awaitStatus(runs.get(0), WAITING);
    awaitReason(runs.get(1), WaitingFor.Kind.KEY);
  }

  @Test
  void keysTakeTurnsSoABacklogStarvesNobody() {
    List<String> order = new CopyOnWriteArrayList<>();
    Workflow<String, Void> workflow =
        locked(9).concurrency(1).handler((ctx, input) -> order.add(input));
    List<RunHandle<Void>> runs =
        triggerAll(workflow, List.of("a/1", "a/2", "a/3", "a/4", "b/1", "b/2", "c/1"));

    fleet.worker(workflow);
    results(runs);

    assertThat(order).containsExactly("a/1", "b/1", "c/1", "a/2", "b/2", "a/3", "a/4");
  }

  @Test
  void aTriggerByNameWithoutTheKeyIsRefusedSayingSo() {
    fleet.worker(locked(1).handler((ctx, input) -> {}));
    Trigger<Payload> byName = Trigger.ofJson("account", "\"k/1\"");

    assertThatThrownBy(() -> client.trigger(byName))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("account", "key");
    assertThatThrownBy(() -> client.triggerBatch(List.of(byName.key("k"), byName)))
        .isInstanceOf(InvalidInputException.class);
    assertThat(client.countRuns(RunQuery.of("account"))).isZero();

    assertThat(awaitStatus(client.trigger(byName.key("k")), COMPLETED).key()).contains("k");
  }
}
