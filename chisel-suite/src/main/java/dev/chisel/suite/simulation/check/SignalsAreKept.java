package dev.chisel.suite.simulation.check;

import dev.chisel.suite.simulation.code.Generator;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.SignalAcknowledged;
import dev.chisel.suite.simulation.ledger.Fact.SignalStored;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An accepted signal is taken once and in order, or shows in the log of the run that left it. */
final class SignalsAreKept implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (SignalAcknowledged signal : ledger.all(SignalAcknowledged.class)) {
      if (!ledger.has(SignalStored.class, stored -> stored.value().equals(signal.value()))) {
        violations.add(signal, "an acknowledged signal is lost");
      }
    }
    for (Ended end : ledger.all(Ended.class)) {
      List<SignalStored> untaken = untaken(end.run(), end.at(), violations);
      for (String name : Generator.SIGNALS) {
        long shown =
            end.log().stream()
                .filter(line -> line.contains("without taking signal") && line.contains(name))
                .count();
        if (shown != untaken.stream().filter(signal -> signal.signal().equals(name)).count()) {
          violations.add(end, "the log does not show the signals that were never taken");
        }
      }
    }
  }

  private static List<SignalStored> untaken(RunStory run, Moment until, Violations violations) {
    List<SignalStored> sent =
        run.all(SignalStored.class).stream().filter(signal -> signal.at().isBefore(until)).toList();
    List<SignalStored> untaken = new ArrayList<>(sent);
    for (Checkpointed wait : run.all(Checkpointed.class)) {
      // A rerun keeps waits whose signals were sent to another run.
      Optional<SignalStored> taken =
          sent.stream()
              .filter(signal -> signal.value().equals(wait.value()) && wait.at().isBefore(until))
              .findAny();
      if (taken.isPresent() && !untaken.remove(taken.get())) {
        violations.add(wait, "a signal was taken twice");
      } else if (taken.isPresent()
          && untaken.stream().anyMatch(other -> isDueBefore(other, taken.get()))) {
        violations.add(wait, "a signal was taken out of order");
      }
    }
    return untaken;
  }

  /** A signal that cannot be read is passed over. */
  private static boolean isDueBefore(SignalStored one, SignalStored other) {
    return one.signal().equals(other.signal())
        && one.at().isBefore(other.at())
        && !one.value().startsWith("garbled");
  }
}
