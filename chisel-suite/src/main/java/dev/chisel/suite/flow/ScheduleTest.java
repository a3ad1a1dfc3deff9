package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Payload;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunSummary;
import dev.chisel.Schedule;
import dev.chisel.ScheduleInfo;
import dev.chisel.Schedules;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScheduleTest extends FlowTest {
  private static final WorkflowDefinition<String> SWEEP = defineWorkflow("sweep", String.class);
  private static final Schedule HOURLY = Schedule.every(ofHours(1));
  private static final Workflow<String, Void> PLAIN = SWEEP.handler((ctx, input) -> {});

  private static Workflow<String, Void> scheduled(Schedule schedule) {
    return SWEEP.schedule(schedule, "declared").handler((ctx, input) -> {});
  }

  private List<ScheduleInfo> schedules() {
    return client.schedules().list("sweep");
  }

  private List<Instant> runTimes() {
    return list(RunQuery.of("sweep")).stream().map(RunSummary::createdAt).toList();
  }

  private static Instant hour(int hours) {
    return Fleet.START.plus(ofHours(hours));
  }

  /** Moves the clock, and waits until no schedule and no run is due. */
  private void tickAt(Instant time) {
    fleet.advanceTo(time);
    eventually(
        () ->
            assertThat(schedules())
                .allMatch(schedule -> schedule.nextTick().orElse(Instant.MAX).isAfter(time)));
    eventually(
        () ->
            assertThat(list(RunQuery.of("sweep")))
                .allMatch(run -> run.status().isFinal() || waitsBeyond(time, run)));
  }

  /**
   * A run whose sleep is over is WAITING until a worker next polls, so its status does not tell.
   */
  private boolean waitsBeyond(Instant time, RunSummary run) {
    return client
        .getRun(run.id())
        .flatMap(Run::waitingFor)
        .flatMap(WaitingFor::until)
        .filter(time::isBefore)
        .isPresent();
  }

  @ParameterizedTest
  @CsvSource({
    "2030-03-30T00:00:00Z, 2030-03-30T01:05:00Z, 2030-03-31T01:00:00Z, 2030-04-01T00:05:00Z",
    "2030-10-26T00:00:00Z, 2030-10-26T00:05:00Z, 2030-10-27T00:05:00Z, 2030-10-28T01:05:00Z"
  })
  void fivePastTwoInBerlinRunsOnceOnTheDayOfAClockChange(
      Instant from, Instant before, Instant during, Instant after) {
    fleet.advanceTo(from);
    fleet.workers(2, scheduled(Schedule.cron("5 2 * * *", ZoneId.of("Europe/Berlin"))));

    for (int day = 0; day < 3; day++) {
      tickAt(schedules().get(0).nextTick().orElseThrow());
    }

    assertThat(runTimes()).containsExactly(before, during, after);
  }

  @Test
  void fiveNodesThatBootTogetherStartOneRunForEachTick() {
    Workflow<String, Void> workflow = scheduled(HOURLY);
    List<Engine> nodes =
        upTo(5).stream().map(i -> fleet.build(builder -> builder.register(workflow))).toList();
    nodes.stream()
        .map(node -> CompletableFuture.runAsync(node::start, task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);

    List<Instant> ticks = upTo(10).stream().map(i -> hour(i + 1)).toList();
    ticks.forEach(this::tickAt);

    assertThat(runTimes()).isEqualTo(ticks);
    assertThat(schedules()).singleElement().matches(ScheduleInfo::isDeclared);
  }

  @ParameterizedTest
  @CsvSource({"SKIP, 5, 0", "ONCE, 5, 1", "ALL, 5, 5", "ALL, 250, 250"})
  void ticksThatPassWhileEveryNodeIsDownFollowThePolicy(
      Schedule.Missed policy, int ticks, int runs) {
    Workflow<String, Void> workflow =
        scheduled(HOURLY.onMissed(policy).onOverlap(Schedule.Overlap.SKIP));
    fleet.stop(fleet.worker(workflow));
    fleet.advanceTo(hour(ticks).plus(ofMinutes(30)));

    fleet.workers(3, workflow);
    tickAt(fleet.now());

    assertThat(runTimes()).hasSize(runs);
    tickAt(hour(ticks + 1));
    assertThat(runTimes()).hasSize(runs + 1);
  }

  @ParameterizedTest
  @CsvSource({"ALLOW, 4", "SKIP, 2"})
  void aTickWhileTheLastRunIsActiveFollowsThePolicy(Schedule.Overlap policy, int runs) {
    fleet.workers(
        2,
        SWEEP
            .schedule(HOURLY.onOverlap(policy), "x")
            .handler((ctx, input) -> ctx.sleep("long", ofMinutes(130))));

    List.of(hour(1), hour(2), hour(3), hour(3).plus(ofMinutes(30)), hour(4)).forEach(this::tickAt);

    assertThat(runTimes()).hasSize(runs).startsWith(hour(1)).endsWith(hour(4));
  }

  @Test
  void aScheduleRemovedFromTheCodeStopsAndOneMadeAtRunTimeGoesOn() {
    fleet.stop(fleet.worker(scheduled(HOURLY)));
    client.schedules().put("tenant", HOURLY, Trigger.of(PLAIN, "tenant").tags("kept"));

    fleet.worker(PLAIN);
    tickAt(hour(1));

    assertThat(schedules()).map(ScheduleInfo::id).containsExactly("tenant");
    assertThat(list(RunQuery.of("sweep"))).flatMap(RunSummary::tags).containsExactly("kept");
  }

  @Test
  void restartingANodeMovesNoTickAndUndoesNoPause() {
    fleet.stop(fleet.worker(scheduled(HOURLY)));
    fleet.advance(ofMinutes(59));
    fleet.worker(scheduled(HOURLY));
    assertThat(schedules().get(0).nextTick()).contains(hour(1));

    client.schedules().pause("sweep", schedules().get(0).id());
    fleet.worker(scheduled(HOURLY));

    assertThat(schedules()).singleElement().matches(ScheduleInfo::isPaused);
  }

  @Test
  void aScheduleForEachTenantIsCreatedListedPausedRunNowAndRemoved() {
    Workflow<String, String> workflow =
        SWEEP
            .key(tenant -> tenant)
            .concurrencyPerKey(1)
            .handler(String.class, (ctx, tenant) -> tenant);
    fleet.workers(2, workflow);
    Schedules schedules = client.schedules();
    for (String tenant : List.of("c", "a", "b")) {
      schedules.put(
          "tenant " + tenant,
          Schedule.cron("@HOURLY", ZoneOffset.UTC),
          Trigger.of(workflow, tenant));
    }
    assertThat(schedules())
        .map(ScheduleInfo::id)
        .containsExactly("tenant a", "tenant b", "tenant c");

    assertThat(schedules.pause("sweep", "tenant b")).isTrue();
    assertThat(schedules.remove("sweep", "tenant c")).isTrue();
    tickAt(hour(1));
    tickAt(hour(2));
    RunHandle<Payload> now = schedules.runNow("sweep", "tenant b").orElseThrow();
    assertThat(result(now).as(String.class)).isEqualTo("b");
    assertThat(get(now).scheduleId()).contains("tenant b");
    assertThat(schedules.resume("sweep", "tenant b")).isTrue();
    tickAt(hour(3));

    assertThat(list(RunQuery.of("sweep").key("a")))
        .map(RunSummary::createdAt)
        .containsExactly(hour(1), hour(2), hour(3));
    assertThat(list(RunQuery.of("sweep").key("b")))
        .map(RunSummary::createdAt)
        .containsExactly(hour(2), hour(3));
    assertThat(list(RunQuery.of("sweep").key("c"))).isEmpty();
    assertThat(schedules.pause("sweep", "tenant c") || schedules.remove("sweep", "tenant c"))
        .isFalse();
    assertThat(schedules.runNow("sweep", "tenant c")).isEmpty();
  }

  @Test
  void replacingAScheduleKeepsItsNextTickOnlyIfTheTimingIsTheSame() {
    client.schedules().put("s", HOURLY, Trigger.of(PLAIN, "old"));
    fleet.advance(ofMinutes(30));

    client.schedules().put("s", HOURLY, Trigger.of(PLAIN, "new"));
    assertThat(schedules().get(0).nextTick()).contains(hour(1));
    assertThat(schedules().get(0).input().as(String.class)).isEqualTo("new");

    client
        .schedules()
        .put("s", Schedule.cron("30 0 9 * * mon", ZoneOffset.UTC), Trigger.of(PLAIN, "new"));
    assertThat(schedules().get(0).nextTick()).contains(Instant.parse("2030-01-07T09:00:30Z"));
  }

  @Test
  void manySchedulesThatAreDueTogetherEachFireOnce() {
    fleet.workers(3, PLAIN);
    upTo(250)
        .forEach(i -> client.schedules().put("s" + i, HOURLY, Trigger.of(PLAIN, "x").key("k" + i)));

    tickAt(hour(1));

    assertThat(list(RunQuery.of("sweep")))
        .map(RunSummary::key)
        .hasSize(250)
        .doesNotHaveDuplicates();
  }

  @Test
  void ticksFireUnaidedAsTimePasses() {
    useRealTime();
    fleet.workers(2, PLAIN);

    client.schedules().put("s", Schedule.every(ofSeconds(1)), Trigger.of(PLAIN, "x"));

    eventually(() -> assertThat(client.stats("sweep").count(COMPLETED)).isPositive());
  }
}
