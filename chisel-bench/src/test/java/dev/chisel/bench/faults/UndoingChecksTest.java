package dev.chisel.bench.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Violation.Rule;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each case is a ledger. A line of it is a process, a fact and what the fact needs: a step, an
 * edition or "late". Step 3 undoes step 2, and step 4 undoes step 1.
 */
class UndoingChecksTest {
  private static final String SAGA = RunKind.CANCELLED_SAGA.job(1);
  private static final String PARENT = RunKind.CANCELLED_PARENT.job(1);
  private static final String CHILD = RunKind.CANCELLED_CHILD.childJob(0, PARENT);

  private final List<Line> ledger = new ArrayList<>();

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          the body has returned   | 0 | a BEGAN 2, a RETURNED 2, b BEGAN 3, a IN_TOUCH
          the body has thrown     | 0 | a BEGAN 2, a THREW 2, b BEGAN 3, a IN_TOUCH
          it runs in a live one   | 1 | a BEGAN 2, b BEGAN 3, a IN_TOUCH, a RETURNED 2
          it runs in the same one | 1 | a BEGAN 2, a IN_TOUCH late, a BEGAN 3
          one of two has returned | 1 | a BEGAN 2, b BEGAN 2, b RETURNED 2, b BEGAN 3, a IN_TOUCH
          it is a compensation    | 1 | a BEGAN 3, b BEGAN 4, a IN_TOUCH
          its worker has died     | 0 | a BEGAN 2, a IN_TOUCH, b BEGAN 3
          its worker is cut off   | 0 | a BEGAN 2, b BEGAN 3, a IN_TOUCH late
          its worker was cut off  | 0 | a BEGAN 2, a IN_TOUCH late, b BEGAN 3, a IN_TOUCH
          its lease was lost      | 0 | a BEGAN 2, b BEGAN 3, a IN_TOUCH, a LEASE_LOST
          cut off before it began | 1 | a IN_TOUCH late, a BEGAN 2, b BEGAN 3, a IN_TOUCH
          cut off only afterwards | 1 | a BEGAN 2, b BEGAN 3, a IN_TOUCH, a IN_TOUCH late
          another one was cut off | 1 | a BEGAN 2, c IN_TOUCH late, b BEGAN 3, a IN_TOUCH
          """)
  void noCompensationBeginsWhileABodyRunsInALiveWorker(String name, int violations, String lines) {
    add(SAGA, lines);

    assertThat(violationsOf(Rule.UNDO_AFTER_DO)).hasSize(violations);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nothing was done         | 0 | a BEGAN 0
          both ran                 | 0 | a BEGAN 1, a BEGAN 2, a RETURNED 3, a RETURNED 4
          both ran, out of order   | 1 | a BEGAN 1, a BEGAN 2, a RETURNED 4, a RETURNED 3
          one only began           | 1 | a BEGAN 1, a BEGAN 4
          neither ran              | 2 | a BEGAN 1, a BEGAN 2
          one failed and is owed   | 0 | a BEGAN 1, a THREW 4, p OWED 4
          one failed and is not    | 1 | a BEGAN 1, a THREW 4
          owed for no reason       | 1 | a BEGAN 1, p OWED 4
          owed though paid         | 1 | a BEGAN 1, a THREW 4, a RETURNED 4, a CHECKPOINTED 4, p OWED 4
          owed after an edit       | 0 | a INVOKED 0, a BEGAN 1, a CHECKPOINTED 1, b INVOKED 1, p OWED 4
          lost after an edit       | 1 | a INVOKED 0, a BEGAN 1, a CHECKPOINTED 1, b INVOKED 1
          edited before it's known | 0 | a INVOKED 0, a BEGAN 1, b INVOKED 1
          """)
  void eachRegisteredCompensationRanOrIsOwed(String name, int violations, String lines) {
    add(SAGA, lines);

    assertThat(violationsOf(Rule.COMPENSATED)).hasSize(violations);
  }

  @Test
  void aParentMayCompensateAfterItsChildThoughAStaleWorkerRepeatsTheChild() {
    add(CHILD, "a BEGAN 4, b BEGAN 4, b RETURNED 4");
    add(PARENT, "b BEGAN 4, b RETURNED 4");
    add(CHILD, "a RETURNED 4");

    assertThat(violationsOf(Rule.CHILDREN_FIRST)).isEmpty();
  }

  @Test
  void aParentMustNotCompensateWhileItsChildStillDoes() {
    add(CHILD, "a BEGAN 3, a RETURNED 3, a BEGAN 4");
    add(PARENT, "b BEGAN 4");
    add(CHILD, "a RETURNED 4");

    assertThat(violationsOf(Rule.CHILDREN_FIRST))
        .extracting(Violation::subject)
        .containsExactly(PARENT);
  }

  @Test
  void aChildThatIsNeverUndoneIsFoundThoughNoCallerTriggeredIt() {
    add(CHILD, "a BEGAN 1, a RETURNED 1");
    add(PARENT, "b BEGAN 4, b RETURNED 4");

    assertThat(violationsOf(Rule.COMPENSATED))
        .extracting(Violation::subject)
        .containsExactly(CHILD);
  }

  private List<Violation> violationsOf(Rule rule) {
    return new Checker(ledger).violations().stream().filter(found -> found.rule() == rule).toList();
  }

  private void add(String job, String lines) {
    for (String line : lines.split(", ", -1)) {
      String[] words = line.split(" ", -1);
      String detail = words.length > 2 ? words[2] : "";
      int step = detail.matches("\\d") ? Integer.parseInt(detail) : 0;
      Fact fact = Fact.valueOf(words[1]);
      String value = fact == Fact.INVOKED || fact == Fact.IN_TOUCH ? detail : "";
      ledger.add(new Line(fact, words[0], job, job, step, 1, value, job + step));
    }
  }
}
