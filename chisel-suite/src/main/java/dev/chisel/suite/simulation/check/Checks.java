package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Printer;
import java.util.ArrayList;
import java.util.List;

/** Every check. */
public final class Checks {
  private static final List<Check> ALL =
      List.of(
          new TriggersMakeOneRun(),
          new StepsRunOnce(),
          new OneOwner(),
          new WaitsHoldNoThread(),
          new ReplaysSeeTheSame(),
          new RunsEnd(),
          new UndoingWaitsForBodies(),
          new UndoingWaitsForChildren(),
          new UndoingIsFinal(),
          new DebtsAreStored(),
          new DebtsArePaidOrOwed(),
          new EffectsAreUndoneOnce(),
          new RetriesRedoNoCleanedWork(),
          new OptionsConverge(),
          new FittingWorkersGetTheRun(),
          new SignalsAreKept(),
          new CallersGetTheirResults(),
          new FailuresHaveACause(),
          new CodeStaysApart(),
          new WrappersAreSeenThrough());

  private Checks() {}

  /** Returns each violation as the check's name, what is wrong, and the line that shows it. */
  public static List<String> violations(Ledger ledger) {
    List<String> found = new ArrayList<>();
    Printer printer = new Printer(ledger);
    for (Check check : ALL) {
      check.check(
          ledger,
          (where, what) ->
              found.add(
                  check.getClass().getSimpleName() + ": " + what + "\n    " + printer.line(where)));
    }
    return found;
  }
}
