package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Claimed;
import dev.chisel.suite.simulation.ledger.Fact.Wrote;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.HashMap;
import java.util.Map;

/** Only the latest claim of a run changes it, and only until it gives the run up. */
final class OneOwner implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    Map<RunStory, String> owners = new HashMap<>();
    for (Fact fact : ledger.facts()) {
      if (fact instanceof Claimed claim) {
        owners.put(claim.run(), claim.token());
      } else if (fact instanceof Wrote write) {
        if (!write.token().equals(owners.get(write.run()))) {
          violations.add(write, "a worker changed a run that was not its own");
        } else if (!write.operation().equals("write")) {
          owners.remove(write.run());
        }
      } else if (fact instanceof Began body
          && !body.invocation().claim().token().equals(owners.get(body.run()))
          && !Limit.wasPausedBefore(body, ledger)) {
        violations.add(body, "a worker began a step of a run that was not its own");
      }
    }
  }
}
