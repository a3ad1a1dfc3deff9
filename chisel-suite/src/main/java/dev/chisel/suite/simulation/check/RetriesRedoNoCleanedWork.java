package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.code.Call.TryFinally;
import dev.chisel.suite.simulation.code.Program;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Revived;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;

/** A retry does not redo work once a compensation, or the work's own clean-up, has run. */
final class RetriesRedoNoCleanedWork implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Revived retry : ledger.all(Revived.class)) {
      RunStory run = retry.run();
      if (retry.forward()
          && run.has(
              Began.class, body -> body.isCompensation() && body.at().isBefore(retry.at()))) {
        violations.add(retry, "a run that was undone was sent forward again");
      }
      for (Began body : run.all(Began.class)) {
        if (retry.at().isBefore(body.invocation().claim().at()) && wasCleanedUp(body, retry.at())) {
          violations.add(body, "a retry redid work whose clean-up had run");
        }
      }
    }
  }

  private static boolean wasCleanedUp(Began body, Moment retried) {
    RunStory run = body.run();
    return run.has(
            Began.class,
            earlier -> earlier.name().equals(body.name()) && earlier.at().isBefore(retried))
        && body.invocation().build().programs().get(run.level()).all(TryFinally.class).stream()
            .anyMatch(
                block ->
                    new Program(block.body()).hasStep(body.name())
                        && run.hasCompleted(block.cleanUp().name(), retried));
  }
}
