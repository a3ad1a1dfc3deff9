package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Ledger;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * No compensation starts while a body of its run, or the work that it undoes, runs in a live
 * worker.
 */
final class UndoingWaitsForBodies implements Check {
  private static final long BOUND_FOR_A_STEP = TimeUnit.MINUTES.toMillis(15);
  private static final long BOUND_FOR_A_COMPENSATION = TimeUnit.SECONDS.toMillis(30);

  @Override
  public void check(Ledger ledger, Violations violations) {
    List<Began> bodies = ledger.all(Began.class);
    for (Began undo : bodies) {
      if (undo.isCompensation() && !Limit.wasPausedBefore(undo, ledger)) {
        bodies.stream()
            .filter(
                body ->
                    body.at().isBefore(undo.at())
                        && mustPrecede(body, undo)
                        && undo.at().isBefore(ledger.endOf(body)))
            .filter(
                body -> isInLiveWorker(body, undo, ledger) && !boundHasPassed(body, undo, ledger))
            .forEach(
                body ->
                    violations.add(
                        undo, "a compensation overtook the body at #" + body.at().line()));
      }
    }
  }

  private static boolean mustPrecede(Began body, Began undo) {
    return body.run() == undo.run()
        || (body.name().equals(undo.undoes()) && body.run() == undo.run().doerOf(body.name()));
  }

  /** A worker that the store has not heard from cannot be told from a dead one. */
  private static boolean isInLiveWorker(Began body, Began undo, Ledger ledger) {
    long claimed = undo.invocation().claim().at().time();
    return !ledger.wasStalled(
        body.invocation().worker(), claimed - Limit.CATCHING_UP, undo.at().time());
  }

  private static boolean boundHasPassed(Began body, Began undo, Ledger ledger) {
    long bound = body.isCompensation() ? BOUND_FOR_A_COMPENSATION : BOUND_FOR_A_STEP;
    return undo.at().time() - body.at().time() >= bound && Limit.gaveUpWaiting(undo.run(), ledger);
  }
}
