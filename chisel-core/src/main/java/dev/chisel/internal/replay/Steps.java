package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.StepFailedException;
import dev.chisel.StepRecord;
import dev.chisel.internal.definition.StepSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Culprit;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The handler's steps, one at a time or in parallel: those that are settled are only replayed. */
final class Steps {
  private static final int MOST_SUPPRESSED = 20;

  private final CallMatcher matcher;
  private final Compensations compensations;
  private final Blame blame;
  private final StepRunner runner;
  private final StoredValues stored;

  Steps(
      CallMatcher matcher,
      Compensations compensations,
      Blame blame,
      StepRunner runner,
      StoredValues stored) {
    this.matcher = matcher;
    this.compensations = compensations;
    this.blame = blame;
    this.runner = runner;
    this.stored = stored;
  }

  <T> T step(StepSpec<T> step) {
    Task<T> task = visit(step);
    runner.settle(task);
    matcher.reached(task.record);
    if (task.hasFailed()) {
      throw failure(List.of(task));
    }
    return result(task);
  }

  List<Object> inParallel(List<StepSpec<?>> branches, Parallel parallel) {
    List<Task<?>> tasks = new ArrayList<>();
    branches.forEach(branch -> tasks.add(visit(branch)));
    parallel.settle(tasks);
    tasks.forEach(task -> matcher.reached(task.record));
    List<Task<?>> failed = tasks.stream().filter(Task::hasFailed).toList();
    if (!failed.isEmpty()) {
      throw failure(failed);
    }
    List<Object> results = new ArrayList<>();
    tasks.forEach(task -> results.add(result(task)));
    return Collections.unmodifiableList(results);
  }

  private <T> Task<T> visit(StepSpec<T> step) {
    Task<T> task =
        new Task<>(step, StepRecord.Kind.STEP, matcher.visit(step, StepRecord.Kind.STEP));
    compensations.onStep(task);
    return task;
  }

  /** Returns a completed task's value, which always comes from the stored JSON. */
  @SuppressWarnings({"unchecked", "NullAway"}) // decoded as the step's type; null if it was skipped
  private <T> T result(Task<T> task) {
    if (task.value != null || task.skipped) {
      return (T) task.value;
    }
    return stored.decode(
        requireNonNull(task.record),
        task.step.type(),
        () -> "The stored result of step " + Words.quote(task.name()));
  }

  /** Builds the exception from the records alone, so that a replay throws the same one. */
  private StepFailedException failure(List<? extends Task<?>> failed) {
    StepFailedException first = exception(failed.get(0));
    failed.stream()
        .skip(1)
        .limit(MOST_SUPPRESSED)
        .map(this::exception)
        .forEach(first::addSuppressed);
    return blame.on(failed.stream().map(task -> Culprit.call(task.name())).toList(), first);
  }

  private StepFailedException exception(Task<?> task) {
    CallRecord record = requireNonNull(task.record);
    StoredFailure failure = requireNonNull(record.failure);
    return new StepFailedException(
        "The %s failed after %s: %s"
            .formatted(
                runner.recorder.describe(task), Words.count(record.attempts, "attempt"), failure),
        task.name(),
        failure);
  }
}
