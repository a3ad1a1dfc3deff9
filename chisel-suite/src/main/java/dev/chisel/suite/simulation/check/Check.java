package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact;
import dev.chisel.suite.simulation.ledger.Ledger;

/** One promise. */
interface Check {
  void check(Ledger ledger, Violations violations);

  /** Takes what a check finds. */
  interface Violations {
    void add(Fact where, String what);
  }
}
