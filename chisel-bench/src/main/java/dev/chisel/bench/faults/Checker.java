package dev.chisel.bench.faults;

import dev.chisel.RunStatus;
import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Violation.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Holds a whole ledger to the promises. */
final class Checker {
  private final List<Violation> violations = new ArrayList<>();
  private final RepeatCheck repeats = new RepeatCheck(violations::add);
  private final List<Line> ledger;
  private final Map<String, List<Line>> linesOfRun;
  private final List<Line> triggers;
  private final OverlapCheck overlaps;

  Checker(List<Line> ledger) {
    this.ledger = ledger;
    linesOfRun = ledger.stream().collect(Collectors.groupingBy(Line::runId));
    triggers = ledger.stream().filter(line -> line.fact() == Fact.TRIGGERED).toList();
    ledger.forEach(repeats::read);
    overlaps = new OverlapCheck(ledger, violations::add);
    checkOneRunForEachJob();
    checkEndings();
    checkKeys();
    checkDebts();
    checkChildrenFirst();
  }

  List<Violation> violations() {
    return violations;
  }

  int triggers() {
    return triggers.size();
  }

  /** Steps begun by a worker that was frozen after it had checked its lease. */
  int stepsInFlight() {
    return repeats.excused();
  }

  /** Runs whose compensations waited for a step that ignored its interrupt. */
  int bodiesAwaited() {
    return overlaps.awaited();
  }

  long compensationsOwed() {
    return ledger.stream().filter(line -> line.fact() == Fact.OWED).count();
  }

  /** Attempts that began once more because their worker was lost before the checkpoint. */
  long attemptsRepeated() {
    List<List<?>> begun =
        ledger.stream()
            .filter(line -> line.fact() == Fact.BEGAN)
            .<List<?>>map(line -> List.of(line.runId(), line.step(), line.attempt()))
            .toList();
    return (long) begun.size() - new HashSet<>(begun).size();
  }

  private void checkOneRunForEachJob() {
    ledger.stream()
        .filter(line -> !line.job().isEmpty())
        .collect(
            Collectors.groupingBy(Line::job, Collectors.mapping(Line::runId, Collectors.toSet())))
        .forEach(
            (job, runIds) -> {
              if (runIds.size() > 1) {
                violations.add(new Violation(Rule.ONE_RUN, job, "it became the runs " + runIds));
              }
            });
  }

  private void checkEndings() {
    for (Line trigger : triggers) {
      history(trigger.runId())
          .checkTriggered(trigger)
          .map(Chain::children)
          .orElse(Map.of())
          .forEach((child, chain) -> history(child).checkChain(RunKind.CHILD, chain));
    }
  }

  private void checkDebts() {
    linesOfRun.forEach(
        (runId, lines) ->
            lines.stream()
                .filter(line -> !line.job().isEmpty())
                .findFirst()
                .map(line -> RunKind.ofJob(line.job()))
                .filter(kind -> kind.ending() != RunStatus.COMPLETED)
                .ifPresent(
                    kind -> {
                      new DebtCheck(runId, kind, lines, violations::add).check();
                      if (kind == RunKind.CANCELLED_CHILD) {
                        history(runId).checkWithoutResult();
                      }
                    }));
  }

  /** Only a compensation's first return counts: a worker that lost its lease may repeat it late. */
  private void checkChildrenFirst() {
    Set<String> compensatingJobs = new HashSet<>();
    Set<List<?>> returned = new HashSet<>();
    for (Line line : ledger) {
      if (line.job().isEmpty() || !RunKind.COMPENSATIONS.contains(line.step())) {
        continue;
      }
      if (line.fact() == Fact.BEGAN) {
        compensatingJobs.add(line.job());
      } else if (line.fact() == Fact.RETURNED
          && RunKind.ofJob(line.job()) == RunKind.CANCELLED_CHILD
          && returned.add(List.of(line.runId(), line.step()))
          && compensatingJobs.contains(RunKind.parentOf(line.job()))) {
        violations.add(
            new Violation(
                Rule.CHILDREN_FIRST,
                RunKind.parentOf(line.job()),
                "it compensated before its child " + line.runId() + " ran step " + line.step()));
      }
    }
  }

  /** A run surely holds its key from its first step's start until its last step first returns. */
  private void checkKeys() {
    Map<String, String> keyOfRun = new HashMap<>();
    triggers.stream()
        .filter(line -> !line.key().isEmpty())
        .forEach(line -> keyOfRun.put(line.runId(), line.key()));
    Map<String, Set<String>> holdersOfKey = new HashMap<>();
    for (Line line : ledger) {
      String key = keyOfRun.get(line.runId());
      if (key == null) {
        continue;
      }
      Set<String> holders = holdersOfKey.computeIfAbsent(key, unused -> new HashSet<>());
      if (line.fact() == Fact.BEGAN
          && holders.add(line.runId())
          && holders.size() > RunKind.RUNS_PER_KEY) {
        violations.add(new Violation(Rule.KEY_LIMIT, key, "it was held by " + holders));
      } else if (line.fact() == Fact.RETURNED && line.step() == RunKind.KEYED.results() - 1) {
        holders.remove(line.runId());
        keyOfRun.remove(line.runId());
      }
    }
  }

  private RunHistory history(String runId) {
    return new RunHistory(runId, linesOfRun.getOrDefault(runId, List.of()), violations::add);
  }
}
