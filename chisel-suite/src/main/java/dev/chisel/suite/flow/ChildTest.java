package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.ChildRun;
import dev.chisel.Engine;
import dev.chisel.Limits;
import dev.chisel.Retention;
import dev.chisel.RunCancelledException;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunSummary;
import dev.chisel.Signal;
import dev.chisel.StepRecord;
import dev.chisel.Trigger;
import dev.chisel.TypeRef;
import dev.chisel.UnknownWorkflowException;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ChildTest extends FlowTest {
  private static final TypeRef<List<Integer>> NUMBERS = new TypeRef<>() {};
  private static final Signal<Integer> ANSWER = Signal.of("answer", Integer.class);
  private static final WorkflowDefinition<Integer> CHILD = defineWorkflow("child", Integer.class);
  private static final WorkflowDefinition<Integer> PARENT = defineWorkflow("parent", Integer.class);

  private final Workflow<Integer, Integer> asking =
      CHILD.handler(
          Integer.class, (ctx, n) -> ctx.awaitSignal("ask", ANSWER, ofDays(9)).orElseThrow());

  /** Returns a parent whose result says how its child ended. */
  private static Workflow<Integer, String> reporting(Function<Integer, Trigger<Integer>> child) {
    return PARENT.handler(
        String.class,
        (ctx, n) -> {
          try {
            return "result " + ctx.await(ctx.trigger("child", child.apply(n)));
          } catch (RunFailedException e) {
            return "failed: " + e.failure().message();
          } catch (RunCancelledException e) {
            return "cancelled " + e.runId();
          }
        });
  }

  private static List<Trigger<Integer>> many(Workflow<Integer, Integer> child, int count) {
    return upTo(count).stream().map(n -> Trigger.of(child, n)).toList();
  }

  private List<RunSummary> children() {
    return list(RunQuery.of("child"));
  }

  @Test
  void aParentWakesOnceForAllItsChildrenAndGetsTheirResultsInOrder() {
    AtomicInteger passes = new AtomicInteger();
    Workflow<Integer, List<Integer>> parent =
        PARENT.handler(
            NUMBERS,
            (ctx, count) -> {
              passes.incrementAndGet();
              return ctx.awaitAll(ctx.triggerBatch("children", many(asking, count)));
            });
    fleet.workers(2, parent);
    fleet.workers(2, asking);
    RunHandle<List<Integer>> run = client.trigger(parent, 20);
    assertThat(awaitReason(run, WaitingFor.Kind.CHILDREN).runIds()).hasSize(10);

    List<RunSummary> children = list(RunQuery.of("child").parent(run.id()));
    for (int i = 19; i >= 0; i--) {
      client.signal(children.get(i).id(), ANSWER, i);
      result(client.handle(asking, children.get(i).id()));
    }

    assertThat(result(run)).isEqualTo(upTo(20));
    assertThat(passes).hasValue(2);
  }

  @Test
  void aChildsFailureIsAnExceptionThatItsParentCanCatch() {
    Workflow<Integer, Integer> child =
        CHILD.handler(Integer.class, (ctx, n) -> ctx.step("divide", Integer.class, () -> 6 / n));
    Workflow<Integer, String> parent = reporting(n -> Trigger.of(child, n));
    fleet.worker(parent, child);

    assertThat(results(triggerAll(parent, List.of(3, 0))))
        .satisfiesExactly(
            fine -> assertThat(fine).isEqualTo("result 2"),
            failed -> assertThat(failed).startsWith("failed").contains("by zero"));
  }

  @Test
  void aChildThatLosesItsWorkersFailsAndWakesItsParent() {
    Gate gate = fleet.gate();
    Workflow<Integer, Integer> child =
        CHILD.handler(
            Integer.class,
            (ctx, n) -> {
              ctx.step("crash", gate::pass);
              return n;
            });
    Workflow<Integer, String> parent = reporting(n -> Trigger.of(child, n));
    Supplier<Engine> childWorker =
        () ->
            fleet.worker(
                builder -> builder.register(child).limits(Limits.defaults().lostWorkers(2)));
    fleet.worker(parent);
    RunHandle<String> run = client.trigger(parent, 1);
    awaitStatus(run, WAITING);

    for (int lost = 1; lost <= 2; lost++) {
      Engine doomed = childWorker.get();
      gate.awaitArrivals(lost);
      fleet.kill(doomed);
      fleet.advance(Fleet.LEASE);
    }
    assertThat(childWorker.get().health().isHealthy()).isTrue();

    assertThat(result(run)).startsWith("failed").contains("worker");
  }

  @Test
  void aChildThatIsCancelledWithNoWorkerOfItsOwnWakesItsParent() {
    Workflow<Integer, String> parent = reporting(n -> Trigger.of(asking, n));
    fleet.worker(parent);
    RunHandle<String> run = client.trigger(parent, 1);
    awaitStatus(run, WAITING);
    String child = children().get(0).id();

    client.cancelRun(child);

    assertThat(result(run)).isEqualTo("cancelled " + child);
  }

  @Test
  void aChildThatExpiresWithNoWorkerOfItsOwnWakesItsParent() {
    Workflow<Integer, String> parent =
        reporting(n -> Trigger.of(asking, n).expireAfter(ofHours(1)));
    fleet.worker(parent);
    RunHandle<String> run = client.trigger(parent, 1);
    awaitStatus(run, WAITING);

    fleet.advance(ofHours(2));

    assertThat(result(run)).startsWith("cancelled");
  }

  @Test
  void aParentGetsTheResultOfAChildThatRetentionHasRemovedAndStartsNoOther() {
    AtomicInteger started = new AtomicInteger();
    Workflow<Integer, Integer> child =
        CHILD
            .retention(Retention.defaults().completed(ofMinutes(1), 0))
            .handler(Integer.class, (ctx, n) -> started.incrementAndGet());
    Workflow<Integer, Integer> parent =
        PARENT.handler(
            Integer.class,
            (ctx, n) -> {
              ChildRun<Integer> only = ctx.trigger("child", child, n);
              ctx.sleep("nap", ofHours(1));
              return ctx.await(only);
            });
    fleet.worker(parent, child);
    RunHandle<Integer> run = client.trigger(parent, 1);
    awaitStatus(run, WAITING);
    eventually(() -> assertThat(children()).isEmpty());

    fleet.advance(ofHours(2));

    assertThat(result(run)).isEqualTo(1);
    assertThat(started).hasValue(1);
  }

  @Test
  void cancellingAParentCancelsItsDescendantsUnlessDetachedOrNotItsOwn() {
    Workflow<Integer, String> middle = reporting(n -> Trigger.of(asking, n).tags("grandchild"));
    Workflow<Integer, Void> top =
        defineWorkflow("top", Integer.class)
            .handler(
                (ctx, n) -> {
                  ctx.trigger("detached", Trigger.of(asking, n).detached().tags("detached"));
                  ctx.trigger("shared", Trigger.of(asking, n).id("shared"));
                  ctx.await(ctx.trigger("middle", middle, n));
                });
    fleet.workers(2, top, middle, asking);
    client.trigger(Trigger.of(asking, 0).id("shared").tags("shared"));
    RunHandle<Void> run = client.trigger(top, 1);
    awaitCount(asking, WAITING, 3);

    client.cancelRun(run.id());

    awaitStatus(run, CANCELLED);
    awaitCount(middle, CANCELLED, 1);
    awaitCount(asking, CANCELLED, 1);
    assertThat(list(RunQuery.of("child").status(WAITING)))
        .flatMap(RunSummary::tags)
        .containsExactly("shared", "detached");
  }

  @Test
  void aWorkflowWithOneSlotCanRecurse() {
    Workflow<Integer, Integer> self = PARENT.remote(Integer.class);
    fleet.worker(
        PARENT
            .concurrency(1)
            .handler(
                Integer.class,
                (ctx, n) -> n == 0 ? 0 : n + ctx.await(ctx.trigger("rest", self, n - 1))));

    assertThat(result(client.trigger(self, 10))).isEqualTo(55);
  }

  @Test
  void aRefusalThatTheParentCaughtIsTheSameOnReplayThoughTheChildWouldNowBeAccepted() {
    Workflow<Integer, String> parent =
        PARENT.handler(
            String.class,
            (ctx, n) -> {
              String outcome;
              try {
                outcome = ctx.trigger("child", Trigger.ofJson("child", "1")).id();
              } catch (UnknownWorkflowException e) {
                outcome = "refused";
              }
              ctx.sleep("nap", ofHours(1));
              return outcome;
            });
    fleet.worker(parent);
    RunHandle<String> run = client.trigger(parent, 1);
    awaitStatus(run, WAITING);

    fleet.worker(asking);
    fleet.advance(ofHours(2));

    assertThat(result(run)).isEqualTo("refused");
    assertThat(children()).isEmpty();
  }

  @Test
  void aParentThatARefusalFailedAsksAgainWhenItIsRetried() {
    Workflow<Integer, Integer> parent =
        PARENT.handler(
            Integer.class,
            (ctx, n) ->
                ctx.await(ctx.trigger("child", Trigger.ofJson("child", "7"))).as(Integer.class));
    fleet.worker(parent);
    RunHandle<Integer> run = client.trigger(parent, 1);
    assertThat(awaitStatus(run, FAILED).steps())
        .map(StepRecord::status)
        .containsExactly(StepRecord.Status.FAILED);

    fleet.worker(CHILD.handler(Integer.class, (ctx, n) -> n));
    client.retryRun(run.id());

    assertThat(result(client.handle(parent, run.id()))).isEqualTo(7);
  }
}
