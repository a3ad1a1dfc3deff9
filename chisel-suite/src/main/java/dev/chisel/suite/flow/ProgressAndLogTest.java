package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.ChildRun;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.Signal;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.slf4j.event.Level;

class ProgressAndLogTest extends FlowTest {
  private static final WorkflowDefinition<Integer> IMPORT = defineWorkflow("import", Integer.class);

  private List<String> log(RunHandle<?> run) {
    return get(run).log().stream().map(Run.LogLine::message).toList();
  }

  private Optional<String> progress(RunHandle<?> run) {
    return get(run).progress().map(progress -> progress.done() + "/" + progress.total());
  }

  @Test
  void progressAndLinesFromAStepThatIsStillExecutingAreSeenByAnotherEngine() {
    Gate gate = fleet.gate();
    Workflow<Integer, Void> workflow =
        IMPORT.handler(
            (ctx, rows) ->
                ctx.step(
                    "load",
                    () -> {
                      upTo(4).forEach(row -> ctx.progress(row, rows));
                      ctx.logger().info("row {} is odd", 3);
                      gate.pass();
                      ctx.progress(rows, rows);
                    }));
    fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, 10);

    eventually(() -> assertThat(progress(run)).contains("3/10"));
    eventually(() -> assertThat(log(run)).containsExactly("row 3 is odd"));
    assertThat(get(run).log().get(0))
        .extracting(Run.LogLine::level, Run.LogLine::step)
        .containsExactly(Level.INFO, Optional.of("load"));
    gate.open();

    result(run);
    assertThat(progress(run)).contains("10/10");
  }

  @Test
  void replayRepeatsNoLineAndTakesNoProgressBack() {
    Gate gate = fleet.gate();
    Workflow<Integer, Void> workflow =
        IMPORT.handler(
            (ctx, rows) -> {
              ctx.logger().info("begin");
              ctx.logger().debug("not kept");
              ctx.progress(1, 2);
              ctx.step("load", () -> ctx.progress(2, 2));
              ctx.logger().info("loaded");
              ctx.sleep("nap", ofHours(1));
              ctx.logger().info("awake");
              ctx.step("hold", gate::pass);
            });
    fleet.workers(2, workflow);
    RunHandle<Void> run = client.trigger(workflow, 1);
    awaitStatus(run, WAITING);

    fleet.advance(ofHours(2));
    gate.open();
    result(run);

    assertThat(log(run)).containsExactly("begin", "loaded", "awake");
    assertThat(progress(run)).contains("2/2");
  }

  @Test
  void aLineLoggedBeforeAWaitForChildrenOrASignalIsKeptOnce() {
    Signal<String> go = Signal.of("go", String.class);
    Workflow<Integer, Void> child = defineWorkflow("child", Integer.class).handler((ctx, n) -> {});
    Workflow<Integer, Void> workflow =
        IMPORT.handler(
            (ctx, rows) -> {
              ChildRun<Void> started = ctx.trigger("child", child, rows);
              ctx.logger().info("started");
              ctx.await(started);
              ctx.logger().info("joined");
              ctx.awaitSignal("go", go, ofHours(1));
              ctx.logger().info("signalled");
            });
    fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, 1);
    awaitReason(run, WaitingFor.Kind.CHILDREN);
    fleet.worker(child);
    awaitReason(run, WaitingFor.Kind.SIGNAL);

    client.signal(run.id(), go, "now");
    result(run);

    assertThat(log(run)).containsExactly("started", "joined", "signalled");
  }

  @Test
  void theLogKeepsItsLastThousandLinesAndCutsLongOnes() {
    Workflow<Integer, Void> workflow =
        IMPORT.handler(
            (ctx, rows) -> {
              upTo(rows).forEach(row -> ctx.logger().info("{}", row));
              ctx.logger().info("x".repeat(5000));
            });
    fleet.worker(workflow);
    RunHandle<Void> run = client.trigger(workflow, 1100);

    result(run);

    assertThat(log(run)).hasSize(1000).startsWith("101", "102");
    assertThat(log(run).get(999)).hasSizeBetween(1900, 2100);
  }
}
