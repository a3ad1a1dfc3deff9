package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.chisel.Engine;
import dev.chisel.Retention;
import dev.chisel.RunHandle;
import dev.chisel.RunNotFoundException;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.StoreException;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.internal.store.Ending;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the engine has accepted is not dropped, and nobody is handed what is another's. */
class AcceptedWorkTest extends FlowTest {
  private static final WorkflowDefinition<String> JOB = defineWorkflow("job", String.class);
  private static final Signal<Boolean> APPROVAL = Signal.of("approval", Boolean.class);
  private final Workflow<String, String> echo = JOB.handler(String.class, (ctx, input) -> input);

  @Test
  void closingWaitsForTriggersThatAreNotStoredYet() {
    Engine producer = fleet.build(builder -> builder.shutdownGrace(Duration.ZERO));
    CompletableFuture<Object> storeAnswers = new CompletableFuture<>();
    fleet.intercept(
        producer, (name, arguments, proceed) -> storeAnswers.thenCompose(now -> proceed.get()));
    List<CompletableFuture<RunHandle<String>>> accepted =
        upTo(200).stream().map(i -> producer.triggerAsync(echo, "" + i)).toList();

    Thread closing = new Thread(producer::close);
    closing.start();
    eventually(
        () -> assertThat(closing.getState()).isIn(Thread.State.WAITING, Thread.State.TERMINATED));
    storeAnswers.complete(null);

    eventually(() -> assertThat(closing.isAlive()).isFalse());
    assertThat(accepted).allMatch(future -> future.isDone() && !future.isCompletedExceptionally());
    assertThat(client.countRuns(RunQuery.of("job"))).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"returns", "is cancelled while queued"})
  void aSignalThatARunNeverTookIsNamedInItsLog(String how) {
    Gate returning = fleet.gate();
    Workflow<String, Void> job =
        JOB.handler(
            (ctx, input) -> {
              ctx.awaitSignal("first", APPROVAL, ofDays(1));
              returning.pass();
            });
    RunHandle<Void> run = client.trigger(job, "1");
    if (how.equals("returns")) {
      client.signal(run.id(), APPROVAL, true);
      fleet.worker(job);
      returning.awaitArrivals(1);
    }

    assertThat(client.signal(run.id(), Signal.of("late", String.class), "book")).isTrue();
    returning.open();
    RunStatus end =
        how.equals("returns") ? COMPLETED : client.cancelRun(run.id()) ? CANCELLED : FAILED;

    assertThat(awaitStatus(run, end).log())
        .singleElement()
        .satisfies(line -> assertThat(line.message()).contains("without taking signal \"late\""));
  }

  @Test
  void aSignalThatCannotBeReadIsPassedOverWithAWarning() {
    Workflow<String, Boolean> job =
        JOB.handler(
            Boolean.class,
            (ctx, input) -> ctx.awaitSignal("manager", APPROVAL, ofDays(1)).orElseThrow());
    fleet.worker(job);
    RunHandle<Boolean> run = client.trigger(job, "1");

    client.signal(run.id(), Signal.of("approval", String.class), "n/a");
    eventually(
        () ->
            assertThat(get(run).log())
                .singleElement()
                .satisfies(line -> assertThat(line.message()).contains("passes over", "approval")));
    awaitReason(run, WaitingFor.Kind.SIGNAL);
    client.signal(run.id(), APPROVAL, true);

    assertThat(result(run)).isTrue();
  }

  /** Waits for a run, and returns once the store knows that the client does. */
  private <O> CompletableFuture<O> watch(RunHandle<O> run) {
    CompletableFuture<Object> watching = new CompletableFuture<>();
    fleet.intercept(
        client,
        (name, arguments, proceed) ->
            name.equals("watchEnd")
                ? proceed.get().whenComplete((answer, error) -> watching.complete(answer))
                : proceed.get());
    CompletableFuture<O> result = run.resultAsync();
    assertThat(watching).succeedsWithin(PATIENCE);
    return result;
  }

  @Test
  void aWaitingCallerGetsALargeResultThoughNoRunIsKept() {
    Workflow<String, String> export =
        JOB.retention(Retention.defaults().completed(Duration.ZERO, 0))
            .handler(String.class, (ctx, input) -> input.repeat(100_000));
    CompletableFuture<String> result = watch(client.trigger(export, "x"));

    fleet.worker(export);

    assertThat(result).succeedsWithin(PATIENCE).isEqualTo("x".repeat(100_000));
  }

  @Test
  void aCallerGetsTheResultOfARunThatEndedAndWasRemovedBeforeItCouldAsk() {
    Workflow<String, String> brief =
        JOB.retention(Retention.defaults().completed(Duration.ZERO, 0))
            .handler(String.class, (ctx, input) -> input);
    fleet.worker(brief);

    RunHandle<String> run = client.trigger(brief, "x");

    eventually(() -> assertThat(client.getRun(run.id())).isEmpty());
    assertThat(result(run)).isEqualTo("x");
  }

  @Test
  void aLateAnnouncementOfAnEarlierRunWithTheSameOwnIdIsNotTakenForThisOnes() {
    RunHandle<String> run = client.trigger(Trigger.of(echo, "second").id("same"));
    CompletableFuture<String> byTrigger = watch(run);
    CompletableFuture<String> byId = watch(client.handle(echo, run.id()));

    for (long sequence : List.of(0L, 1L)) {
      fleet
          .listenerOf(client)
          .onEnded(
              run.id(),
              sequence,
              new Ending(COMPLETED, Ending.Cause.WORKER, "\"first\"".getBytes(UTF_8)));
    }
    fleet.worker(echo);

    assertThat(List.of(byTrigger, byId))
        .allSatisfy(result -> assertThat(result).succeedsWithin(PATIENCE).isEqualTo("second"));
  }

  @Test
  void theHandleOfARunThatIsGoneDoesNotGiveTheResultOfTheNextWithItsOwnId() {
    fleet.worker(echo);
    RunHandle<String> first = client.trigger(Trigger.of(echo, "first").id("same"));
    awaitStatus(first, COMPLETED);
    client.deleteRun(first.id());

    assertThat(result(client.trigger(Trigger.of(echo, "second").id("same")))).isEqualTo("second");

    assertThatThrownBy(() -> result(first)).isInstanceOf(RunNotFoundException.class);
  }

  @Test
  void anItemThatIsRepeatedAfterATriggerInDoubtIsInItsDigestOnce() {
    Workflow<String, String> digest =
        JOB.digest(ofMinutes(1), 10).handler(String.class, (ctx, items) -> String.join(" ", items));
    fleet.worker(digest);
    RunHandle<String> run = client.trigger(digest, "a");
    fleet.intercept(
        client,
        (name, arguments, proceed) ->
            proceed
                .get()
                .thenApply(
                    answer -> {
                      throw new StoreException("The reply is lost", true, null);
                    }));
    StoreException inDoubt =
        catchThrowableOfType(StoreException.class, () -> client.trigger(digest, "b"));
    fleet.intercept(client, (name, arguments, proceed) -> proceed.get());

    assertThat(client.trigger(Trigger.of(digest, "b").runId(inDoubt.runId().orElseThrow())).id())
        .isEqualTo(run.id());

    fleet.advance(ofMinutes(2));
    assertThat(result(run)).isEqualTo("a b");
  }
}
