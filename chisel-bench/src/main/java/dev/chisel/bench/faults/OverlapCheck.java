package dev.chisel.bench.faults;

import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Violation.Rule;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Finds compensations that began while another body of their run still ran in a live worker.
 *
 * <p>A worker counts as live if the {@link ContactProbe} shows it in touch with Redis from before
 * the body began until after the compensation did, and it did not lose the run's lease. A worker
 * that begins the compensation itself is live, whatever happened to it earlier.
 */
final class OverlapCheck {
  /** The body of a step, which began on that line of the ledger. */
  private record Body(String process, int step, int position) {}

  private record Claim(String process, String runId) {}

  private final Consumer<Violation> report;

  /** For each worker, whether each contact was on time, by its line in the ledger. */
  private final Map<String, NavigableMap<Integer, Boolean>> contacts = new HashMap<>();

  private final Set<Claim> lost = new HashSet<>();
  private final Map<String, Deque<Body>> running = new HashMap<>();
  private final Set<String> interruptedRuns = new HashSet<>();
  private int awaited;

  OverlapCheck(List<Line> ledger, Consumer<Violation> report) {
    this.report = report;
    for (int i = 0; i < ledger.size(); i++) {
      Line line = ledger.get(i);
      if (line.fact() == Fact.IN_TOUCH) {
        contactsOf(line.process()).put(i + 1, !line.value().equals(Line.LATE));
      } else if (line.fact() == Fact.LEASE_LOST) {
        lost.add(new Claim(line.process(), line.runId()));
      }
    }
    for (int i = 0; i < ledger.size(); i++) {
      read(ledger.get(i), i + 1);
    }
  }

  /** How many runs had a step interrupted, and began to compensate only after it had ended. */
  int awaited() {
    return awaited;
  }

  private void read(Line line, int position) {
    switch (line.fact()) {
      case BEGAN -> {
        if (RunKind.COMPENSATIONS.contains(line.step())) {
          checkCompensation(line, position);
        }
        bodiesOf(line).push(new Body(line.process(), line.step(), position));
      }
      case RETURNED, THREW ->
          bodiesOf(line).stream()
              .filter(body -> body.process().equals(line.process()) && body.step() == line.step())
              .findFirst()
              .ifPresent(bodiesOf(line)::remove);
      case INTERRUPTED -> interruptedRuns.add(line.runId());
      default -> {}
    }
  }

  private void checkCompensation(Line compensation, int position) {
    if (interruptedRuns.remove(compensation.runId()) && bodiesOf(compensation).isEmpty()) {
      awaited++;
    }
    for (Body body : bodiesOf(compensation)) {
      if (body.process().equals(compensation.process())
          || (!lost.contains(new Claim(body.process(), compensation.runId()))
              && stayedInTouch(body, position))) {
        report.accept(
            new Violation(
                Rule.UNDO_AFTER_DO,
                compensation.runId(),
                "%s began a compensation on line %d, while %s still ran step %d from line %d"
                    .formatted(
                        compensation.process(),
                        position,
                        body.process(),
                        body.step(),
                        body.position())));
      }
    }
  }

  private boolean stayedInTouch(Body body, int until) {
    NavigableMap<Integer, Boolean> onTime = contactsOf(body.process());
    Integer next = onTime.higherKey(until);
    return next != null && !onTime.subMap(body.position(), next + 1).containsValue(false);
  }

  private NavigableMap<Integer, Boolean> contactsOf(String process) {
    return contacts.computeIfAbsent(process, unused -> new TreeMap<>());
  }

  private Deque<Body> bodiesOf(Line line) {
    return running.computeIfAbsent(line.runId(), unused -> new ArrayDeque<>(1));
  }
}
