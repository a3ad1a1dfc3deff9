package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Created;
import dev.chisel.suite.simulation.ledger.Fact.TriggerAnswered;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.HashMap;
import java.util.Map;

/** A trigger that returned made exactly one run, and one that was pending at a close was stored. */
final class TriggersMakeOneRun implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    Map<String, RunStory> byInput = new HashMap<>();
    for (Created created : ledger.all(Created.class)) {
      RunStory run = created.run();
      if (run.source() == null && byInput.put(run.input(), run) != null) {
        violations.add(created, "a trigger made a second run");
      }
    }
    for (TriggerAnswered answer : ledger.all(TriggerAnswered.class)) {
      RunStory run = byInput.get(answer.input());
      if (answer.runId() == null) {
        violations.add(answer, "closing the engine dropped a pending trigger");
      } else if (run == null || !run.id().equals(answer.runId())) {
        violations.add(answer, "a trigger that returned is lost");
      }
    }
  }
}
