package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Logged;
import dev.chisel.suite.simulation.ledger.Fact.Stalled;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import org.slf4j.event.Level;

/** The limits that the manual states, where several checks have to allow for one. */
final class Limit {
  /** How long a worker that can reach the store again takes to be heard by it. */
  static final long CATCHING_UP = 1500;

  private Limit() {}

  /**
   * "The step in flight": a worker that is paused just before a step's first instruction may begin
   * it after another worker has taken the run over.
   */
  static boolean wasPausedBefore(Began body, Ledger ledger) {
    return ledger.has(
        Stalled.class,
        stall ->
            stall.frozen()
                && stall.jvm() == body.invocation().worker()
                && stall.until() == body.at().time());
  }

  /** Returns whether the engine said loudly, in its log or the run's, that it waits no longer. */
  static boolean gaveUpWaiting(RunStory run, Ledger ledger) {
    String words = "to be undone, and";
    return run.has(Ended.class, end -> end.log().stream().anyMatch(line -> line.contains(words)))
        || ledger.has(
            Logged.class,
            line ->
                line.level() == Level.ERROR
                    && line.message().contains(run.id())
                    && line.message().contains(words));
  }
}
