package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.DebtStored;
import dev.chisel.suite.simulation.ledger.Fact.Removed;
import dev.chisel.suite.simulation.ledger.Fact.WrittenOff;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.HashMap;
import java.util.Map;

/** Of all the reruns that share a step's work, one undoes it, and none once it is written off. */
final class EffectsAreUndoneOnce implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    Map<String, Began> undoers = new HashMap<>();
    for (Began undo : ledger.all(Began.class)) {
      if (!undo.isCompensation()) {
        continue;
      }
      RunStory run = undo.run();
      String effect = run.doerOf(undo.undoes()) + " " + undo.undoes();
      Began earliest = undoers.computeIfAbsent(effect, absent -> undo);
      RunStory first = earliest.run();
      if (first != run
          && !repeatsUnderOneKey(earliest, undo)
          && isSeenAsKept(undo, run)
          && isSeenAsKept(undo, first)) {
        violations.add(undo, "an effect that " + first + " undid was undone again");
      }
      if (run.has(
          WrittenOff.class,
          off ->
              off.name().equals(undo.name())
                  && off.at().isBefore(undo.invocation().claim().at()))) {
        violations.add(undo, "a compensation ran after it was written off");
      }
    }
  }

  /** The stated limit: a compensation behind the step that a rerun began at is the rerun's own. */
  private static boolean isSeenAsKept(Began undo, RunStory run) {
    if (run.doerOf(undo.undoes()) == run) {
      return true;
    }
    boolean wasLeftBehind =
        !Limit.wasCopied(undo.name(), run)
            && run.source().has(DebtStored.class, debt -> debt.name().equals(undo.name()));
    return !wasLeftBehind
        && Limit.countsAsKept(undo.name(), run)
        && isSeenAsKept(undo, run.source());
  }

  /** The stated limit: the run that did the work, and would settle who undoes it, is gone. */
  private static boolean repeatsUnderOneKey(Began first, Began again) {
    return first.key().equals(again.key())
        && again.run().doerOf(again.undoes()).lastBefore(again.at(), Removed.class).isPresent();
  }
}
