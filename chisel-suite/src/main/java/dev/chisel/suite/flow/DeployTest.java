package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.ZoneOffset.UTC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.Schedule;
import dev.chisel.ScheduleInfo;
import dev.chisel.Signal;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Options and declared schedules follow the live workers' code. */
class DeployTest extends FlowTest {
  private static final WorkflowDefinition<String> JOB = defineWorkflow("job", String.class);
  private static final Signal<String> APPROVAL = Signal.of("approval", String.class);
  private static final Schedule DAILY = Schedule.every(ofDays(1));
  private static final Schedule HOURLY = Schedule.every(ofHours(1));

  private static Workflow<String, Void> idle(WorkflowDefinition<String> definition) {
    return definition.handler((ctx, input) -> {});
  }

  private static Workflow<String, Void> waiting(WorkflowDefinition<String> definition) {
    return definition.handler((ctx, input) -> ctx.awaitSignal("manager", APPROVAL, ofDays(30)));
  }

  private String option(String name) {
    return client.listWorkflows().get(0).options().get(name);
  }

  private List<ScheduleInfo> schedules() {
    return client.schedules().list("job");
  }

  private void pauseFirstSchedule() {
    client.schedules().pause("job", schedules().get(0).id());
  }

  private long runs() {
    return client.countRuns(RunQuery.of("job"));
  }

  private static Instant after(Duration duration) {
    return Fleet.START.plus(duration);
  }

  @Test
  void theNewCodesOptionsStayWhileAnOldWorkerRestarts() {
    Engine old = fleet.worker(idle(JOB.globalConcurrency(1)));
    fleet.worker(idle(JOB.globalConcurrency(2)));
    assertThat(option("globalConcurrency")).isEqualTo("2");

    fleet.stop(old);
    fleet.worker(idle(JOB.globalConcurrency(1)));

    assertThat(option("globalConcurrency")).isEqualTo("2");
  }

  @Test
  void theOldOptionsReturnWhenTheNewWorkerStops() {
    fleet.worker(idle(JOB.globalConcurrency(1)));

    fleet.stop(fleet.worker(idle(JOB.globalConcurrency(2))));

    eventually(() -> assertThat(option("globalConcurrency")).isEqualTo("1"));
  }

  @Test
  void theOldOptionsReturnWhenAKilledWorkersHeartbeatRunsOut() {
    fleet.worker(idle(JOB.globalConcurrency(1)));
    Workflow<String, Void> canary = idle(JOB.globalConcurrency(2));
    fleet.kill(fleet.worker(builder -> builder.lease(ofMinutes(1)).register(canary)));

    fleet.advance(ofMinutes(1));

    eventually(() -> assertThat(option("globalConcurrency")).isEqualTo("1"));
  }

  @Test
  void aScheduleStaysAsLongAsALiveWorkerDeclaresIt() {
    Engine declaring = fleet.worker(idle(JOB.schedule(HOURLY, "all")));
    fleet.advance(ofMinutes(10));

    fleet.stop(fleet.worker(idle(JOB)));
    fleet.worker(idle(JOB));
    assertThat(schedules().get(0).nextTick()).contains(after(ofHours(1)));

    fleet.stop(declaring);
    eventually(() -> assertThat(schedules()).isEmpty());
  }

  @Test
  void aPauseOutlastsAChangeOfTimingAndItsRollback() {
    fleet.worker(idle(JOB.schedule(DAILY, "all")));
    pauseFirstSchedule();

    Engine changed = fleet.worker(idle(JOB.schedule(HOURLY, "all")));
    assertThat(schedules())
        .extracting(ScheduleInfo::timing, ScheduleInfo::isPaused)
        .containsExactly(tuple(HOURLY.toString(), true));

    fleet.stop(changed);
    eventually(
        () ->
            assertThat(schedules())
                .extracting(ScheduleInfo::timing, ScheduleInfo::isPaused)
                .containsExactly(tuple(DAILY.toString(), true)));
  }

  @Test
  void aTimingThatReturnsNeverTicksBesideTheOneThatItReplaces() {
    fleet.worker(idle(JOB.schedule(DAILY, "all")));
    Engine changed = fleet.worker(idle(JOB.schedule(HOURLY, "all")));
    // The newest code declares neither, and is slow to remove what is no longer wanted.
    CompletableFuture<Object> resumed = new CompletableFuture<>();
    fleet.intercept(
        fleet.worker(idle(JOB)),
        (name, arguments, proceed) ->
            name.equals("retire") ? resumed.thenCompose(now -> proceed.get()) : proceed.get());

    fleet.stop(changed);
    // That brings a heartbeat, which tells each worker who has gone.
    fleet.advance(ofMinutes(1));

    eventually(() -> assertThat(schedules()).map(ScheduleInfo::timing).contains(DAILY.toString()));
    List<ScheduleInfo> stored = schedules();
    resumed.complete(null);
    assertThat(stored).hasSize(1);
  }

  @Test
  void aPauseOutlastsADeployThatLacksTheSchedule() {
    fleet.stop(fleet.worker(idle(JOB.schedule(DAILY, "all"))));
    pauseFirstSchedule();
    client.pause("job");
    fleet.stop(fleet.worker(idle(JOB)));
    assertThat(schedules()).isEmpty();

    fleet.worker(idle(JOB.schedule(HOURLY, "all")));

    assertThat(schedules()).singleElement().matches(ScheduleInfo::isPaused);
    assertThat(client.listWorkflows().get(0).isPaused()).isTrue();
  }

