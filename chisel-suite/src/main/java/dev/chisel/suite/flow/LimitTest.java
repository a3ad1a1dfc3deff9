package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.RunCancelledException;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.Trigger;
import dev.chisel.UnknownWorkflowException;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.WorkflowInfo;
import dev.chisel.WorkflowStats;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LimitTest extends FlowTest {
  private static final WorkflowDefinition<Integer> JOB = defineWorkflow("job", Integer.class);

  private List<Instant> starts(RunQuery query) {
    return list(query).stream().flatMap(run -> run.startedAt().stream()).sorted().toList();
  }

  @Test
  void globalConcurrencyHoldsAcrossEngines() {
    Gate gate = fleet.gate();
    AtomicInteger executing = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    Workflow<Integer, Void> workflow =
        JOB.globalConcurrency(3)
            .concurrency(2)
            .handler(
                (ctx, n) -> {
                  most.accumulateAndGet(executing.incrementAndGet(), Math::max);
                  ctx.step("work", gate::pass);
                  executing.decrementAndGet();
                });
    fleet.workers(3, workflow);

    List<RunHandle<Void>> runs = triggerAll(workflow, upTo(200));
    gate.awaitArrivals(3);
    awaitReason(runs.get(3), WaitingFor.Kind.CONCURRENCY);
    gate.open();

    results(runs);
    assertThat(most).hasValue(3);
  }

  @Test
  void waitingRunsDoNotCountAgainstGlobalConcurrency() {
    Workflow<Integer, Void> workflow =
        JOB.globalConcurrency(1).handler((ctx, n) -> ctx.sleep("nap", ofHours(1)));
    fleet.workers(2, workflow);

    triggerAll(workflow, upTo(20));

    awaitCount(workflow, WAITING, 20);
  }

  @Test
  void workersThatCompeteForARateForHoursNeitherDriftNorOvershoot() {
    Workflow<Integer, Void> workflow =
        JOB.rateLimit(7, ofMinutes(5)).concurrency(2).handler((ctx, n) -> {});
    fleet.workers(3, workflow);
    List<RunHandle<Void>> runs = triggerAll(workflow, upTo(300));

    for (int window = 1; window < 40; window++) {
      awaitCount(workflow, COMPLETED, 7L * window);
      fleet.advance(ofMinutes(5).minusMillis(1));
      fleet.advance(ofMillis(1));
    }
    awaitCount(workflow, COMPLETED, 280);

    assertThat(starts(RunQuery.of("job")))
        .isEqualTo(upTo(280).stream().map(i -> Fleet.START.plus(ofMinutes(5L * (i / 7)))).toList());
    awaitReason(runs.get(280), WaitingFor.Kind.RATE_LIMIT);
  }

  @Test
  void workersWakeUnaidedWhenARateFreesAndNeverOvershoot() {
    useRealTime();
    Workflow<Integer, Void> workflow = JOB.rateLimit(4, ofMillis(10)).handler((ctx, n) -> {});
    fleet.workers(3, workflow);

    results(triggerAll(workflow, upTo(200)));

    List<Instant> starts = starts(RunQuery.of("job"));
    assertThat(upTo(196)).allMatch(i -> !starts.get(i).plusMillis(10).isAfter(starts.get(i + 4)));
  }

  @Test
  void aRateCountsFirstStartsOnly() {
    Workflow<Integer, Void> workflow =
        JOB.rateLimit(1, ofHours(9)).handler((ctx, n) -> ctx.sleep("nap", ofHours(1)));
    fleet.worker(workflow);
    List<RunHandle<Void>> runs = triggerAll(workflow, upTo(2));
    awaitStatus(runs.get(0), WAITING);

    fleet.advance(ofHours(2));

    result(runs.get(0));
    awaitReason(runs.get(1), WaitingFor.Kind.RATE_LIMIT);
  }

  @Test
  void eachKeyHasARateOfItsOwn() {
    Workflow<Integer, Void> workflow =
        JOB.key(n -> n < 5 ? "greedy" : "modest")
            .rateLimitPerKey(2, ofHours(1))
            .handler((ctx, n) -> {});
    fleet.workers(2, workflow);
    List<RunHandle<Void>> runs = triggerAll(workflow, upTo(7));

    awaitCount(workflow, COMPLETED, 4);
    awaitReason(runs.get(2), WaitingFor.Kind.RATE_LIMIT);
    fleet.advance(ofHours(1));
    awaitCount(workflow, COMPLETED, 6);

    Instant later = fleet.now();
    assertThat(starts(RunQuery.of("job").key("greedy")))
        .containsExactly(Fleet.START, Fleet.START, later, later);
    assertThat(starts(RunQuery.of("job").key("modest"))).containsExactly(Fleet.START, Fleet.START);
  }

  @Test
  void aPauseHoldsNewRunsOnEveryEngineAndLetsExecutingOnesGoOn() {
    Gate gate = fleet.gate();
    Workflow<Integer, Void> workflow = JOB.handler((ctx, n) -> ctx.step("work", gate::pass));
    fleet.workers(2, workflow);
    RunHandle<Void> executing = client.trigger(workflow, 1);
    gate.awaitArrivals(1);

    client.pause("job");
    RunHandle<Void> held = client.trigger(workflow, 2);
    gate.open();
    result(executing);
    fleet.worker(workflow);
    awaitReason(held, WaitingFor.Kind.PAUSED);
    assertThat(client.listWorkflows()).singleElement().matches(WorkflowInfo::isPaused);
    fleet.advance(ofHours(1));
    client.resume("job");

    assertThat(awaitStatus(held, COMPLETED).startedAt()).contains(fleet.now());
  }

  @Test
  void anUnknownWorkflowCannotBePaused() {
    assertThatThrownBy(() -> client.pause("jbo"))
        .isInstanceOf(UnknownWorkflowException.class)
        .hasMessageContaining("jbo");
  }

  @Test
  void aRunThatHasNotStartedInTimeExpiresAndOneThatHasDoesNot() {
    Workflow<Integer, Void> workflow =
        JOB.rateLimit(1, ofHours(2)).handler((ctx, n) -> ctx.sleep("nap", ofHours(1)));
    fleet.worker(workflow);
    RunHandle<Void> started = client.trigger(Trigger.of(workflow, 1).expireAfter(ofMinutes(5)));
    RunHandle<Void> late = client.trigger(Trigger.of(workflow, 2).expireAfter(ofMinutes(5)));
    awaitStatus(started, WAITING);

    fleet.advance(ofHours(2));

    result(started);
    assertThatThrownBy(() -> result(late))
        .isInstanceOf(RunCancelledException.class)
        .hasMessageContaining("expired");
    assertThat(get(late).startedAt()).isEmpty();
    assertThat(get(late).failure()).isPresent();
  }

  @Test
  void statsCountRunsAndAgeTheOldestThatIsQueued() {
    Workflow<Integer, Void> workflow = JOB.remote();
    assertThat(client.stats("job").oldestQueuedAge()).isEmpty();
    client.trigger(workflow, 1);
    fleet.advance(ofMinutes(3));
    client.trigger(Trigger.of(workflow, 2).delay(ofHours(1)));
    client.cancelRun(client.trigger(workflow, 3).id());

    WorkflowStats stats = client.stats("job");

    assertThat(Stream.of(RunStatus.values()).map(stats::count))
        .containsExactly(1L, 0L, 1L, 0L, 0L, 1L);
    assertThat(stats.oldestQueuedAge()).contains(ofMinutes(3));
    assertThat(stats.activity())
        .hasSize(60)
        .last()
        .extracting(minute -> minute.count(CANCELLED))
        .isEqualTo(1L);
  }
}
