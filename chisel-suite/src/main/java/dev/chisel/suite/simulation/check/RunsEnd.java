package dev.chisel.suite.simulation.check;

import dev.chisel.RunStatus;
import dev.chisel.suite.simulation.ledger.Fact.CancelAccepted;
import dev.chisel.suite.simulation.ledger.Fact.Created;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Explained;
import dev.chisel.suite.simulation.ledger.Fact.Swept;
import dev.chisel.suite.simulation.ledger.Ledger;

/** Every run ends or says what it waits for, ends as it was told to, and then leaves nothing. */
final class RunsEnd implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Created created : ledger.all(Created.class)) {
      if (created.run().ending().isEmpty()) {
        violations.add(created, "a run never ended");
      }
    }
    for (Explained wait : ledger.all(Explained.class)) {
      if (wait.reason() == null) {
        violations.add(wait, "a run does not say what it waits for");
      }
    }
    for (CancelAccepted cancel : ledger.all(CancelAccepted.class)) {
      cancel
          .run()
          .first(Ended.class, end -> cancel.at().isBefore(end.at()))
          .filter(
              end -> end.status() != RunStatus.CANCELLED && !FailuresHaveACause.isUnreadable(end))
          .ifPresent(
              end -> violations.add(end, "a run whose cancellation was accepted ended otherwise"));
    }
    for (Swept swept : ledger.all(Swept.class)) {
      if (!swept.leftovers().isEmpty()) {
        violations.add(swept, "something is left after retention");
      }
    }
  }
}
