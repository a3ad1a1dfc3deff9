package dev.chisel.internal.replay;

import dev.chisel.StepRecord;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.definition.StepSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.runtime.Harness;
import dev.chisel.internal.text.Words;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Matches one invocation's durable calls to the journal by name, and knows when the replay is over.
 */
final class CallMatcher {
  private final ClaimedRun run;
  private final Invocation invocation;
  private final Journal journal;
  private final Harness harness;
  private final int maxCalls;
  private final @Nullable CleanUpProbe probe;

  /** The names used so far, in order. */
  private final Set<String> names = new LinkedHashSet<>();

  private @Nullable String firstNew;
  private int unvisitedCalls;
  private int unvisitedDebts;
  private int weight;
  private int awaits;
  private int lastOrder;

  /** Takes a probe only if the invocation goes forward. */
  CallMatcher(
      ClaimedRun run,
      Invocation invocation,
      Journal journal,
      Harness harness,
      int maxCalls,
      @Nullable CleanUpProbe probe) {
    this.probe = probe;
    this.run = run;
    this.invocation = invocation;
    this.journal = journal;
    this.harness = harness;
    this.maxCalls = maxCalls;
    unvisitedDebts = journal.debts().nextNumber() - 1;
    for (CallRecord call : journal.calls().values()) {
      unvisitedCalls += call.kind == StepRecord.Kind.COMPENSATION ? 0 : 1;
    }
    if (unvisitedCalls + unvisitedDebts > 0) {
      invocation.replayBegins();
    }
  }

  /** Is {@link #visit(String, StepRecord.Kind, int)} for a call with a body. */
  @Nullable CallRecord visit(StepSpec<?> step, StepRecord.Kind kind) {
    CallRecord record = visit(step.name(), kind, 1);
    harness.onBody(run.id(), step.name(), step.body());
    return record;
  }

  /**
   * Returns the call's record, if it has one.
   *
   * @param callWeight how much it counts toward the limit of durable calls
   */
  @Nullable CallRecord visit(String name, StepRecord.Kind kind, int callWeight) {
    harness.onCall(run.id(), kind, name);
    if (!names.add(name)) {
      throw invocation.fail(
          "used the name %s for two durable calls. Each needs its own: in a loop, put the index or the item's id in the name."
              .formatted(Words.quote(name)));
    }
    weight += callWeight;
    CallRecord record = journal.call(name);
    boolean isDebt = !journal.debts().isEmpty() && journal.debts().get(name) != null;
    StepRecord.Kind storedKind =
        record != null ? record.kind : isDebt ? StepRecord.Kind.COMPENSATION : null;
    if (storedKind == null) {
      visitNew(name, kind);
      return null;
    }
    if (storedKind != kind) {
      throw StoredValues.unreadable(
          "The call %s of %s was stored as a %s, and the code now makes it a %s. Give it a new name."
              .formatted(Words.quote(name), run, storedKind, kind));
    }
    if (kind == StepRecord.Kind.COMPENSATION) {
      unvisitedDebts--;
    } else {
      unvisitedCalls--;
      reached(record);
    }
    update();
    return record;
  }

  private void visitNew(String name, StepRecord.Kind kind) {
    if (weight > maxCalls) {
      throw invocation.fail(
          "passed the limit of %s at %s. Spread the work over child runs, or raise Limits.durableCalls."
              .formatted(Words.count(maxCalls, "durable call"), Words.quote(name)));
    }
    if (firstNew == null && kind != StepRecord.Kind.COMPENSATION) {
      firstNew = name;
      if (probe != null) {
        probe.onNewCall(name, unvisitedCalls > 0);
      }
    }
  }

  /** Notes how far the invocation has got. */
  void reached(@Nullable CallRecord record) {
    lastOrder = record == null ? lastOrder : Math.max(lastOrder, record.order);
  }

  /**
   * Returns how many awaits the invocation has reached. They have no record, but they mark a place.
   */
  int visitAwait() {
    awaits++;
    update();
    return awaits;
  }

  private void update() {
    if (unvisitedCalls + unvisitedDebts == 0 && awaits >= journal.execution().awaits()) {
      invocation.replayIsOver();
    }
  }

  /** Returns the record of a call that has none, without taking it into the journal. */
  CallRecord newCall(StepRecord.Kind kind, long now) {
    CallRecord record = journal.newCall(kind, now);
    reached(record);
    return record;
  }

  /**
   * Returns whether the invocation has stopped short of the run's latest call, behind which may be
   * a compensation that is not stored. An earlier call that it has missed, a deploy has removed.
   */
  boolean hasMissedTheLatestCall() {
    return unvisitedCalls > 0
        && journal.calls().values().stream()
            .anyMatch(call -> call.kind != StepRecord.Kind.COMPENSATION && call.order > lastOrder);
  }

  /** Returns whether a step with a result is among the calls that are left out after an order. */
  boolean hasMissedAResultRightAfter(int order) {
    return journal.calls().entrySet().stream()
        .filter(call -> call.getValue().order > order)
        .sorted(Comparator.comparingInt(call -> call.getValue().order))
        .takeWhile(call -> !names.contains(call.getKey()))
        .map(Map.Entry::getValue)
        .anyMatch(call -> call.kind == StepRecord.Kind.STEP && call.value != null);
  }

  boolean hasVisited(@Nullable String name) {
    return names.contains(name);
  }

  Collection<String> visited() {
    return Collections.unmodifiableSet(names);
  }

  /** Returns the earliest stored call that the invocation has not reached. */
  @Nullable String firstMissed() {
    return unvisitedCalls == 0
        ? null
        : journal.calls().entrySet().stream()
            .filter(
                call ->
                    call.getValue().kind != StepRecord.Kind.COMPENSATION
                        && !names.contains(call.getKey()))
            .min(Comparator.comparingInt(call -> call.getValue().order))
            .map(Map.Entry::getKey)
            .orElse(null);
  }

  /** Returns the invocation's first call that had no record. */
  @Nullable String firstNew() {
    return firstNew;
  }

  int lastOrder() {
    return lastOrder;
  }
}
