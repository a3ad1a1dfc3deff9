package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.InvalidInputException;
import dev.chisel.Limits;
import dev.chisel.ReceivedSignal;
import dev.chisel.RunHandle;
import dev.chisel.Signal;
import dev.chisel.TypeRef;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SignalTest extends FlowTest {
  private static final TypeRef<List<String>> TEXTS = new TypeRef<>() {};
  private static final Signal<String> NOTE = Signal.of("note", String.class);
  private static final Signal<Approval> APPROVAL = Signal.of("approval", Approval.class);

  /** Waits for as many notes as its input says. */
  private final Workflow<Integer, List<String>> reader =
      defineWorkflow("reader", Integer.class)
          .handler(
              TEXTS,
              (ctx, count) ->
                  upTo(count).stream()
                      .map(i -> ctx.awaitSignal("note " + i, NOTE, ofHours(1)).orElse("timeout"))
                      .toList());

  record Approval(String by, Instant at) {}

  @Test
  void aSignalSentBeforeTheRunWaitsIsKeptAndDeliveredOnce() {
    RunHandle<List<String>> run = client.trigger(reader, 2);
    assertThat(client.signal(run.id(), NOTE, "early")).isTrue();

    fleet.workers(2, reader);
    awaitReason(run, WaitingFor.Kind.SIGNAL);
    fleet.advance(ofHours(2));

    assertThat(result(run)).containsExactly("early", "timeout");
  }

  @Test
  void aTypedSignalWakesARunOnAnotherEngineAndIsTheSameOnReplay() {
    Workflow<String, Approval> workflow =
        defineWorkflow("expense", String.class)
            .handler(
                Approval.class,
                (ctx, what) -> {
                  Approval approval =
                      ctx.awaitSignal("approve", APPROVAL, ofHours(9)).orElseThrow();
                  ctx.sleep("cool off", ofHours(1));
                  return approval;
                });
    Engine first = fleet.worker(workflow);
    RunHandle<Approval> run = client.trigger(workflow, "lunch");
    assertThat(awaitReason(run, WaitingFor.Kind.SIGNAL).description()).contains("approval");
    fleet.stop(first);
    fleet.worker(workflow);

    client.signal(run.id(), APPROVAL, new Approval("finance", Fleet.START));
    awaitReason(run, WaitingFor.Kind.SLEEP);
    client.signal(run.id(), APPROVAL, new Approval("latecomer", Fleet.START));
    fleet.advance(ofHours(2));

    assertThat(result(run)).isEqualTo(new Approval("finance", Fleet.START));
  }

  @Test
  void signalsThatRaceWithTheirWaitsArriveInOrderWithNoneLost() {
    fleet.workers(3, reader);
    List<String> notes = upTo(40).stream().map(String::valueOf).toList();
    List<RunHandle<List<String>>> runs = triggerAll(reader, Collections.nCopies(10, notes.size()));

    for (String note : notes) {
      runs.forEach(run -> client.signal(run.id(), NOTE, note));
    }

    assertThat(results(runs)).containsOnly(notes);
  }

  @Test
  void aLongInboxIsReadWholePastSignalsOfOtherNames() {
    List<String> notes = upTo(350).stream().map(String::valueOf).toList();
    RunHandle<List<String>> run = client.trigger(reader, notes.size());
    for (String note : notes) {
      client.signal(run.id(), Signal.of("noise", String.class), note);
      client.signal(run.id(), NOTE, note);
    }

    fleet.worker(reader);

    assertThat(result(run)).isEqualTo(notes);
  }

  @Test
  void aSignalOfAnotherNameNeitherEndsTheWaitNorMovesItsTimeout() {
    fleet.worker(reader);
    RunHandle<List<String>> run = client.trigger(reader, 1);
    Optional<Instant> until = awaitReason(run, WaitingFor.Kind.SIGNAL).until();
    fleet.advance(ofMinutes(30));

    client.signal(run.id(), APPROVAL, new Approval("someone", Fleet.START));

    assertThat(awaitReason(run, WaitingFor.Kind.SIGNAL).until()).isPresent().isEqualTo(until);
  }

  @Test
  void aSignalThatCameAfterTheTimeoutGoesToTheNextWaitEvenIfNoWorkerSawTheTimeout() {
    Engine first = fleet.worker(reader);
    RunHandle<List<String>> run = client.trigger(reader, 2);
    awaitStatus(run, WAITING);
    fleet.stop(first);

    fleet.advance(ofHours(2));
    client.signal(run.id(), NOTE, "late");
    fleet.worker(reader);

    assertThat(result(run)).containsExactly("timeout", "late");
  }

  @Test
  void aSignalThatCameInTimeIsTakenEvenIfNoWorkerRanUntilAfterTheTimeout() {
    Engine first = fleet.worker(reader);
    RunHandle<List<String>> run = client.trigger(reader, 1);
    awaitStatus(run, WAITING);
    fleet.stop(first);

    client.signal(run.id(), NOTE, "in time");
    fleet.advance(ofHours(2));
    fleet.worker(reader);

    assertThat(result(run)).containsExactly("in time");
  }

  @Test
  void aRepeatedWebhookIsHarmlessBeforeAndAfterTheEnd() {
    fleet.worker(reader);
    RunHandle<List<String>> run = client.trigger(reader, 2);

    assertThat(client.signal(run.id(), NOTE, "one", "hook-1")).isTrue();
    assertThat(client.signal(run.id(), NOTE, "one again", "hook-1")).isTrue();
    assertThat(client.signal(run.id(), NOTE, "two", "hook-2")).isTrue();

    assertThat(result(run)).containsExactly("one", "two");
    assertThat(client.signal(run.id(), NOTE, "two again", "hook-2")).isTrue();
    assertThat(client.signal(run.id(), NOTE, "three", "hook-3")).isFalse();
    assertThat(client.signal(reader.runId("nobody"), NOTE, "x")).isFalse();
    assertThat(client.signal("not an id", NOTE, "x")).isFalse();
  }

  @Test
  void aWaitForSeveralTakesTheOneThatCameFirstAndLeavesTheRest() {
    Workflow<String, List<String>> workflow =
        defineWorkflow("either", String.class)
            .handler(
                TEXTS,
                (ctx, input) -> {
                  ReceivedSignal first =
                      ctx.awaitAnySignal("any", List.of(NOTE, APPROVAL), ofHours(1)).orElseThrow();
                  return List.of(
                      first.name(),
                      first.get(APPROVAL).orElseThrow().by(),
                      first.get(NOTE).orElse("not a note"),
                      ctx.awaitSignal("rest", NOTE, ofHours(1)).orElseThrow());
                });
    RunHandle<List<String>> run = client.trigger(workflow, "x");
    client.signal(run.id(), APPROVAL, new Approval("finance", Fleet.START));
    client.signal(run.id(), NOTE, "second");

    fleet.worker(workflow);

    assertThat(result(run)).containsExactly("approval", "finance", "not a note", "second");
  }

  @Test
  void aFullInboxRefusesASignalNamingTheLimit() {
    Engine strict = fleet.build(builder -> builder.limits(Limits.defaults().durableCalls(2)));
    String runId = strict.trigger(reader, 1).id();
    strict.signal(runId, NOTE, "one");
    strict.signal(runId, NOTE, "two");

    assertThatThrownBy(() -> strict.signal(runId, NOTE, "three"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(runId, "2 signals");
  }
}
