package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.DebtStored;
import dev.chisel.suite.simulation.ledger.Fact.Invoked;
import dev.chisel.suite.simulation.ledger.Fact.Registered;
import dev.chisel.suite.simulation.ledger.Fact.Skipped;
import dev.chisel.suite.simulation.ledger.Fact.Wrote;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;

/** A compensation is stored before the next body begins, and before its run leaves the worker. */
final class DebtsAreStored implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Registered debt : ledger.all(Registered.class)) {
      RunStory run = debt.run();
      Invoked invocation = debt.invocation();
      if (followsASkippedCall(debt)) {
        continue;
      }
      Moment stored =
          run.first(DebtStored.class, each -> each.name().equals(debt.name()))
              .map(DebtStored::at)
              .orElse(Moment.NEVER);
      if (run.has(
          Began.class,
          body -> body.invocation().equals(invocation) && body.at().isBetween(debt.at(), stored))) {
        violations.add(debt, "a body began before the compensation ahead of it was stored");
      } else if (stored.equals(Moment.NEVER)
          && run.has(
              Wrote.class,
              write ->
                  write.token().equals(invocation.claim().token())
                      && !write.operation().equals("write")
                      && debt.at().isBefore(write.at()))) {
        violations.add(debt, "a compensation was never stored");
      }
    }
  }

  /**
   * On the way to a run's debts calls are skipped, and a compensation behind one is for no work.
   */
  private static boolean followsASkippedCall(Registered debt) {
    RunStory run = debt.run();
    return run.has(
        Skipped.class,
        call -> call.invocation().equals(debt.invocation()) && call.at().isBefore(debt.at()));
  }
}
