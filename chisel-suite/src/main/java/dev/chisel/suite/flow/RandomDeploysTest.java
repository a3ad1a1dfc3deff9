package dev.chisel.suite.flow;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofSeconds;
import static java.time.ZoneOffset.UTC;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.RunQuery;
import dev.chisel.Schedule;
import dev.chisel.ScheduleInfo;
import dev.chisel.WorkerInfo;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Starts, stops and kills workers of several builds in a random order, one move a second. The seed
 * fixes the moves, but not how the workers' reactions interleave. {@code -Dchisel.deploys=200}
 * tries more seeds.
 */
class RandomDeploysTest extends FlowTest {
  private static final int MOVES = 30;
  private static final int PRESENCE_SECONDS = 3;

  /** The input of the schedule that an operator pauses. */
  private static final String HELD = "held";

  /** Every timing ticks each second, so a schedule owes the same runs under any of them. */
  private static final List<Build> BUILDS =
      List.of(
          new Build(1, 1, Map.of()),
          new Build(2, 1, Map.of(HELD, "* * * * * *", "sweep", "* * * * * ?")),
          new Build(3, 1, Map.of(HELD, "*/1 * * * * *", "sweep", "* * * * * ?")),
          new Build(
              4, 1, Map.of(HELD, "* * * * * *", "sweep", "0-59 * * * * *", "new", "* * * ? * *")),
          new Build(5, 2, Map.of(HELD, "* */1 * * * *", "sweep", "* * */1 * * *")));

  private final List<Node> live = new ArrayList<>();
  private final List<Node> killed = new ArrayList<>();
  private final List<ReleasedWorker> released = new ArrayList<>();
  private final List<String> history = new ArrayList<>();

  /**
   * The seconds in which the test did not wait for the ticks, because no worker had to fire them.
   */
  private final Set<Instant> hurried = new HashSet<>();

  /** The limit tells a build's options from every other's. */
  private record Build(int limit, int version, Map<String, String> cronByInput) {
    Workflow<String, Void> workflow() {
      WorkflowDefinition<String> definition =
          defineWorkflow("job", String.class).version(version).globalConcurrency(limit);
      for (Map.Entry<String, String> each : new TreeMap<>(cronByInput).entrySet()) {
        definition = definition.schedule(Schedule.cron(each.getValue(), UTC), each.getKey());
      }
      return definition.handler((ctx, input) -> {});
    }
  }

  private record Node(Build build, Engine engine, Instant at) {}

