package dev.chisel.suite.simulation.check;

import dev.chisel.RunStatus;
import dev.chisel.suite.simulation.code.Flaw;
import dev.chisel.suite.simulation.ledger.Fact.Cause;
import dev.chisel.suite.simulation.ledger.Fact.Died;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Logged;
import dev.chisel.suite.simulation.ledger.Fact.Stalled;
import dev.chisel.suite.simulation.ledger.Fact.Started;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;

/**
 * A run fails only of its own trouble: never of a neighbour's, a bad signal or a bug in the engine.
 */
final class FailuresHaveACause implements Check {
  /** A suspect fails once it has lost this many workers while it ran apart from the others. */
  private static final int LOSSES_APART = 2;

  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Ended end : ledger.all(Ended.class)) {
      if (end.status() == RunStatus.FAILED && !hasACause(end, ledger)) {
        violations.add(end, "a run failed of something that is not its own doing");
      }
    }
    for (Logged line : ledger.all(Logged.class)) {
      boolean isBug =
          line.message().startsWith("A background task")
              || (line.message().startsWith("Could not go on")
                  && !line.message().contains("StoreException"));
      if (isBug) {
        violations.add(line, "the engine threw");
      }
    }
  }

  private static boolean hasACause(Ended end, Ledger ledger) {
    RunStory run = end.run();
    String failure = end.outcome();
    if (failure.contains("The child ")) {
      // Each child's failure is checked by itself.
      return true;
    }
    if (lostWorkers(end)) {
      long faults =
          ledger.all(Stalled.class).size()
              + ledger.all(Died.class).stream()
                  .filter(death -> death.cause() == Cause.CRASH)
                  .count();
      return run.isPoison() || faults >= LOSSES_APART;
    }
    if (isUnreadable(end)) {
      return failure.contains("The stored result of step")
          && ledger.has(Started.class, worker -> worker.build().flaw().kind() == Flaw.Kind.RETYPED);
    }
    return failure.contains("injected")
        || failure.contains("flawed code")
        || failure.contains("timed out after")
        // The stated limit of a rerun: the old run must still be there when the new one starts.
        || failure.contains("cannot keep the checkpoints");
  }

  static boolean lostWorkers(Ended end) {
    return end.outcome().contains("in a row without a checkpoint")
        && !end.outcome().contains("The child ");
  }

  static boolean isUnreadable(Ended end) {
    return end.outcome().contains("Once the code fits") && !end.outcome().contains("The child ");
  }
}
