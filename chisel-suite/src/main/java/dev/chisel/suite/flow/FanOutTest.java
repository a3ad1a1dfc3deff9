package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.Retention;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.Trigger;
import dev.chisel.TypeRef;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class FanOutTest extends FlowTest {
  private static final WorkflowDefinition<Integer> CHILD = defineWorkflow("child", Integer.class);

  /** Returns a parent that starts as many children as its input says, and awaits them all. */
  private static Workflow<Integer, List<Integer>> parentOf(Workflow<Integer, Integer> child) {
    return defineWorkflow("parent", Integer.class)
        .handler(
            new TypeRef<List<Integer>>() {},
            (ctx, count) ->
                ctx.awaitAll(
                    ctx.triggerBatch(
                        "children", upTo(count).stream().map(n -> Trigger.of(child, n)).toList())));
  }

  @Test
  void aParentCancelledWhileItStartsChildrenLeavesNoneRunning() {
    Workflow<Integer, List<Integer>> parent = parentOf(CHILD.remote(Integer.class));
    fleet.worker(parent);
    RunHandle<List<Integer>> run = client.trigger(parent, 2000);
    eventually(() -> assertThat(client.stats("child").count(QUEUED)).isPositive());

    client.cancelRun(run.id());

    awaitStatus(run, CANCELLED);
    assertThat(client.stats("child").count(QUEUED)).isZero();
  }

  @Test
  void aParentKilledWhileItStartsChildrenEndsWithExactlyOneOfEach() {
    Map<Integer, Integer> executions = new ConcurrentHashMap<>();
    Workflow<Integer, Integer> child =
        CHILD
            .concurrency(20)
            .retention(Retention.defaults().completed(ofMinutes(1), 0))
            .handler(Integer.class, (ctx, n) -> executions.merge(n, 1, Integer::sum));
    Workflow<Integer, List<Integer>> parent = parentOf(child);
    Engine doomed = fleet.worker(parent);
    fleet.killAtTrigger(doomed, 2);
    RunHandle<List<Integer>> run = client.trigger(parent, 1600);
    fleet.worker(child);
    eventually(() -> assertThat(executions).isNotEmpty());
    eventually(() -> assertThat(doomed.health().isHealthy()).isFalse());
    eventually(() -> assertThat(list(RunQuery.of("child"))).isEmpty());

    fleet.advance(Fleet.LEASE);
    fleet.worker(parent);

    assertThat(result(run)).hasSize(1600).containsOnly(1);
    assertThat(executions.values()).hasSize(1600).containsOnly(1);
  }

  @Test
  void aRetriedParentGivesAFailedChildAnotherChanceAndKeepsTheOthers() {
    AtomicBoolean broken = new AtomicBoolean(true);
    List<Integer> executed = new CopyOnWriteArrayList<>();
    Workflow<Integer, Integer> child =
        CHILD.handler(
            Integer.class,
            (ctx, n) -> {
              executed.add(n);
              if (n == 1 && broken.get()) {
                throw new IOException("down");
              }
              return n;
            });
    Workflow<Integer, List<Integer>> parent = parentOf(child);
    fleet.workers(2, parent, child);
    RunHandle<List<Integer>> run = client.trigger(parent, 3);
    assertThatThrownBy(() -> result(run))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContaining("down");

    broken.set(false);
    assertThat(client.retryRun(run.id())).isTrue();

    assertThat(result(client.handle(parent, run.id()))).containsExactly(0, 1, 2);
    assertThat(executed).containsExactlyInAnyOrder(0, 1, 2, 1);
  }

  @Test
  void tenThousandChildrenCostAboutTenTimesWhatAThousandDo() {
    Workflow<Integer, Integer> child = CHILD.concurrency(50).handler(Integer.class, (ctx, n) -> n);
    Workflow<Integer, List<Integer>> parent = parentOf(child);
    fleet.workers(2, parent, child);

    assertThat(result(client.trigger(parent, 1000))).isEqualTo(upTo(1000));
    long small = fleet.meter.items();
    assertThat(result(client.trigger(parent, 10_000))).isEqualTo(upTo(10_000));
    long large = fleet.meter.items() - small;

    assertThat((double) large / small).isBetween(7.0, 13.0);
  }
}
