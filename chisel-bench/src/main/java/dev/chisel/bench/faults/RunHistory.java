package dev.chisel.bench.faults;

import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Violation.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The ledger's lines about one run, held against the way it ended. */
final class RunHistory {
  private final String runId;
  private final List<Line> lines;
  private final Consumer<Violation> report;

  RunHistory(String runId, List<Line> lines, Consumer<Violation> report) {
    this.runId = runId;
    this.lines = lines;
    this.report = report;
  }

  /** Checks a run that the producer triggered, and returns its chain if the store has one. */
  Optional<Chain> checkTriggered(Line trigger) {
    RunKind kind = RunKind.ofJob(trigger.job());
    require(
        !trigger.value().equals(Line.DUPLICATE),
        Rule.ONE_RUN,
        "its first trigger was called a duplicate");
    Optional<Line> stored = all(Fact.STORED).findFirst();
    if (stored.isEmpty()) {
      require(false, Rule.ONE_RUN, "it was acknowledged and is not in the store");
      return Optional.empty();
    }
    String status = stored.get().key();
    Chain chain = Chain.parse(stored.get().value());
    require(status.equals(kind.ending().name()), Rule.RIGHT_ENDING, "it is " + status);
    List<String> observed = all(Fact.OBSERVED).map(Line::value).toList();
    require(
        observed.equals(List.of(chain.toString())),
        Rule.RIGHT_ENDING,
        "its caller got " + observed + " and the store has [" + chain + "]");
    boolean blamed = stored.get().value().contains("workers in a row");
    require(
        blamed == (kind == RunKind.POISON),
        Rule.POISON_ALONE,
        "it is a run of kind " + kind + ", and ended with [" + chain + "]");
    if (kind.results() == 0) {
      checkWithoutResult();
      return Optional.empty();
    }
    checkChain(kind, chain);
    return Optional.of(chain);
  }

  /** A run that is cut short ends with no chain, so the longest that a step saw stands for it. */
  void checkWithoutResult() {
    require(all(Fact.ENDED).count() <= 1, Rule.RIGHT_ENDING, "it ended more than once");
    all(Fact.BEGAN)
        .map(line -> Chain.parse(line.value()))
        .max(Comparator.comparingInt(chain -> chain.links().size()))
        .ifPresent(this::checkOneHistory);
  }

  void checkChain(RunKind kind, Chain chain) {
    require(all(Fact.ENDED).count() <= 1, Rule.RIGHT_ENDING, "it ended more than once");
    List<String> results = chain.stepResults();
    require(results.size() == kind.results(), Rule.RIGHT_ENDING, "its result is [" + chain + "]");
    for (int step = 0; step < results.size(); step++) {
      String result = results.get(step);
      require(
          about(step, Fact.RETURNED).anyMatch(line -> line.value().equals(result)),
          Rule.RIGHT_ENDING,
          "step " + step + " never returned " + result);
    }
    int children = chain.children().size();
    require(
        children == (kind == RunKind.PARENT ? RunKind.CHILDREN : 0),
        Rule.RIGHT_ENDING,
        "it has " + children + " children");
    checkOneHistory(chain);
    checkSignals(chain);
  }

  private void checkOneHistory(Chain chain) {
    Map<Integer, String> keyOfStep = new HashMap<>();
    for (Line began : all(Fact.BEGAN).toList()) {
      require(
          chain.startsWith(Chain.parse(began.value())),
          Rule.ONE_HISTORY,
          "step "
              + began.step()
              + " built on ["
              + began.value()
              + "], and the run ended with ["
              + chain
              + "]");
      require(
          keyOfStep.computeIfAbsent(began.step(), step -> began.key()).equals(began.key()),
          Rule.ONE_HISTORY,
          "step " + began.step() + " had two idempotency keys");
    }
    require(
        Set.copyOf(keyOfStep.values()).size() == keyOfStep.size(),
        Rule.ONE_HISTORY,
        "two steps shared an idempotency key");
    for (int step : keyOfStep.keySet()) {
      require(
          about(step, Fact.CHECKPOINTED).count() <= 1,
          Rule.ONE_HISTORY,
          "step " + step + " was checkpointed twice");
    }
  }

  private void checkSignals(Chain chain) {
    List<String> sure = all(Fact.SIGNALLED).map(Line::value).toList();
    List<String> consumed = new ArrayList<>(chain.signals());
    // A last signal in doubt may have ended the waiting, ahead of the acknowledged one sent after
    // it.
    boolean endedEarly =
        consumed.stream().anyMatch(value -> isLast(value) && !sure.contains(value));
    all(Fact.MAYBE_SIGNALLED).forEach(line -> consumed.remove(line.value()));
    require(
        consumed.equals(sure.stream().filter(value -> !(endedEarly && isLast(value))).toList()),
        Rule.SIGNAL_ONCE,
        "it consumed " + chain.signals() + " of the acknowledged " + sure);
  }

  private static boolean isLast(String signal) {
    return signal.startsWith(Workloads.LAST_PARCEL);
  }

  private Stream<Line> all(Fact fact) {
    return lines.stream().filter(line -> line.fact() == fact);
  }

  private Stream<Line> about(int step, Fact fact) {
    return all(fact).filter(line -> line.step() == step);
  }

  private void require(boolean holds, Rule rule, String otherwise) {
    if (!holds) {
      report.accept(new Violation(rule, runId, otherwise));
    }
  }
}
