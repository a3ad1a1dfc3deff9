package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunSummary;
import dev.chisel.Step;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.event.StepCompleted;
import dev.chisel.event.StepEvent;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Races that are too narrow to meet by chance, held open through the store. */
class ForcedTimingTest extends FlowTest {
  private static final WorkflowDefinition<String> JOB = defineWorkflow("job", String.class);
  private final List<String> effects = new CopyOnWriteArrayList<>();

  @Test
  void aBranchThatEndsDuringAnothersCheckpointIsStoredBeforeAnythingNewBegins() {
    Gate slow = fleet.gate();
    CompletableFuture<Thread> slowsThread = new CompletableFuture<>();
    Gate last = fleet.gate();
    Workflow<String, Void> job =
        JOB.handler(
            (ctx, input) ->
                ctx.parallel(
                    List.of(
                        Step.of(
                            "quick",
                            () -> {
                              slow.awaitArrivals(1);
                              effects.add("quick");
                            }),
                        Step.of(
                            "slow",
                            () -> {
                              slow.pass();
                              effects.add("slow");
                              slowsThread.complete(Thread.currentThread());
                            }),
                        Step.of("last", last::pass)),
                    2));
    Engine doomed = fleet.worker(job);

    CompletableFuture<Object> acknowledged = new CompletableFuture<>();
    CompletableFuture<Object> checkpointing = new CompletableFuture<>();
    fleet.intercept(
        doomed,
        (name, arguments, proceed) -> {
          boolean isCheckpoint = name.equals("write") && ((Write) arguments.get(1)).progressed();
          return isCheckpoint && checkpointing.complete(null)
              ? proceed.get().thenCombine(acknowledged, (answer, now) -> answer)
              : proceed.get();
        });
    doomed.on(
        StepEvent.class,
        event ->
            effects.add(
                (event instanceof StepCompleted ? "stored " : "began ") + event.stepName()));
    RunHandle<Void> run = client.trigger(job, "1");
    assertThat(checkpointing).succeedsWithin(PATIENCE);

    slow.open();
    eventually(
        () ->
            assertThat(slowsThread.join().getStackTrace())
                .noneMatch(frame -> frame.getClassName().startsWith("dev.chisel")));
    acknowledged.complete(null);
    last.awaitArrivals(1);
    eventually(() -> assertThat(effects).containsSubsequence("stored slow", "began last"));
    fleet.kill(doomed);
    last.open();
    fleet.advance(Fleet.LEASE);
    fleet.worker(job);

    awaitStatus(run, COMPLETED);
    assertThat(effects).containsOnlyOnce("quick", "slow");
  }

  @Test
  void noStepBeginsOnTheLastSixthOfALeaseUntilTheStoreHasExtendedIt() {
    useRealTime();
    CompletableFuture<Object> renewalsPass = new CompletableFuture<>();
    Workflow<String, Void> job =
        JOB.handler(
            (ctx, input) -> {
              // No renewal is answered, so this uses up all but a tenth of the lease.
              ctx.step("long", () -> Thread.sleep(2700));
              ctx.step("charge", () -> effects.add("charge, renewed: " + renewalsPass.isDone()));
            });
    Engine worker = fleet.worker(builder -> builder.register(job).lease(ofSeconds(3)));
    AtomicInteger renewals = new AtomicInteger();
    fleet.intercept(
        worker,
        (name, arguments, proceed) -> {
          if (!name.equals("renew")) {
            return proceed.get();
          }
          // The lease keeper asks once and waits, so a second question is the run's own.
          if (renewals.incrementAndGet() == 2) {
            renewalsPass.complete(null);
          }
          return renewalsPass.thenCompose(now -> proceed.get());
        });

    result(client.trigger(job, "1"));

    assertThat(effects).containsExactly("charge, renewed: true");
  }

  @Test
  void aTriggerDoesNotOvertakeThoseThatWaitedForTheirWorkflowToBeIntroduced() {
    Workflow<String, Void> job = JOB.handler((ctx, input) -> {});
    Gate firstOnItsWay = fleet.gate();
    AtomicBoolean first = new AtomicBoolean(true);
    fleet.intercept(
        client,
        (name, arguments, proceed) -> {
          if (name.equals("trigger") && first.getAndSet(false)) {
            firstOnItsWay.passIgnoringInterrupts();
          }
          return proceed.get();
        });
    CompletableFuture<RunHandle<Void>> one =
        CompletableFuture.supplyAsync(
            () -> client.trigger(job, "1"), task -> new Thread(task).start());
    firstOnItsWay.awaitArrivals(1);

    CompletableFuture<RunHandle<Void>> two = client.triggerAsync(job, "2");
    firstOnItsWay.open();
    RunHandle<Void> three = client.trigger(job, "3");

    assertThat(list(RunQuery.of("job")))
        .map(RunSummary::id)
        .containsExactly(one.join().id(), two.join().id(), three.id());
  }
}
