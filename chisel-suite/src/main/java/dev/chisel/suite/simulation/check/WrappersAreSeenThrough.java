package dev.chisel.suite.simulation.check;

import dev.chisel.StepRecord;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Finished;
import dev.chisel.suite.simulation.ledger.Fact.How;
import dev.chisel.suite.simulation.ledger.Fact.Invoked;
import dev.chisel.suite.simulation.ledger.Fact.Threw;
import dev.chisel.suite.simulation.ledger.Fact.Wrote;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import dev.chisel.suite.simulation.world.World;

/** An exception that a future has wrapped is treated, and shown, as the exception itself. */
final class WrappersAreSeenThrough implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Checkpointed step : ledger.all(Checkpointed.class)) {
      if (step.status() == StepRecord.Status.WAITING && threwFatal(step)) {
        violations.add(step, "a FatalException was retried");
      }
    }
    for (Invoked invocation : ledger.all(Invoked.class)) {
      if (invocation.attempt() > 1
          && !invocation.run().has(Threw.class, threw -> threw.at().isBefore(invocation.at()))) {
        violations.add(invocation, "a handler was retried for a failure that a replay repeats");
      }
    }
    for (Ended end : ledger.all(Ended.class)) {
      if (end.outcome().contains("CompletionException")
          || end.outcome().contains("ExecutionException")) {
        violations.add(end, "a failure shows its wrapper");
      }
    }
  }

  private static boolean threwFatal(Checkpointed step) {
    RunStory run = step.run();
    String token = run.lastBefore(step.at(), Wrote.class).orElseThrow().token();
    return run.last(
            Began.class,
            body ->
                body.name().equals(step.name())
                    && body.at().isBefore(step.at())
                    && body.invocation().claim().token().equals(token))
        // One that came after the step's timeout does not count.
        .filter(
            body ->
                run.has(
                    Finished.class,
                    end ->
                        end.body().equals(body)
                            && end.how() == How.THREW_FATAL
                            && end.at().time() - body.at().time() < World.STEP_TIMEOUT))
        .isPresent();
  }
}