  private record Tick(String input, Instant at) {}

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("chisel.deploys", 3));
  }

  @AfterEach
  void closeReleasedWorkers() {
    released.forEach(ReleasedWorker::close);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theStoreFollowsTheLiveWorkersAndKeepsPausesAndTicks(long seed) {
    Random random = new Random(seed);
    start(BUILDS.get(1));
    client.schedules().pause("job", "declared:" + Schedule.cron("* * * * * *", UTC));

    for (int move = 0; move < MOVES; move++) {
      Set<String> ticking = isSettled() ? declaredInputs() : new HashSet<>();
      String limitBefore = isSettled() ? limit() : "";
      boolean changesNothing = move(random);
      ticking.retainAll(isSettled() ? declaredInputs() : Set.of());
      ticking.remove(HELD);
      passASecond();

      if (!isSettled()) {
        hurried.add(fleet.now());
      }
      eventually(() -> checkStore(ticking));
      if (changesNothing && !limitBefore.isEmpty()) {
        assertThat(limit()).as("the limit after %s", history).isEqualTo(limitBefore);
      }
    }

    checkThatNoTickFiredTwice();
  }

  /**
   * A tick that is owed when its schedule comes back may be fired in the next second, and stays a
   * second behind until the test waits for it.
   */
  private void checkThatNoTickFiredTwice() {
    Map<Tick, Long> counts =
        list(RunQuery.of("job")).stream()
            .collect(
                Collectors.groupingBy(
                    run -> new Tick(inputOf(run.id()), run.createdAt()), Collectors.counting()));
    counts.forEach(
        (tick, count) -> {
          Instant before = tick.at.minusSeconds(1);
          while (hurried.contains(before)
              && counts.getOrDefault(new Tick(tick.input, before), 0L) == 1) {
            before = before.minusSeconds(1);
          }
          boolean oneWasOwed = !counts.containsKey(new Tick(tick.input, before));
          assertThat(count)
              .as("the runs of %s after %s", tick, history)
              .isLessThanOrEqualTo(oneWasOwed ? 2 : 1);
          assertThat(tick.input).as("%s after %s", tick, history).isNotEqualTo(HELD);
        });
  }

  /** Returns whether it only adds a worker whose code is already live. */
  private boolean move(Random random) {
    int move = random.nextInt(10);
    if (live.isEmpty() || (move < 4 && live.size() < 4)) {
      Build build = BUILDS.get(random.nextInt(BUILDS.size()));
      boolean known = live.stream().anyMatch(node -> node.build.equals(build));
      start(build);
      return known;
    } else if (move < 8) {
      Node node = live.remove(random.nextInt(live.size()));
      history.add((move < 7 ? "stop " : "kill ") + node.build.limit);
      if (move < 7) {
        fleet.stop(node.engine);
      } else {
        fleet.kill(node.engine);
        killed.add(new Node(node.build, node.engine, fleet.now()));
      }
    } else if (released.isEmpty()) {
      startReleased(BUILDS.get(mayPutSchedules() ? random.nextInt(4) : 0));
    } else {
      history.add("stop released");
      released.remove(0).close();
    }
    return false;
  }

  /** Today's workers undo a schedule that a released one puts only where they declare its like. */
  private boolean mayPutSchedules() {
    return isSettled() && declaredInputs().contains(HELD);
  }

  private void start(Build build) {
    history.add("start " + build.limit);
    Engine engine =
        fleet.worker(
            builder -> builder.lease(ofSeconds(PRESENCE_SECONDS)).register(build.workflow()));
    live.add(new Node(build, engine, fleet.now()));
  }

  private void startReleased(Build build) {
    history.add("start released " + build.limit);
    ReleasedWorker worker = new ReleasedWorker(fleet, "job", PRESENCE_SECONDS * 1000L);
    released.add(worker);
    worker.beat();
    if (highestVersion() == 1) {
      worker.publish(build.cronByInput);
      // A schedule that it has put would tick until somebody has noticed it.
      eventually(() -> checkStore(Set.of()));
    }
  }

  private void passASecond() {
    released.forEach(ReleasedWorker::beat);
    fleet.advance(ofSeconds(1));
    killed.removeIf(node -> !node.at.plusSeconds(PRESENCE_SECONDS).isAfter(fleet.now()));
    eventually(
        () ->
            assertThat(client.listWorkers())
                .map(WorkerInfo::seenAt)
                .filteredOn(fleet.now()::equals)
                .hasSize(live.size()));
  }

  /** A killed worker counts as live until its heartbeat runs out, and does nothing. */
  private boolean isSettled() {
    return killed.isEmpty() && !live.isEmpty();
  }

  private void checkStore(Set<String> ticking) {
    if (!isSettled()) {
      return;
    }
    String after = "after " + history;
    assertThat(limit()).as(after).isIn(deciding().stream().map(b -> "" + b.limit).toList());
    List<ScheduleInfo> schedules = client.schedules().list("job");
    List<String> inputs = schedules.stream().map(each -> each.input().as(String.class)).toList();
    assertThat(inputs).as(after).doesNotHaveDuplicates().containsAll(declaredInputs());
    for (ScheduleInfo schedule : schedules) {
      String input = schedule.input().as(String.class);
      if (released.isEmpty() || declaredInputs().contains(input)) {
        assertThat(schedule.timing()).as(after).isIn(timingsOf(input));
        assertThat(schedule.isPaused())
            .as("%s paused %s", input, after)
            .isEqualTo(input.equals(HELD));
      }
      assertThat(schedule.nextTick().orElse(Instant.MAX)).as(after).isAfter(fleet.now());
    }
    assertThat(list(RunQuery.of("job")))
        .filteredOn(run -> run.createdAt().equals(fleet.now()))
        .map(run -> inputOf(run.id()))
        .as("the ticks %s", after)
        .containsAll(ticking);
  }

  private int highestVersion() {
    return live.stream().mapToInt(node -> node.build.version).max().orElse(1);
  }

  private List<Build> deciding() {
    return live.stream().map(Node::build).filter(b -> b.version == highestVersion()).toList();
  }

  private Set<String> declaredInputs() {
    return deciding().stream()
        .flatMap(build -> build.cronByInput.keySet().stream())
        .collect(Collectors.toCollection(HashSet::new));
  }

  private List<String> timingsOf(String input) {
    return deciding().stream()
        .filter(build -> build.cronByInput.containsKey(input))
        .map(build -> Schedule.cron(build.cronByInput.get(input), UTC).toString())
        .toList();
  }

  private String limit() {
    return client.listWorkflows().get(0).options().getOrDefault("globalConcurrency", "");
  }

  private String inputOf(String runId) {
    return client.getRun(runId).orElseThrow().input().as(String.class);
  }
}
