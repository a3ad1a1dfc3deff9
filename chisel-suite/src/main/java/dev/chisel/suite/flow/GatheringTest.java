package dev.chisel.suite.flow;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.Limits;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.Trigger;
import dev.chisel.TypeRef;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GatheringTest extends FlowTest {
  private static final TypeRef<List<Integer>> NUMBERS = new TypeRef<>() {};

  private final Workflow<Integer, Integer> debounced =
      defineWorkflow("save", Integer.class)
          .key(n -> n % 2 == 0 ? "even" : "odd")
          .debounce(ofMinutes(10), ofMinutes(25))
          .handler(Integer.class, (ctx, n) -> n);

  private static Workflow<Integer, List<Integer>> digest(Duration window, int maxItems) {
    return defineWorkflow("mail", Integer.class)
        .digest(window, maxItems)
        .handler(NUMBERS, (ctx, items) -> items);
  }

  @Test
  void theLastInputOfEachKeyWinsAfterTheQuietTime() {
    fleet.workers(2, debounced);
    RunHandle<Integer> first = client.trigger(debounced, 1);
    RunHandle<Integer> even = client.trigger(debounced, 2);
    fleet.advance(ofMinutes(9));
    RunHandle<Integer> second = fleet.client().trigger(debounced, 3);

    assertThat(second.id()).isEqualTo(first.id());
    assertThat(second.isDuplicate()).isTrue();
    assertThat(awaitReason(first, WaitingFor.Kind.DEBOUNCE).until())
        .contains(Fleet.START.plus(ofMinutes(19)));
    fleet.advance(ofMinutes(10));
    assertThat(results(List.of(first, even))).containsExactly(3, 2);
  }

  @Test
  void aDebounceThatNeverGoesQuietRunsAtItsBoundAndTheNextInputOpensAnother() {
    fleet.worker(debounced);
    List<RunHandle<Integer>> runs = new ArrayList<>();
    for (int n : List.of(1, 3, 5, 7)) {
      runs.add(client.trigger(debounced, n));
      fleet.advance(ofMinutes(9));
    }
    fleet.advance(ofMinutes(1));

    assertThat(results(runs)).containsExactly(5, 5, 5, 7);
  }

  @Test
  void aDigestRunsWhenItIsFullOrItsWindowCloses() {
    Workflow<Integer, List<Integer>> workflow = digest(ofHours(1), 3);
    fleet.workers(2, workflow);

    List<RunHandle<List<Integer>>> runs = triggerAll(workflow, upTo(5));

    assertThat(result(runs.get(2))).containsExactly(0, 1, 2);
    awaitReason(runs.get(3), WaitingFor.Kind.DIGEST);
    fleet.advance(ofHours(1));
    assertThat(result(runs.get(3))).containsExactly(3, 4);
    assertThat(get(runs.get(3)).input().json()).isEqualTo("[3,4]");
  }

  @Test
  void noInputIsLostOrDoubledWhileWindowsCloseUnderSeveralProducers() {
    useRealTime();
    Workflow<Integer, List<Integer>> workflow = digest(ofMillis(2), 7);
    List<Engine> engines = fleet.workers(3, workflow);

    List<RunHandle<List<Integer>>> runs =
        upTo(900).parallelStream().map(n -> engines.get(n % 3).trigger(workflow, n)).toList();

    Map<String, List<Integer>> digests = new HashMap<>();
    for (int n : upTo(900)) {
      RunHandle<List<Integer>> run = runs.get(n);
      assertThat(digests.computeIfAbsent(run.id(), id -> result(run)))
          .contains(n)
          .hasSizeLessThanOrEqualTo(7);
    }
    assertThat(digests.values().stream().flatMap(List::stream).sorted()).isEqualTo(upTo(900));
  }

  @Test
  void aDigestClosesBeforeItOutgrowsTheLimitOfAValue() {
    Workflow<Integer, List<Integer>> workflow = digest(ofHours(1), 10_000);
    fleet.worker(builder -> builder.register(workflow).limits(Limits.defaults().valueBytes(2048)));

    List<RunHandle<List<Integer>>> runs = triggerAll(workflow, upTo(2000));
    fleet.advance(ofHours(1));

    assertThat(results(runs).stream().distinct().flatMap(List::stream)).isEqualTo(upTo(2000));
  }

  @Test
  void aTriggerWithAnIdOrADelayIsRefusedByADebounce() {
    for (Trigger<Integer> trigger :
        List.of(
            Trigger.of(debounced, 1).id("mine"), Trigger.of(debounced, 1).delay(ofMinutes(1)))) {
      assertThatThrownBy(() -> client.trigger(trigger)).hasMessageContainingAll("save", "debounce");
    }
    assertThat(client.countRuns(RunQuery.of("save"))).isZero();
  }

  @Test
  void parentsWhoseInputsShareADigestAllGetItsResult() {
    Workflow<Integer, List<Integer>> mail = digest(ofHours(1), 3);
    Workflow<Integer, List<Integer>> parent =
        defineWorkflow("parent", Integer.class)
            .handler(NUMBERS, (ctx, n) -> ctx.await(ctx.trigger("mail", mail, n)));
    fleet.workers(2, parent, mail);

    assertThat(results(triggerAll(parent, upTo(3))))
        .allSatisfy(items -> assertThat(items).containsExactlyInAnyOrder(0, 1, 2));
  }

  @Test
  void aRerunOfADigestHasTheSameItemsAndJoinsNoOpenDigest() {
    Workflow<Integer, List<Integer>> workflow = digest(ofHours(1), 2);
    fleet.worker(workflow);
    List<RunHandle<List<Integer>>> runs = triggerAll(workflow, upTo(3));
    result(runs.get(0));

    assertThat(result(client.rerun(runs.get(0).id())).as(NUMBERS)).containsExactly(0, 1);
    assertThat(get(runs.get(2)).input().as(NUMBERS)).containsExactly(2);
  }
}
