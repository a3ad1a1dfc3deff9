package dev.chisel.suite.flow;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.Engine;
import dev.chisel.Page;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.suite.Backend;
import dev.chisel.suite.StoreUnderTest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a fleet of its own, on a store whose clock the test moves. */
abstract class FlowTest {
  /** How long a test waits for what should happen at once, allowing for a loaded machine. */
  static final Duration PATIENCE = ofSeconds(60);

  Fleet fleet;

  /** An engine that only triggers and reads. */
  Engine client;

  @BeforeEach
  void openFleet() {
    open(StoreUnderTest.CURRENT::onClock);
  }

  @AfterEach
  void closeFleet() {
    fleet.close();
  }

  /** Begins again on a store that tells the time itself, so that its clock cannot be moved. */
  void useRealTime() {
    closeFleet();
    open(clock -> StoreUnderTest.CURRENT.inRealTime());
  }

  private void open(Function<LongSupplier, Backend> backends) {
    fleet = new Fleet(backends);
    client = fleet.client();
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(ofMillis(5))
        .pollInSameThread()
        .untilAsserted(assertion);
  }

  /** Returns a run's result, or throws as {@link RunHandle#result} does. */
  static <O> O result(RunHandle<O> run) {
    try {
      return run.result(PATIENCE);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError("Run " + run.id() + " did not end", e);
    }
  }

  static <O> List<O> results(List<RunHandle<O>> runs) {
    return runs.stream().map(FlowTest::result).toList();
  }

  <I, O> List<RunHandle<O>> triggerAll(Workflow<I, O> workflow, List<I> inputs) {
    return client.triggerBatch(inputs.stream().map(input -> Trigger.of(workflow, input)).toList());
  }

  static List<Integer> upTo(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  Run get(RunHandle<?> run) {
    return client.getRun(run.id()).orElseThrow();
  }

  Run awaitStatus(RunHandle<?> run, RunStatus status) {
    eventually(() -> assertThat(get(run).status()).isEqualTo(status));
    return get(run);
  }

  /**
   * Is {@link #awaitStatus} for a run that the engine puts aside for moments, which pass meanwhile.
   */
  Run advanceUntil(RunHandle<?> run, RunStatus status) {
    eventually(
        () -> {
          Run now = get(run);
          if (now.status() == RunStatus.WAITING) {
            fleet.advance(Duration.ofMillis(250));
          }
          assertThat(now.status()).isEqualTo(status);
        });
    return get(run);
  }

  WaitingFor awaitReason(RunHandle<?> run, WaitingFor.Kind kind) {
    AtomicReference<WaitingFor> seen = new AtomicReference<>();
    eventually(
        () -> {
          seen.set(get(run).waitingFor().orElse(null));
          assertThat(seen.get()).extracting(WaitingFor::kind).isEqualTo(kind);
        });
    return seen.get();
  }

  void awaitCount(Workflow<?, ?> workflow, RunStatus status, long count) {
    eventually(() -> assertThat(client.stats(workflow.id()).count(status)).isEqualTo(count));
  }

  /** Returns every run that matches, oldest first. */
  List<RunSummary> list(RunQuery query) {
    RunQuery all = query.oldestFirst().limit(1000);
    Page<RunSummary> page = client.listRuns(all);
    List<RunSummary> runs = new ArrayList<>(page.items());
    while (page.cursor().isPresent()) {
      page = client.listRuns(all.after(page.cursor().get()));
      runs.addAll(page.items());
    }
    return runs;
  }
}
