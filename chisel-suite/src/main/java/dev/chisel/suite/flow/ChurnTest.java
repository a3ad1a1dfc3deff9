package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.ChildRun;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Limits;
import dev.chisel.Retention;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.Signal;
import dev.chisel.StepRecord;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

/** Sagas with locks, children and signals, while workers come and go and runs are cancelled. */
class ChurnTest extends FlowTest {
  private static final Signal<Boolean> APPROVED = Signal.of("approved", Boolean.class);
  private static final int ORDERS = 150;
  private static final Duration KEPT = ofDays(3000);
  private static final Retention RETENTION =
      Retention.defaults().completed(KEPT, 9999).failed(KEPT, 9999).cancelled(KEPT, 9999);

  private final Set<String> effects = ConcurrentHashMap.newKeySet();

  private final Workflow<Integer, Integer> parcel =
      defineWorkflow("parcel", Integer.class)
          .globalConcurrency(4)
          .handler(Integer.class, (ctx, n) -> ctx.step("pack", Integer.class, () -> n));

  private final Workflow<Integer, Integer> order =
      defineWorkflow("order", Integer.class)
          .key(n -> "customer " + n % 20)
          .concurrencyPerKey(1)
          .handler(
              Integer.class,
              (ctx, n) -> {
                ctx.step("charge", () -> effects.add("charge " + n));
                ctx.compensate("refund", () -> effects.add("refund " + n));
                List<ChildRun<Integer>> parcels =
                    ctx.triggerBatch(
                        "parcels", List.of(Trigger.of(parcel, n), Trigger.of(parcel, 1)));
                if (!ctx.awaitSignal("approval", APPROVED, KEPT).orElseThrow()) {
                  throw new FatalException("declined");
                }
                return ctx.awaitAll(parcels).stream().mapToInt(Integer::intValue).sum();
              });

  private Engine worker() {
    return fleet.worker(
        builder ->
            builder
                .register(order, parcel)
                .defaultRetention(RETENTION)
                .limits(Limits.defaults().lostWorkers(1000)));
  }

  @Test
  void everyRunEndsAsItShouldAndNothingIsLeftAfterRetention() {
    Deque<Engine> workers = new ArrayDeque<>(List.of(worker(), worker()));
    List<RunHandle<Integer>> runs = new ArrayList<>();
    Set<Integer> cancelled = new HashSet<>();

    for (int n = 0; n < ORDERS + 3; n++) {
      if (n < ORDERS) {
        runs.add(client.trigger(order, n));
      }
      int earlier = n - 3;
      if (earlier >= 0) {
        client.signal(runs.get(earlier).id(), APPROVED, earlier % 5 != 0);
        if (earlier % 3 == 0 && client.cancelRun(runs.get(earlier).id())) {
          cancelled.add(earlier);
        }
      }
      if (n % 40 == 10) {
        fleet.kill(workers.remove());
        workers.add(worker());
      } else if (n % 40 == 30) {
        fleet.stop(workers.remove());
        workers.add(worker());
      } else if (n % 7 == 0) {
        // Every lease ends, so live workers too lose their runs to each other.
        fleet.advance(Fleet.LEASE);
      }
    }
    fleet.advance(Fleet.LEASE);

    for (int n : upTo(ORDERS)) {
      RunStatus expected = cancelled.contains(n) ? CANCELLED : n % 5 == 0 ? FAILED : COMPLETED;
      assertEndedCleanly(n, awaitStatus(runs.get(n), expected));
    }
    eventually(
        () -> assertThat(list(RunQuery.of("parcel"))).allMatch(run -> run.status().isFinal()));
    eventually(
        () -> {
          fleet.advance(KEPT);
          assertThat(fleet.backend.leftovers()).allMatch(thing -> thing.contains("workers"));
        });
  }

  private void assertEndedCleanly(int n, Run run) {
    boolean charged =
        run.steps().stream()
            .anyMatch(
                step ->
                    step.name().equals("charge") && step.status() == StepRecord.Status.COMPLETED);
    assertThat(effects.contains("refund " + n))
        .as("order %d refunded", n)
        .isEqualTo(charged && run.status() != COMPLETED);
    List<RunSummary> parcels = list(RunQuery.of("parcel").parent(run.id()));
    assertThat(parcels).hasSizeLessThanOrEqualTo(2);
    if (run.status() == COMPLETED) {
      assertThat(run.result().orElseThrow().as(Integer.class)).isEqualTo(n + 1);
      assertThat(parcels).map(RunSummary::status).containsExactly(COMPLETED, COMPLETED);
    }
  }
}
