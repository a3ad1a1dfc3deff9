package dev.chisel.testing;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.Schedule;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.event.WorkflowCompleted;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** When a call of the test kit returns, all that follows from it has happened. */
class SettlingTest {
  private static final Workflow<Void, Void> NAP =
      defineWorkflow("nap", Void.class).handler((ctx, none) -> ctx.sleep("nap", ofHours(1)));

  @AutoClose private final TestEngine test = TestEngine.create(NAP);

  @RepeatedTest(20)
  void advanceStopsAtEveryTickThoughItsRunsMustQueue() {
    test.engine()
        .register(
            defineWorkflow("beat", Void.class)
                .schedule(Schedule.every(ofHours(1)), null)
                .rateLimit(1, ofDays(30))
                .handler((ctx, none) -> {}));

    test.advance(ofHours(150));

    assertThat(test.engine().countRuns(RunQuery.of("beat"))).isEqualTo(150);
  }

  @RepeatedTest(20)
  void whatAListenerTriggersHappensAtThatTime() {
    List<Instant> ends = new CopyOnWriteArrayList<>();
    test.engine()
        .on(
            WorkflowCompleted.class,
            event -> {
              ends.add(test.now());
              test.engine().trigger(NAP, null);
            });
    Instant start = test.now();

    test.trigger(NAP, null);
    test.advance(ofHours(2));

    assertThat(ends).containsExactly(start.plus(ofHours(1)), start.plus(ofHours(2)));
  }

  @Test
  void aRunOfAWorkflowWithNoWorkerExpiresOnTime() {
    Workflow<Void, Void> elsewhere = defineWorkflow("elsewhere", Void.class).remote();
    RunHandle<Void> run = test.trigger(Trigger.of(elsewhere, null).expireAfter(ofHours(1)));
    Instant expiry = test.now().plus(ofHours(1));

    test.advance(ofHours(5));

    assertThat(test.getRun(run.id()).status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(test.getRun(run.id()).finishedAt()).contains(expiry);
  }

  @RepeatedTest(20)
  void aResultsCallbacksHaveRunAndSoHasWhatTheyTriggered() {
    CompletableFuture<RunHandle<Void>> next =
        test.trigger(NAP, null)
            .resultAsync()
            .thenCompose(none -> test.engine().triggerAsync(NAP, null));

    test.advance(ofHours(2));

    assertThat(next).isCompleted();
    assertThat(test.getRun(next.join().id()).finishedAt()).contains(test.now());
  }

  @RepeatedTest(20)
  void aListenerToTheFleetHasHeard() {
    List<String> heard = new CopyOnWriteArrayList<>();
    test.engine().onFleet(WorkflowCompleted.class, event -> heard.add(event.runId()));
    RunHandle<Void> run = test.trigger(NAP, null);

    test.advance(ofHours(1));

    assertThat(heard).containsExactly(run.id());
  }
}
