package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Converged;
import dev.chisel.suite.simulation.ledger.Ledger;

/**
 * Stored options and schedules become what the live workers declare, and a pause outlasts deploys.
 */
final class OptionsConverge implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Converged option : ledger.all(Converged.class)) {
      if (!option.stored().equals(option.declared())) {
        violations.add(option, "the store does not have what the workers declare");
      }
    }
  }
}
