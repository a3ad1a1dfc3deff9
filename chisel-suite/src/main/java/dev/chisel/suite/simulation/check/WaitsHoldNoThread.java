package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Lingered;
import dev.chisel.suite.simulation.ledger.Ledger;

/** A run that waits more than 100 ms leaves its thread. */
final class WaitsHoldNoThread implements Check {
  /** The 100 ms, and the few slow store calls that a wait may make. */
  private static final long LONGEST = 600;

  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Lingered wait : ledger.all(Lingered.class)) {
      long end = wait.at().time();
      if (wait.millis() > LONGEST
          && !ledger.wasStalled(wait.invocation().worker(), end - wait.millis(), end)) {
        violations.add(wait, "a wait kept its thread");
      }
    }
  }
}
