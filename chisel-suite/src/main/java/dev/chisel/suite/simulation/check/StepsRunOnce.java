package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.HashMap;
import java.util.Map;

/** A checkpointed step never runs again, none starts ahead of a checkpoint, and keys are stable. */
final class StepsRunOnce implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    Map<String, String> keys = new HashMap<>();
    Map<String, Began> users = new HashMap<>();
    for (Began body : ledger.all(Began.class)) {
      RunStory run = body.run();
      if (run.hasCompleted(body.name(), body.at()) && !Limit.wasPausedBefore(body, ledger)) {
        violations.add(body, "a checkpointed step ran again");
      }
      if (!keys.computeIfAbsent(run + " " + body.name(), step -> body.key()).equals(body.key())) {
        violations.add(body, "a step's key changed between attempts");
      }
      Began other = users.computeIfAbsent(body.key(), key -> body);
      // A run with an own id that is used again has the keys of the run before it.
      boolean sameWork =
          other.run().id().equals(run.id())
              || (body.isCompensation() && other.run().original().id().equals(run.original().id()));
      if (!other.name().equals(body.name()) || !sameWork) {
        violations.add(body, "a step has the key of another");
      }
    }
  }
}
