package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Page;
import dev.chisel.RunQuery;
import dev.chisel.RunSummary;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QueryTest extends FlowTest {
  private static final WorkflowDefinition<Integer> JOB =
      defineWorkflow("job", Integer.class).key(n -> "key " + n % 3);
  private static final Workflow<Integer, Void> REMOTE = JOB.remote();
  private static final RunQuery ALL = RunQuery.of("job");

  /** Triggers runs whose priority is their input, so that a summary tells which it is. */
  private void create(int from, int to) {
    client.triggerBatch(
        IntStream.range(from, to)
            .mapToObj(n -> Trigger.of(REMOTE, n).priority(n).tags(n % 2 == 0 ? "even" : "odd"))
            .toList());
  }

  private List<Integer> numbers(RunQuery query) {
    return list(query).stream().map(RunSummary::priority).toList();
  }

  @Test
  void runsAreFoundByTagKeyStatusAndTimeInAnyCombination() {
    create(0, 6);
    fleet.advance(ofMillis(1));
    create(6, 12);
    client.cancelRun(list(ALL).get(6).id());

    assertThat(numbers(ALL.tag("odd"))).containsExactly(1, 3, 5, 7, 9, 11);
    assertThat(numbers(ALL.key("key 0").tag("even"))).containsExactly(0, 6);
    assertThat(numbers(ALL.key("key 0").status(QUEUED))).containsExactly(0, 3, 9);
    assertThat(numbers(ALL.tag("even").createdFrom(fleet.now()))).containsExactly(6, 8, 10);
    assertThat(numbers(ALL.tag("even").createdBefore(fleet.now()))).containsExactly(0, 2, 4);
    assertThat(numbers(ALL.createdFrom(fleet.now()).createdBefore(Fleet.START))).isEmpty();
    assertThat(numbers(RunQuery.of("unknown"))).isEmpty();
    assertThat(client.countRuns(ALL.tag("odd").key("key 1"))).isEqualTo(2);
  }

  @Test
  void aTimeRangeGoesByCreationEvenAfterABurstWithinOneMillisecond() {
    create(0, 2500);
    fleet.advance(ofMillis(1));
    create(2500, 2502);

    assertThat(numbers(ALL.createdFrom(fleet.now()))).containsExactly(2500, 2501);
    assertThat(client.countRuns(ALL.createdBefore(fleet.now()))).isEqualTo(2500);
  }

  @Test
  void aCursorNeitherSkipsNorRepeatsWhileRunsComeAndGo() {
    create(0, 10);
    Page<RunSummary> first = client.listRuns(ALL.limit(4));
    create(10, 15);
    client.cancelRuns(ALL.tag("even"));
    client.deleteRuns(ALL);

    Page<RunSummary> rest = client.listRuns(ALL.limit(3).after(first.cursor().orElseThrow()));

    assertThat(first.items()).map(RunSummary::priority).containsExactly(9, 8, 7, 6);
    assertThat(rest.items()).map(RunSummary::priority).containsExactly(5, 3, 1);
    assertThat(rest.cursor()).isEmpty();
  }

  @Test
  void bulkCancelAndDeleteReachEveryMatchAndNothingElse() {
    create(0, 2400);

    assertThat(client.deleteRuns(ALL)).isZero();
    assertThat(client.cancelRuns(ALL.tag("odd").status(QUEUED))).isEqualTo(1200);
    assertThat(client.cancelRuns(ALL.tag("odd"))).isZero();
    assertThat(client.deleteRuns(ALL.status(CANCELLED))).isEqualTo(1200);

    assertThat(numbers(ALL)).isEqualTo(upTo(1200).stream().map(n -> 2 * n).toList());
  }

  @Test
  void aBulkChangeStopsAtTheQuerysLimit() {
    create(0, 10);

    assertThat(client.cancelRuns(ALL.oldestFirst().limit(3))).isEqualTo(3);

    assertThat(numbers(ALL.status(CANCELLED))).containsExactly(0, 1, 2);
  }

  @Test
  void aBulkRetryRetriesEachFailedRunOnceThoughItFailsAgainMeanwhile() {
    Map<Integer, Integer> executions = new ConcurrentHashMap<>();
    Workflow<Integer, Void> workflow =
        JOB.handler(
            (ctx, n) ->
                ctx.step(
                    "work",
                    () -> {
                      executions.merge(n, 1, Integer::sum);
                      if (n % 2 == 1) {
                        throw new FatalException("odd");
                      }
                    }));
    Engine first = fleet.worker(workflow);
    create(0, 60);
    awaitCount(workflow, FAILED, 30);
    awaitCount(workflow, COMPLETED, 30);
    fleet.stop(first);
    fleet.workers(2, workflow);

    assertThat(client.retryRuns(ALL)).isEqualTo(30);

    awaitCount(workflow, FAILED, 30);
    assertThat(executions).allSatisfy((n, count) -> assertThat(count).isEqualTo(1 + n % 2));
  }
}
