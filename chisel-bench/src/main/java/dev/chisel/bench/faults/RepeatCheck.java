package dev.chisel.bench.faults;

import dev.chisel.bench.faults.Violation.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Finds steps that began after their checkpoint was acknowledged, reading the ledger in order.
 *
 * <p>A checkpoint is known to be acknowledged once a worker has announced it, once a later step or
 * attempt has begun, or once the run has ended.
 *
 * <p>One case is excused, because no engine can prevent it: a worker that has checked its lease and
 * is frozen before the step's first instruction. That is the step in flight. The check itself
 * cannot be seen, so the freeze must fall between the last user code before the step and the step's
 * beginning, and the checkpoint must follow the freeze. It excuses one beginning and no more.
 */
final class RepeatCheck {
  /** A place in a run: steps in order, and attempts within a step. */
  private record Place(int step, int attempt) {
    static final Place END = new Place(Integer.MAX_VALUE, 0);

    boolean isBefore(Place other) {
      return step < other.step || (step == other.step && attempt < other.attempt);
    }
  }

  /** From {@code position} in the ledger on, everything before {@code place} is checkpointed. */
  private record Advance(Place place, int position) {}

  private record Call(String process, String runId, int step) {}

  private final Map<String, List<Advance>> advances = new HashMap<>();
  private final Map<Call, Integer> askedAt = new HashMap<>();
  private final Map<String, Integer> frozenAt = new HashMap<>();
  private final Consumer<Violation> report;
  private int position;
  private int excused;

  RepeatCheck(Consumer<Violation> report) {
    this.report = report;
  }

  void read(Line line) {
    position++;
    switch (line.fact()) {
      case ASKED -> askedAt.put(call(line), position);
      case BEGAN -> began(line);
      case CHECKPOINTED -> advance(line, new Place(line.step() + 1, 0));
      case ENDED -> advance(line, Place.END);
      case FROZEN -> frozenAt.put(line.process(), position);
      default -> {}
    }
  }

  /** How many late beginnings were the step in flight of a frozen worker. */
  int excused() {
    return excused;
  }

  private void began(Line line) {
    Place place = new Place(line.step(), line.attempt());
    Integer asked = askedAt.remove(call(line));
    Optional<Advance> passed =
        advancesOf(line).stream().filter(advance -> place.isBefore(advance.place())).findFirst();
    if (passed.isEmpty()) {
      advance(line, place);
      return;
    }
    int frozen = frozenAt.getOrDefault(line.process(), -1);
    if (asked != null && asked < frozen && frozen < passed.get().position()) {
      excused++;
    } else {
      report.accept(
          new Violation(
              Rule.NO_REPEAT,
              line.runId(),
              "%s began step %d on line %d, which line %d shows to be checkpointed"
                  .formatted(line.process(), line.step(), position, passed.get().position())));
    }
  }

  private void advance(Line line, Place place) {
    advancesOf(line).add(new Advance(place, position));
  }

  private List<Advance> advancesOf(Line line) {
    return advances.computeIfAbsent(line.runId(), runId -> new ArrayList<>());
  }

  private static Call call(Line line) {
    return new Call(line.process(), line.runId(), line.step());
  }
}
