package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Stalled;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.world.World;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * No compensation starts while a body of its run, or the work that it undoes, runs in a live
 * worker.
 */
final class UndoingWaitsForBodies implements Check {
  private static final long FIRST_BOUND = TimeUnit.MINUTES.toMillis(15);
  private static final long BOUND_ONCE_UNDOING = TimeUnit.SECONDS.toMillis(30);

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
            .filter(body -> isInLiveWorker(body, undo, ledger) && !boundHasPassed(undo, ledger))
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
    long stalled =
        ledger.all(Stalled.class).stream()
            .filter(
                stall ->
                    stall.jvm() == body.invocation().worker()
                        && stall.at().isBefore(undo.at())
                        && stall.until() >= claimed - Limit.CATCHING_UP)
            .mapToLong(stall -> stall.until() - stall.at().time())
            .sum();
    // A closed engine speaks for its bodies only as long as a run would wait for them.
    long closed = ledger.departureOf(body.invocation().worker()).time();
    return stalled <= World.LEASE / 2 && undo.at().time() - closed < FIRST_BOUND;
  }

  /** A run that has once waited in vain waits no more. */
  private static boolean boundHasPassed(Began undo, Ledger ledger) {
    boolean undoingHadBegun =
        undo.run()
            .has(
                Began.class,
                earlier -> earlier.isCompensation() && earlier.at().isBefore(undo.at()));
    long bound = undoingHadBegun ? BOUND_ONCE_UNDOING : FIRST_BOUND;
    return Limit.gaveUpWaiting(undo.run(), ledger)
        && ledger.has(
            Began.class,
            body ->
                (mustPrecede(body, undo) || body.run().parent() == undo.run())
                    && Math.min(undo.at().time(), ledger.endOf(body).time()) - body.at().time()
                        >= bound);
  }
}
