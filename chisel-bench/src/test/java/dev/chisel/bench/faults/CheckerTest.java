package dev.chisel.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Violation.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckerTest {
  private final List<Line> ledger = new ArrayList<>();

  @Test
  void aStepRepeatedBeforeItsCheckpointIsFine() {
    triggered("r", RunKind.SLEEPS, "");
    step("w1", "r", 0, "", "lost");
    step("w2", "r", 0, "", "a");
    step("w2", "r", 1, "a", "b");
    ended("r", "a b", RunStatus.COMPLETED);

    assertThat(broken()).isEmpty();
    assertThat(new Checker(ledger).attemptsRepeated()).isEqualTo(1);
  }

  @Test
  void aRunThatIsNotInTheStoreIsLost() {
    triggered("r", RunKind.SLEEPS, "");

    assertThat(broken()).containsExactly(Rule.ONE_RUN);
  }

  @Test
  void aResultThatNoStepReturnedIsWrong() {
    triggered("r", RunKind.SLEEPS, "");
    step("w1", "r", 0, "", "a");
    step("w1", "r", 1, "a", "b");
    ended("r", "a c", RunStatus.COMPLETED);

    assertThat(broken()).containsExactly(Rule.RIGHT_ENDING);
  }

  @Test
  void aStepThatBuiltOnAReplacedCheckpointIsAFork() {
    triggered("r", RunKind.SLEEPS, "");
    step("w1", "r", 0, "", "stale");
    step("w2", "r", 0, "", "a");
    step("w1", "r", 1, "stale", "x");
    step("w2", "r", 1, "a", "b");
    ended("r", "a b", RunStatus.COMPLETED);

    assertThat(broken()).containsExactly(Rule.ONE_HISTORY);
  }

  @ParameterizedTest
  @CsvSource({
    "ask freeze overtake begin, 0",
    "ask overtake begin, 1",
    "freeze ask overtake begin, 1",
    "freeze overtake ask begin, 1",
    "ask overtake freeze begin, 1",
    "ask freeze overtake begin begin, 1",
    "ask freeze-another overtake begin, 1"
  })
  void onlyTheStepInFlightOfAFrozenWorkerMayBeginLate(String events, int violations) {
    for (String event : events.split(" ", -1)) {
      switch (event) {
        case "ask" -> add(Fact.ASKED, "w1", "r", 0, "");
        case "freeze" -> add(Fact.FROZEN, "w1", "", 0, "");
        case "freeze-another" -> add(Fact.FROZEN, "w3", "", 0, "");
        case "overtake" -> add(Fact.CHECKPOINTED, "w2", "r", 0, "");
        default -> add(Fact.BEGAN, "w1", "r", 0, "");
      }
    }

    assertThat(broken()).isEqualTo(Collections.nCopies(violations, Rule.NO_REPEAT));
  }

  @ParameterizedTest
  @CsvSource({
    "first2 last2, 0",
    "first1 first2 last1, 0",
    "first2 first2 last2, 1",
    "first1 first1 first2 last2, 1",
    "last2, 1"
  })
  void aSignalIsConsumedOnceOrIfInDoubtNotAtAll(String consumed, int violations) {
    triggered("r", RunKind.SIGNALS, "");
    for (String parcel : List.of("first", "last")) {
      add(Fact.MAYBE_SIGNALLED, "producer", "r", 0, parcel + 1);
      add(Fact.SIGNALLED, "producer", "r", 0, parcel + 2);
    }
    String chain = "a signal=" + consumed.replace(" ", " signal=");
    step("w1", "r", 0, "", "a");
    step("w1", "r", 1, chain, "b");
    ended("r", chain + " b", RunStatus.COMPLETED);

    assertThat(broken()).isEqualTo(Collections.nCopies(violations, Rule.SIGNAL_ONCE));
  }

  @Test
  void aSagaWithACompensationMissingIsNotCompensated() {
    triggered("r", RunKind.SAGA, "");
    step("w1", "r", 0, "", "a");
    step("w1", "r", 1, "a", "b");
    add(Fact.BEGAN, "w1", "r", 2, "a b");
    add(Fact.THREW, "w1", "r", 2, "");
    step("w1", "r", 4, "a", "undone");
    ended("r", "a b", RunStatus.FAILED);

    assertThat(broken()).containsExactly(Rule.COMPENSATED);
  }

  @Test
  void aThirdRunOnAKeyOfTwoPassesItsLimit() {
    List<String> runs = List.of("r1", "r2", "r3");
    for (String run : runs) {
      triggered(run, RunKind.KEYED, "key");
      step("w1", run, 0, "", "a");
    }
    for (String run : runs) {
      step("w1", run, 1, "a", "b");
      ended(run, "a b", RunStatus.COMPLETED);
    }

    assertThat(broken()).containsExactly(Rule.KEY_LIMIT);
  }

  @ParameterizedTest
  @CsvSource({
    "POISON, lost 5 workers in a row, 0",
    "POISON, timed out, 1",
    "TIMED_OUT_SAGA, timed out, 0",
    "TIMED_OUT_SAGA, lost 5 workers in a row, 1"
  })
  void onlyAPoisonRunFailsForLosingWorkers(RunKind kind, String failure, int violations) {
    triggered("r", kind, "");
    ended("r", failure, RunStatus.FAILED);

    assertThat(broken()).isEqualTo(Collections.nCopies(violations, Rule.POISON_ALONE));
  }

  @Test
  void aRunThatOutlivesItsCancelEndsWrongly() {
    triggered("r", RunKind.CANCELLED_SAGA, "");
    add(Fact.CANCELLED, "producer", "r", 0, "");
    ended("r", "", RunStatus.WAITING);

    assertThat(broken()).containsExactly(Rule.RIGHT_ENDING);
  }

  private List<Rule> broken() {
    return new Checker(ledger).violations().stream().map(Violation::rule).toList();
  }

  private void triggered(String run, RunKind kind, String key) {
    ledger.add(new Line(Fact.TRIGGERED, "producer", run, kind + "-" + run, 0, 0, "", key));
  }

  private void step(String worker, String run, int step, String before, String result) {
    add(Fact.BEGAN, worker, run, step, before);
    add(Fact.RETURNED, worker, run, step, result);
  }

  private void ended(String run, String chain, RunStatus status) {
    add(Fact.OBSERVED, "producer", run, 0, chain);
    ledger.add(new Line(Fact.STORED, "producer", run, "", 0, 0, chain, status.name()));
  }

  private void add(Fact fact, String process, String run, int step, String value) {
    ledger.add(new Line(fact, process, run, "", step, 1, value, run + step));
  }
}