  @Test
  void aPauseOutlastsTheReturnOfATimingThatAReleasedWorkerOncePut() {
    Schedule noon = Schedule.cron("0 12 * * *", ZoneOffset.UTC);
    fleet.stop(fleet.worker(idle(JOB.schedule(DAILY, "all"))));
    pauseFirstSchedule();
    try (ReleasedWorker released = new ReleasedWorker(fleet, "job", 1000)) {
      // Today's workers find the other timing before the released one has removed the paused one.
      released.put("all", "0 12 * * *");
    }
    fleet.stop(fleet.worker(idle(JOB.schedule(DAILY, "all"))));
    fleet.stop(fleet.worker(idle(JOB)));

    fleet.worker(idle(JOB.schedule(noon, "all")));

    assertThat(schedules())
        .extracting(ScheduleInfo::timing, ScheduleInfo::isPaused)
        .containsExactly(tuple(noon.toString(), true));
  }

  @Test
  void ofTwoSchedulesWhoseTimingsChangeOnlyThePausedOneIsPaused() {
    fleet.stop(fleet.worker(idle(JOB.schedule(DAILY, "x").schedule(HOURLY, "x"))));
    client.schedules().pause("job", "declared:" + HOURLY);
    Schedule second = Schedule.every(ofHours(2));

    fleet.worker(idle(JOB.schedule(Schedule.every(ofDays(3)), "x").schedule(second, "x")));

    assertThat(schedules())
        .hasSize(2)
        .filteredOn(ScheduleInfo::isPaused)
        .map(ScheduleInfo::timing)
        .containsExactly(second.toString());
  }

  @Test
  void aTickThatFallsBetweenTwoTimingsIsFiredOnce() {
    fleet.stop(fleet.worker(idle(JOB.schedule(Schedule.cron("0 * * * *", UTC), "all"))));
    fleet.advance(ofMinutes(65));

    fleet.workers(2, idle(JOB.schedule(Schedule.cron("0,30 * * * *", UTC), "all")));

    eventually(() -> assertThat(schedules().get(0).nextTick()).contains(after(ofMinutes(90))));
    assertThat(runs()).isEqualTo(1);
  }

  @Test
  void aDeclaredScheduleThatAnOperatorRemovedComesBackOnlyAtAStart() {
    Workflow<String, Void> workflow = idle(JOB.schedule(DAILY, "a").schedule(HOURLY, "b"));
    fleet.worker(workflow);
    client.schedules().remove("job", "declared:" + DAILY);

    fleet.retireSchedule("job", "declared:" + HOURLY);
    eventually(() -> assertThat(schedules()).isNotEmpty());
    assertThat(schedules()).map(ScheduleInfo::timing).containsExactly(HOURLY.toString());

    fleet.worker(workflow);
    assertThat(schedules()).hasSize(2);
  }

  @Test
  void aTimeoutThatADeployAddsEndsRunsThatAreAlreadyWaiting() {
    Engine old = fleet.worker(waiting(JOB));
    triggerAll(waiting(JOB), Collections.nCopies(250, "order"));
    awaitCount(waiting(JOB), WAITING, 250);
    fleet.stop(old);
    fleet.advance(ofHours(2));

    fleet.worker(waiting(JOB.timeout(ofHours(1))));

    awaitCount(waiting(JOB), FAILED, 250);
  }

  @Test
  void aTimeoutEndsARunThatTheOldCodeParksAfterTheDeploy() {
    Gate gate = fleet.gate();
    Workflow<String, Void> slow =
        JOB.handler(
            (ctx, input) -> {
              ctx.step("prepare", gate::pass);
              ctx.awaitSignal("manager", APPROVAL, ofDays(30));
            });
    Engine old = fleet.worker(slow);
    RunHandle<Void> run = client.trigger(slow, "order");
    gate.awaitArrivals(1);
    fleet.worker(waiting(JOB.timeout(ofHours(1))));
    gate.open();
    awaitStatus(run, WAITING);

    fleet.stop(old);
    fleet.advance(ofHours(1));

    assertThat(awaitStatus(run, FAILED).failure().orElseThrow().message()).contains("timed out");
  }

  @Test
  void aTimeoutThatADeployRemovesEndsNoRun() {
    Workflow<String, Void> strict = waiting(JOB.timeout(ofHours(1)));
    Engine old = fleet.worker(strict);
    RunHandle<Void> run = client.trigger(strict, "order");
    awaitStatus(run, WAITING);
    fleet.stop(old);

    fleet.worker(waiting(JOB));
    fleet.advance(ofHours(2));
    client.signal(run.id(), APPROVAL, "yes");

    awaitStatus(run, COMPLETED);
  }

  @Test
  void aDebounceThatADeployShortensStartsTheRunThatIsOpen() {
    WorkflowDefinition<String> keyed = JOB.key(input -> "doc");
    RunHandle<Void> run = client.trigger(idle(keyed.debounce(ofDays(1), ofDays(2))), "text");
    fleet.advance(ofHours(1));

    fleet.worker(idle(keyed.debounce(ofMinutes(1), ofMinutes(5))));

    awaitStatus(run, COMPLETED);
  }
}
