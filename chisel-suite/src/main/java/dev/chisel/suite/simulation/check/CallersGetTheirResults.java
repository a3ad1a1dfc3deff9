package dev.chisel.suite.simulation.check;

import dev.chisel.RunStatus;
import dev.chisel.suite.simulation.ledger.Fact.Announced;
import dev.chisel.suite.simulation.ledger.Fact.Claimed;
import dev.chisel.suite.simulation.ledger.Fact.Deleted;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.ResultAwaited;
import dev.chisel.suite.simulation.ledger.Fact.ResultReceived;
import dev.chisel.suite.simulation.ledger.Fact.RetentionSent;
import dev.chisel.suite.simulation.ledger.Fact.Returned;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;
import dev.chisel.suite.simulation.time.Jvm;
import dev.chisel.suite.simulation.world.World;
import java.util.Optional;

/** Whoever waits for a run is told how that run ended, and no other. */
final class CallersGetTheirResults implements Check {
  /** Time for a caller's first question to reach the store. */
  private static final long ASKING = 500;

  private static final long SHORT_RETENTION = 30_000;

  @Override
  public void check(Ledger ledger, Violations violations) {
    for (ResultAwaited awaited : ledger.all(ResultAwaited.class)) {
      RunStory run = awaited.run();
      Optional<ResultReceived> received =
          run.first(ResultReceived.class, each -> each.awaited().equals(awaited));
      boolean left = ledger.departureOf(awaited.caller()).isBefore(Moment.NEVER);
      if (received.isEmpty() && !left && run.ending().isPresent()) {
        violations.add(awaited, "a caller was never told");
      }
      received
          .filter(
              told ->
                  !run.has(
                      Ended.class,
                      end -> end.at().isBefore(told.at()) && describes(told.answer(), end)))
          .filter(told -> !(left && told.answer().contains("The engine closed")))
          .filter(
              told ->
                  !(told.answer().contains("RunNotFoundException")
                      && (cameLate(awaited, ledger) || missedTheEnd(told, ledger))))
          .ifPresent(
              told -> violations.add(told, "a caller was told something else than its run's end"));
    }
    for (Ended end : ledger.all(Ended.class)) {
      if (end.status() == RunStatus.COMPLETED
          && !end.run().has(Returned.class, returned -> returned.result().equals(end.outcome()))) {
        violations.add(end, "a run has a result that its handler did not return");
      }
    }
  }

  private static boolean describes(String answer, Ended end) {
    return switch (end.status()) {
      case COMPLETED -> answer.equals(end.outcome());
      case FAILED -> answer.contains("RunFailedException") && answer.endsWith(end.outcome());
      default -> answer.contains("RunCancelledException");
    };
  }

  /** Retention or an operator may remove a run that nobody is waiting for yet. */
  private static boolean cameLate(ResultAwaited awaited, Ledger ledger) {
    long asked = awaited.at().time();
    return awaited.run().has(Ended.class, end -> end.at().time() < asked + ASKING)
        || ledger.wasStalled(awaited.caller(), asked, asked + ASKING);
  }

  /**
   * The stated limit: before the announcement reached the caller, the run was deleted or a deploy
   * shortened its retention. Or the caller's own engine lost the run while it was stalled.
   */
  private static boolean missedTheEnd(ResultReceived told, Ledger ledger) {
    RunStory run = told.run();
    Jvm caller = told.awaited().caller();
    Moment ended =
        run.first(Ended.class, end -> told.awaited().at().isBefore(end.at()))
            .or(() -> run.lastBefore(told.at(), Ended.class))
            .map(Ended::at)
            .orElse(Moment.NEVER);
    return !run.has(
            Announced.class,
            heard -> heard.listener() == caller && heard.at().isBetween(ended, told.at()))
        && (run.has(Deleted.class, deleted -> deleted.at().isBefore(told.at()))
            || ledger.has(
                RetentionSent.class,
                sent ->
                    sent.millis() < SHORT_RETENTION
                        && sent.at().isBetween(ended, told.at())
                        && wasKeptLong(ended, ledger))
            || run.has(
                Claimed.class,
                claim ->
                    claim.worker() == caller
                        && ledger.wasStalled(caller, ended.time() - World.LEASE, ended.time())));
  }

  private static boolean wasKeptLong(Moment ended, Ledger ledger) {
    return ledger.has(
        RetentionSent.class, sent -> sent.millis() >= SHORT_RETENTION && sent.at().isBefore(ended));
  }
}
