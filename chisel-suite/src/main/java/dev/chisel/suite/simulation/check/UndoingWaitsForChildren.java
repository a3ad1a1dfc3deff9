package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.CancelAccepted;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.concurrent.TimeUnit;

/** A cancelled parent undoes nothing until its children have ended, and so have undone theirs. */
final class UndoingWaitsForChildren implements Check {
  private static final long BOUND = TimeUnit.HOURS.toMillis(1);

  @Override
  public void check(Ledger ledger, Violations violations) {
    for (CancelAccepted cancel : ledger.all(CancelAccepted.class)) {
      RunStory parent = cancel.run();
      parent
          .first(Began.class, body -> body.isCompensation() && cancel.at().isBefore(body.at()))
          .filter(
              undo ->
                  undo.at().time() - cancel.at().time() < BOUND
                      || !Limit.gaveUpWaiting(parent, ledger))
          .ifPresent(
              undo ->
                  ledger.childrenOf(parent).stream()
                      .filter(
                          child ->
                              !child.isDetached()
                                  && child.lastBefore(undo.at(), Ended.class).isEmpty())
                      .forEach(
                          child ->
                              violations.add(
                                  undo, "a parent was undone before its child " + child)));
    }
  }
}
