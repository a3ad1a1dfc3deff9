package dev.chisel.bench.faults;

import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Violation.Rule;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Checks that a failed or cancelled run has paid each of its compensations, or is said to owe it.
 */
final class DebtCheck {
  private final String runId;
  private final RunKind kind;
  private final List<Line> lines;
  private final Consumer<Violation> report;

  DebtCheck(String runId, RunKind kind, List<Line> lines, Consumer<Violation> report) {
    this.runId = runId;
    this.kind = kind;
    this.lines = lines;
    this.report = report;
  }

  void check() {
    checkDebt(RunKind.UNDO_STEP_2, 2);
    checkDebt(RunKind.UNDO_STEP_1, 1);
    List<Integer> paid =
        all(Fact.RETURNED)
            .map(Line::step)
            .filter(RunKind.COMPENSATIONS::contains)
            .distinct()
            .toList();
    if (paid.size() > 1 && !paid.equals(RunKind.COMPENSATIONS)) {
      fail("its compensations ran in the order " + paid);
    }
  }

  private void checkDebt(int compensation, int step) {
    boolean paid = has(Fact.RETURNED, compensation);
    boolean owed = has(Fact.OWED, compensation);
    String name = "the compensation of step " + step;
    if (!paid && !owed && mustBeUndone(step)) {
      fail(name + " neither ran nor is owed");
    } else if (owed && has(Fact.CHECKPOINTED, compensation)) {
      fail(name + " is owed though it was checkpointed");
    } else if (owed && !has(Fact.THREW, compensation) && !metAnEdit()) {
      fail(name + " is owed though nothing kept it from running");
    }
  }

  /**
   * Unchanged code registers a compensation again on replay. Edited code may not get that far, and
   * then the debt is sure to be known only if a checkpoint followed it.
   */
  private boolean mustBeUndone(int step) {
    if (!metAnEdit()) {
      return has(Fact.BEGAN, step);
    }
    boolean failedInStepTwo = kind == RunKind.SAGA || kind == RunKind.OWING_SAGA;
    return failedInStepTwo || has(Fact.CHECKPOINTED, step) || (step == 1 && has(Fact.BEGAN, 2));
  }

  private boolean metAnEdit() {
    return all(Fact.INVOKED).map(Line::value).distinct().count() > 1;
  }

  private boolean has(Fact fact, int step) {
    return all(fact).anyMatch(line -> line.step() == step);
  }

  private Stream<Line> all(Fact fact) {
    return lines.stream().filter(line -> line.fact() == fact);
  }

  private void fail(String detail) {
    report.accept(new Violation(Rule.COMPENSATED, runId, detail));
  }
}
