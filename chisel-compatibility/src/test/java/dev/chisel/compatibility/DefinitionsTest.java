package dev.chisel.compatibility;

import static dev.chisel.compatibility.shop.Reporter.REPORT;
import static dev.chisel.compatibility.shop.Reporter.every;
import static dev.chisel.compatibility.shop.Reporter.handled;
import static dev.chisel.testbed.Poll.until;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.ScheduleInfo;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.compatibility.shop.Reporter;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.ChildJvm;
import dev.chisel.testbed.RedisServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Released workers overwrite options and schedules when they start, and today's restore them. */
@ExtendWith(ReleaseBuilder.class)
class DefinitionsTest {
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private final RedisServer redis = opened(RedisServer.start());
  private final Engine client = opened(Engine.builder(RedisStore.of(redis.url())).build());

  private <T extends AutoCloseable> T opened(T resource) {
    open.push(resource);
    return resource;
  }

  @AfterEach
  void closeAll() throws Exception {
    while (!open.isEmpty()) {
      open.pop().close();
    }
  }

  private Engine today(Workflow<?, ?> workflow) {
    Engine engine = opened(Engine.builder(RedisStore.of(redis.url())).register(workflow).build());
    engine.start();
    return engine;
  }

  private ChildJvm released(Duration... intervals) throws IOException {
    String[] arguments =
        Stream.concat(Stream.of(redis.url()), Stream.of(intervals).map(Duration::toString))
            .toArray(String[]::new);
    List<Path> classPath = Release.get().classPathOn(Version.RELEASED);
    ChildJvm worker =
        opened(ChildJvm.builder(Reporter.class).classPath(classPath).start(arguments));
    worker.awaitLine(Reporter.READY);
    return worker;
  }

  private static void stop(ChildJvm worker) {
    worker.send("stop");
    assertThat(worker.awaitExit(ofMinutes(1))).isZero();
  }

  private List<ScheduleInfo> schedules() {
    return client.schedules().list("report");
  }

  private void awaitStored(String limit, Duration interval) {
    until(
        "the limit is " + limit + " and the only schedule is every " + interval,
        () ->
            limit.equals(client.listWorkflows().get(0).options().get("globalConcurrency"))
                && schedules().stream()
                    .map(ScheduleInfo::timing)
                    .toList()
                    .equals(List.of(every(interval).toString())));
  }

  @Test
  void todaysDefinitionAndItsPauseComeBackAndTheReleasedOneDoesWhenItIsAlone() throws Exception {
    Engine today = today(handled(REPORT.globalConcurrency(7).schedule(every(ofHours(6)), "all")));
    client.schedules().pause("report", schedules().get(0).id());

    stop(released());
    awaitStored("7", ofHours(6));
    released(ofDays(1));
    awaitStored("7", ofHours(6));
    assertThat(schedules().get(0).isPaused()).isTrue();

    today.close();
    awaitStored("1", ofDays(1));
  }

  @Test
  void aPauseOutlastsReleasedWorkersThatRemoveTheScheduleAndPutItAnew() throws Exception {
    Workflow<String, Void> daily = handled(REPORT.schedule(every(ofDays(1)), "all"));
    today(daily).close();
    client.schedules().pause("report", schedules().get(0).id());
    stop(released());
    stop(released(ofDays(1)));

    today(daily);

    assertThat(schedules()).singleElement().matches(ScheduleInfo::isPaused);
  }

  @Test
  void everyTickFiresOnceWhileReleasedWorkersFireAndRemoveTheSchedule() throws Exception {
    Duration interval = ofMillis(50);

    today(handled(REPORT)).close();
    client.pause("report");
    today(handled(REPORT.globalConcurrency(7).schedule(every(interval), "all")));
    Instant first = schedules().get(0).nextTick().orElseThrow();
    client.resume("report");

    for (int i = 0; i < 3; i++) {
      released();
      awaitStored("7", interval);
    }
    Instant restored = Instant.now();
    until("it ticks again", () -> schedules().get(0).lastTick().orElse(first).isAfter(restored));
    client.schedules().pause("report", schedules().get(0).id());

    Instant last = schedules().get(0).lastTick().orElseThrow();
    assertThat(client.countRuns(RunQuery.of("report")))
        .isEqualTo(Duration.between(first, last).dividedBy(interval) + 1);
  }

  @Test
  void aReleasedEngineRefusesAPartitionedWorkflowAndChangesNothing() throws Exception {
    Workflow<String, Void> partitioned = handled(REPORT.partitions(3));
    today(partitioned).close();
    List<RunHandle<Void>> runs =
        client.triggerBatch(Collections.nCopies(30, Trigger.of(partitioned, "all")));

    ChildJvm old =
        opened(
            ChildJvm.builder(Reporter.class)
                .classPath(Release.get().classPathOn(Version.RELEASED))
                .start(redis.url()));

    assertThat(old.awaitExit(ofMinutes(1))).isNotZero();
    assertThat(old.output()).anyMatch(line -> line.contains("stored format 1+partitions"));
    assertThat(client.stats("report").count(RunStatus.QUEUED)).isEqualTo(30);
    assertThat(client.listWorkflows().get(0).options()).containsEntry("partitions", "3");
    today(partitioned);
    for (RunHandle<Void> run : runs) {
      run.result(ofMinutes(1));
    }
  }

  @Test
  void aTimeoutEndsARunThatAReleasedWorkerParksAfterTheDeploy() throws Exception {
    CompletableFuture<Void> busy = new CompletableFuture<>();
    CompletableFuture<Void> release = new CompletableFuture<>();

    today(
        REPORT
            .concurrency(1)
            .timeout(ofSeconds(2))
            .handler(
                (ctx, input) -> {
                  busy.complete(null);
                  release.join();
                  ctx.sleep("wait", ofDays(1));
                }));
    client.trigger(Trigger.ofJson("report", "\"keeps the only slot\""));
    busy.join();
    open.push(() -> release.complete(null));
    ChildJvm old = released();
    String parked = client.trigger(Trigger.ofJson("report", "\"wait\"")).id();
    until("it has started", () -> client.getRun(parked).orElseThrow().startedAt().isPresent());

    stop(old);
    release.complete(null);

    until("it fails", () -> client.getRun(parked).orElseThrow().status() == RunStatus.FAILED);
  }
}
