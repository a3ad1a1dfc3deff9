package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Caught;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Got;
import dev.chisel.suite.simulation.ledger.Fact.Revived;
import dev.chisel.suite.simulation.ledger.Ledger;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** A handler only ever sees what is stored, and sees the same values and failures each time. */
final class ReplaysSeeTheSame implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    Map<String, String> values = new HashMap<>();
    for (Got got : ledger.all(Got.class)) {
      if (got.value() == null) {
        if (got.run()
            .checkpoint(got.name(), got.invocation().claim().at())
            .map(Checkpointed::value)
            .isPresent()) {
          violations.add(got, "a replay got nothing for a call that has a result");
        }
      } else if (!values
          .computeIfAbsent(got.run() + " " + got.name(), call -> got.value())
          .equals(got.value())) {
        violations.add(got, "a replay got another value");
      } else if (!isStored(got, ledger)) {
        violations.add(got, "the handler went on with a value that is not stored");
      }
    }
    Map<String, String> failures = new HashMap<>();
    for (Caught caught : ledger.all(Caught.class)) {
      // A retry gives what failed fresh attempts, which may fail in another way.
      int life =
          caught
              .run()
              .lastBefore(caught.invocation().claim().at(), Revived.class)
              .map(retry -> retry.at().line())
              .orElse(0);
      String call = caught.run() + " " + caught.name() + " " + life;
      if (!failures.computeIfAbsent(call, first -> caught.exception()).equals(caught.exception())) {
        violations.add(caught, "a replay threw another exception");
      }
    }
    for (Began body : ledger.all(Began.class)) {
      if (body.captured().stream().anyMatch(Objects::isNull)) {
        violations.add(body, "a compensation ran with null in place of a result");
      }
    }
  }

  private static boolean isStored(Got got, Ledger ledger) {
    if (!got.name().startsWith("spawn")) {
      return got.run()
          .checkpoint(got.name(), got.at())
          .filter(stored -> got.value().equals(stored.value()))
          .isPresent();
    }
    return ledger.has(
        Ended.class,
        child ->
            child.outcome().equals(got.value())
                && child.run().input().endsWith("/" + got.name())
                && child.run().parent() != null
                && child.run().parent().original() == got.run().original());
  }
}
