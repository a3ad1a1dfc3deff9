package dev.chisel.internal.replay;

import dev.chisel.FatalException;
import dev.chisel.StepRecord;
import dev.chisel.event.Event;
import dev.chisel.internal.claim.Announcer;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.FencedStore;
import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.claim.Suspension;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.definition.RetryPolicy;
import dev.chisel.internal.definition.Wrappers;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Function;

/** Turns what came of attempts into their steps' records, and checkpoints those. */
final class AttemptRecorder {
  private static final int MISSES_KEPT = 10;

  private final ClaimedRun run;
  private final FencedStore store;
  private final Journal journal;
  private final JournalWriter writer;
  private final Announcer announcer;
  private final Values values;
  private final long maxRunBytes;
  private final List<Function<Events.Subject, Event>> unannounced = new ArrayList<>(1);

  AttemptRecorder(Claim claim, Values values, long maxRunBytes) {
    this.run = claim.run();
    this.store = claim.store();
    this.journal = claim.journal();
    this.writer = claim.writer();
    this.announcer = claim.announcer();
    this.values = values;
    this.maxRunBytes = maxRunBytes;
  }

  /** Returns the record of a task's next attempt, which is about to begin. */
  CallRecord begin(Task<?> task) {
    writer.storeDebts();
    store.confirmLease();
    CallRecord record =
        task.record == null ? journal.newCall(task.kind, store.now()) : task.record.copy();
    if (task.record == null || record.status != StepRecord.Status.RUNNING) {
      record.attempts++;
    }
    record.attemptStartedAt = task.record == null ? 0 : store.now();
    record.status = StepRecord.Status.RUNNING;
    record.until = 0;
    record.registeredAfter = task.registeredAfter;
    record.aheadOfDebts |= task.aheadOfDebts;
    record.forUndo |= task.kind == StepRecord.Kind.STEP && task.purpose == Purpose.UNDO;
    announcer.announce(about -> new Events.AttemptStarted(about, task.name(), record.attempts));
    return record;
  }

  /** Fails a step whose result could not be stored, before its body can have an effect. */
  boolean refusesType(Task<?> task, CallRecord record) {
    try {
      values.requireUsable(task.step.type());
      return false;
    } catch (ValueException e) {
      stageFailure(task, record, unusable(task, e), 0);
      return true;
    }
  }

  /** Stages what came of an attempt. One that was stopped does not count, and leaves nothing. */
  void stage(Attempt attempt) {
    Attempt.Outcome outcome = attempt.outcome();
    if (outcome == null) {
      return;
    }
    Task<?> task = attempt.task;
    Throwable error = outcome.error();
    if (error == null) {
      try {
        stageResult(task, attempt.record, outcome);
        return;
      } catch (ValueException e) {
        error = unusable(task, e);
      } catch (FatalException e) {
        error = e;
      }
    } else if (Wrappers.unwrap(error) instanceof Suspension) {
      error =
          new FatalException(describe(task) + " made a durable call, which only a handler can.");
    }
    stageFailure(task, attempt.record, error, outcome.nanos());
  }

  /** Stores what was staged, if anything, and then announces it. */
  void checkpoint() {
    if (!unannounced.isEmpty()) {
      writer.checkpoint();
      unannounced.forEach(announcer::announce);
      unannounced.clear();
    }
  }

  private FatalException unusable(Task<?> task, ValueException e) {
    return new FatalException(e.about("The result of " + describe(task)), e.getCause());
  }

  private void stageResult(Task<?> task, CallRecord running, Attempt.Outcome outcome)
      throws ValueException {
    CallRecord record = running.settled(StepRecord.Status.COMPLETED, store.now());
    if (task.step.type() != Void.class) {
      byte[] json = values.encode(outcome.value(), task.step.type());
      if (journal.bytes() + json.length > maxRunBytes) {
        throw new FatalException(
            "The result of %s takes the run past its limit of %s. Store ids in place of data, or raise Limits.runBytes."
                .formatted(describe(task), Words.bytes(maxRunBytes)));
      }
      task.value = values.decode(json, task.step.type());
      record.value = json;
    }
    stage(
        task,
        record,
        about -> new Events.AttemptCompleted(about, task.name(), record.attempts, outcome.nanos()));
  }

  private void stageFailure(Task<?> task, CallRecord running, Throwable error, long nanos) {
    String name = task.name();
    int number = running.attempts;
    long now = store.now();
    RetryPolicy policy = Objects.requireNonNullElse(task.step.policy(), run.workflow().retry());
    OptionalLong delay = policy.delayAfter(number - running.forgiven, error);
    StoredFailure failure = StoredFailure.of(error, name);
    CallRecord record =
        delay.isEmpty() ? running.settled(StepRecord.Status.FAILED, now) : running.copy();
    List<CallRecord.Miss> misses = new ArrayList<>(record.misses);
    long began = Math.max(record.startedAt, record.attemptStartedAt);
    misses.add(new CallRecord.Miss(number, began, now, failure.withoutTrace()));
    record.misses =
        List.copyOf(misses.subList(Math.max(0, misses.size() - MISSES_KEPT), misses.size()));
    record.failure = failure;
    if (delay.isEmpty()) {
      stage(task, record, about -> new Events.AttemptFailed(about, name, number, nanos, failure));
    } else {
      record.status = StepRecord.Status.WAITING;
      record.until = store.timeAfter(delay.getAsLong());
      stage(
          task,
          record,
          about ->
              new Events.AttemptRetrying(about, name, number, nanos, failure, delay.getAsLong()));
    }
  }

  private void stage(Task<?> task, CallRecord record, Function<Events.Subject, Event> event) {
    task.record = record;
    writer.stage(task.name(), record);
    unannounced.add(event);
  }

  String describe(Task<?> task) {
    return "step " + Words.quote(task.name()) + " of " + run;
  }
}
