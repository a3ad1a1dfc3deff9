package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.WrittenOff;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.HashMap;
import java.util.Map;

/** Of all the reruns that share a step's work, one undoes it, and none once it is written off. */
final class EffectsAreUndoneOnce implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    Map<String, RunStory> undoers = new HashMap<>();
    for (Began undo : ledger.all(Began.class)) {
      if (!undo.isCompensation()) {
        continue;
      }
      RunStory run = undo.run();
      String effect = run.doerOf(undo.undoes()) + " " + undo.undoes();
      RunStory first = undoers.computeIfAbsent(effect, absent -> run);
      if (first != run) {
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
}
