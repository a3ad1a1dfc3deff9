package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.ChildRun;
import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Payload;
import dev.chisel.Run;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunNotFoundException;
import dev.chisel.RunQuery;
import dev.chisel.RunStateException;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.internal.store.Ending;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RerunTest extends FlowTest {
  private static final WorkflowDefinition<String> REPORT = defineWorkflow("report", String.class);

  private final AtomicInteger executions = new AtomicInteger();
  private final Workflow<String, String> report =
      REPORT.handler(
          String.class, (ctx, input) -> input + step(ctx, "a") + step(ctx, "b") + step(ctx, "c"));

  /** A step whose result tells which execution of any step produced it. */
  private String step(Context ctx, String name) {
    return ctx.step(name, String.class, () -> " " + name + executions.incrementAndGet());
  }

  private static String json(RunHandle<Payload> run) {
    return result(run).as(String.class);
  }

  @Test
  void aRerunIsANewRunWithTheSameInputAndOptionsAndLeavesTheOldOne() {
    fleet.workers(2, report);
    RunHandle<String> old =
        client.trigger(Trigger.of(report, "in").id("mine").key("k").tags("t").priority(4));
    result(old);

    RunHandle<Payload> again = client.rerun(old.id());

    assertThat(json(again)).isEqualTo("in a4 b5 c6");
    assertThat(get(again))
        .extracting(Run::rerunOf, Run::key, Run::tags, Run::priority)
        .containsExactly(Optional.of(old.id()), Optional.of("k"), List.of("t"), 4);
    assertThat(get(old).result().orElseThrow().as(String.class)).isEqualTo("in a1 b2 c3");
  }

  @Test
  void aRerunFromAStepKeepsTheCheckpointsBeforeItAndCanItselfBeRerun() {
    fleet.workers(2, report);
    RunHandle<String> old = client.trigger(report, "in");
    result(old);

    RunHandle<Payload> fromB = client.rerun(old.id(), "b");
    assertThat(json(fromB)).isEqualTo("in a1 b4 c5");
    client.deleteRun(old.id());

    assertThat(json(client.rerun(fromB.id(), "c"))).isEqualTo("in a1 b4 c6");
    assertThat(json(client.rerun(fromB.id(), "a"))).isEqualTo("in a7 b8 c9");
  }

  @Test
  void aRerunKeepsTheSleepsSignalsAndChildrenBeforeItsStepAndTakesNewSignalsAfter() {
    Signal<String> note = Signal.of("note", String.class);
    Workflow<String, String> child =
        defineWorkflow("child", String.class)
            .handler(String.class, (ctx, in) -> step(ctx, "child"));
    Workflow<String, String> workflow =
        REPORT.handler(
            String.class,
            (ctx, input) -> {
              ctx.sleep("nap", ofHours(1));
              String before = ctx.awaitSignal("before", note, ofHours(9)).orElseThrow();
              ChildRun<String> started = ctx.trigger("child", child, input);
              return before
                  + ctx.await(started)
                  + step(ctx, "last")
                  + ctx.awaitSignal("after", note, ofHours(9)).orElseThrow();
            });
    fleet.worker(workflow, child);
    RunHandle<String> old = client.trigger(workflow, "in");
    awaitStatus(old, WAITING);
    client.signal(old.id(), note, "first");
    client.signal(old.id(), note, " second");
    fleet.advance(ofHours(2));
    assertThat(result(old)).isEqualTo("first child1 last2 second");
    client.deleteRuns(RunQuery.of("child"));

    RunHandle<Payload> again = client.rerun(old.id(), "last");
    client.signal(again.id(), note, " new");

    assertThat(json(again)).isEqualTo("first child1 last3 new");
  }

  @Test
  void aRerunsStepsGetIdempotencyKeysOfTheirOwn() {
    Workflow<String, String> workflow =
        REPORT.handler(
            String.class,
            (ctx, input) ->
                ctx.step("pay", String.class, () -> ctx.currentStep().idempotencyKey()));
    fleet.worker(workflow);
    RunHandle<String> old = client.trigger(workflow, "in");
    String key = result(old);

    assertThat(json(client.rerun(old.id(), "pay"))).isNotEqualTo(key);
  }

  @Test
  void aCancelledRunThatNeverStartedCanBeRerun() {
    RunHandle<String> old = client.trigger(Trigger.of(report, "in").delay(ofHours(1)));
    client.cancelRun(old.id());
    fleet.worker(report);

    assertThat(json(client.rerun(old.id()))).isEqualTo("in a1 b2 c3");
  }

  @Test
  void aRerunIsRefusedForARunThatIsMissingOrActiveAndForAStepThatItLacks() {
    RunHandle<String> run = client.trigger(report, "in");

    assertThatThrownBy(() -> client.rerun(report.runId("nobody")))
        .isInstanceOf(RunNotFoundException.class);
    assertThatThrownBy(() -> client.rerun(run.id()))
        .isInstanceOf(RunStateException.class)
        .hasMessageContaining("QUEUED");
    fleet.worker(report);
    result(run);
    assertThatThrownBy(() -> client.rerun(run.id(), "d"))
        .isInstanceOf(RunStateException.class)
        .hasMessageContaining("\"d\"");
    assertThat(client.countRuns(RunQuery.of("report"))).isEqualTo(1);
  }

  @Test
  void workThatACompensationUndidIsNotKept() {
    Workflow<String, String> workflow =
        REPORT.handler(
            String.class,
            (ctx, input) -> {
              String done = step(ctx, "a") + step(ctx, "b");
              ctx.compensate("undo b", () -> {});
              ctx.step("check", () -> assertFixed(executions.get()));
              return done;
            });
    fleet.worker(workflow);
    RunHandle<String> old = client.trigger(workflow, "in");
    awaitStatus(old, FAILED);

    assertThatThrownBy(() -> client.rerun(old.id(), "check"))
        .isInstanceOf(RunStateException.class)
        .hasMessageContaining("undo b");
    assertThat(json(client.rerun(old.id(), "b"))).isEqualTo(" a1 b3");
  }

  private static void assertFixed(int executions) {
    if (executions < 3) {
      throw new FatalException("not yet");
    }
  }

  @Test
  void aLateAnnouncementOfTheFailureDoesNotAnswerThoseWhoWaitForTheRetry() {
    Workflow<String, String> workflow =
        REPORT.handler(
            String.class,
            (ctx, input) -> {
              assertFixed(executions.get());
              return "fixed";
            });
    fleet.worker(workflow);
    RunHandle<String> run = client.trigger(workflow, "in");
    awaitStatus(run, FAILED);
    client.pause("report");
    executions.set(3);
    client.retryRun(run.id());
    CompletableFuture<String> retried = client.handle(workflow, run.id()).resultAsync();

    fleet
        .listenerOf(client)
        .onEnded(run.id(), 0, new Ending(FAILED, Ending.Cause.WORKER, new byte[0]));
    client.resume("report");

    assertThat(retried).succeedsWithin(PATIENCE).isEqualTo("fixed");
  }

  @Test
  void aRerunWhoseOldRunIsGoneFailsRatherThanRepeatingItsSteps() {
    Engine worker = fleet.worker(report);
    RunHandle<String> old = client.trigger(report, "in");
    result(old);
    fleet.stop(worker);
    RunHandle<Payload> again = client.rerun(old.id(), "c");

    client.deleteRun(old.id());
    fleet.worker(report);

    assertThatThrownBy(() -> result(again))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContaining(old.id());
    assertThat(executions).hasValue(3);
  }

  @Test
  void aRerunThatIsCancelledAsItFindsItsSourceGoneEndsCancelled() {
    Engine worker = fleet.worker(report);
    RunHandle<String> old = client.trigger(report, "in");
    result(old);
    CompletableFuture<Void> loading = new CompletableFuture<>();
    fleet.intercept(
        worker,
        (name, arguments, proceed) ->
            name.equals("run") ? loading.thenCompose(now -> proceed.get()) : proceed.get());
    RunHandle<Payload> again = client.rerun(old.id(), "b");
    awaitStatus(again, RunStatus.RUNNING);
    client.deleteRun(old.id());
    client.cancelRun(again.id());
    fleet.kill(worker);
    loading.complete(null);
    fleet.advance(Fleet.LEASE);

    fleet.worker(report);

    assertThat(awaitStatus(again, RunStatus.CANCELLED).owedCompensations()).isEmpty();
    assertThat(executions).hasValue(3);
  }
}
