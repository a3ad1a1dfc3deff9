package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Trespass;
import dev.chisel.suite.simulation.ledger.Ledger;

/** No step sees what another left, and no application code runs on the engine's own threads. */
final class CodeStaysApart implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    ledger.all(Trespass.class).forEach(trespass -> violations.add(trespass, trespass.what()));
  }
}
