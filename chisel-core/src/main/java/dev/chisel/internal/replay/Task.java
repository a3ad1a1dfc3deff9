package dev.chisel.internal.replay;

import dev.chisel.StepRecord;
import dev.chisel.internal.definition.StepSpec;
import dev.chisel.internal.journal.CallRecord;
import org.jspecify.annotations.Nullable;

/** A step or a compensation on its way to being settled, within one invocation. */
final class Task<T> {
  final StepSpec<T> step;
  final StepRecord.Kind kind;

  /** Null until its first attempt has been recorded. */
  @Nullable CallRecord record;

  /** The decoded result, if this invocation completed it. */
  @Nullable Object value;

  Purpose purpose = Purpose.FORWARD;

  /** Whether it is passed over on the way to the compensations, and so has no result. */
  boolean skipped;

  /** See the fields of these names in {@link CallRecord}. */
  boolean aheadOfDebts;

  int registeredAfter;

  /** The run whose id goes into the idempotency key, if it is not this one. */
  @Nullable String keyedByRunId;

  Task(StepSpec<T> step, StepRecord.Kind kind, @Nullable CallRecord record) {
    this.step = step;
    this.kind = kind;
    this.record = record;
  }

  String name() {
    return step.name();
  }

  boolean needsAttempt() {
    return !skipped && (record == null || !record.isSettled());
  }

  boolean hasFailed() {
    return !skipped && record != null && record.status == StepRecord.Status.FAILED;
  }

  /** Returns when its next attempt may begin. */
  long dueAt() {
    return record == null ? 0 : record.until;
  }
}
