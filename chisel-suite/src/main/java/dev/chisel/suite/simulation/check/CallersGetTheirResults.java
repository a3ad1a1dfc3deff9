package dev.chisel.suite.simulation.check;

import dev.chisel.RunStatus;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.ResultAwaited;
import dev.chisel.suite.simulation.ledger.Fact.ResultReceived;
import dev.chisel.suite.simulation.ledger.Fact.Returned;
import dev.chisel.suite.simulation.ledger.Fact.Started;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.Optional;

/** Whoever waits for a run is told how that run ended, and no other. */
final class CallersGetTheirResults implements Check {
  /** Time for a caller's first question to reach the store. */
  private static final long ASKING = 500;

  @Override
  public void check(Ledger ledger, Violations violations) {
    for (ResultAwaited awaited : ledger.all(ResultAwaited.class)) {
      RunStory run = awaited.run();
      Optional<ResultReceived> received =
          run.first(ResultReceived.class, each -> each.awaited() == awaited);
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
                      && (cameLate(awaited, ledger) || retentionWasShortened(told, ledger))))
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

  /** An ending outlives its run only if the retention is short when the run ends. */
  private static boolean retentionWasShortened(ResultReceived told, Ledger ledger) {
    return ledger.all(Started.class).stream()
            .filter(worker -> worker.at().isBefore(told.at()))
            .map(worker -> worker.build().options().retention())
            .distinct()
            .count()
        > 1;
  }
}
