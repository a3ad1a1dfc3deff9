package dev.chisel.suite.simulation.check;

import dev.chisel.RunStatus;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Registered;
import dev.chisel.suite.simulation.ledger.Fact.Revived;
import dev.chisel.suite.simulation.ledger.Fact.Wrote;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;

/** A run that has a verdict goes no further, and one that completes undoes nothing. */
final class UndoingIsFinal implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Began body : ledger.all(Began.class)) {
      RunStory run = body.run();
      if (body.isCompensation()) {
        run.ending()
            .filter(end -> end.status() == RunStatus.COMPLETED)
            .ifPresent(end -> violations.add(body, "a run completed though it was undone"));
        if (!Limit.wasPausedBefore(body, ledger) && overtakesALaterOne(body)) {
          violations.add(body, "compensations ran out of order");
        }
      } else if (followsAVerdict(body)
          && !Limit.wasPausedBefore(body, ledger)
          && !Limit.mayBeNeededForADebt(body, run)) {
        violations.add(body, "a step began after the run's verdict");
      } else if (!Limit.wasPausedBefore(body, ledger)
          && run.has(
              Began.class,
              undo -> body.name().equals(undo.undoes()) && undo.at().isBefore(body.at()))) {
        violations.add(body, "a step began after its own compensation");
      }
    }
  }

  private static boolean overtakesALaterOne(Began undo) {
    RunStory run = undo.run();
    Registered own =
        run.last(
                Registered.class,
                each ->
                    each.invocation().equals(undo.invocation()) && each.name().equals(undo.name()))
            .orElseThrow();
    return run.has(
        Began.class,
        later ->
            later.invocation().equals(undo.invocation())
                && undo.at().isBefore(later.at())
                && run.has(
                    Registered.class,
                    each ->
                        each.invocation().equals(undo.invocation())
                            && each.name().equals(later.name())
                            && own.at().isBefore(each.at())));
  }

  /** A retry takes the verdict back if nothing has been undone. */
  private static boolean followsAVerdict(Began body) {
    RunStory run = body.run();
    return run.last(Wrote.class, write -> write.hasVerdict() && write.at().isBefore(body.at()))
        .filter(
            verdict ->
                !run.has(
                    Revived.class,
                    retry -> retry.forward() && retry.at().isBetween(verdict.at(), body.at())))
        .isPresent();
  }
}
