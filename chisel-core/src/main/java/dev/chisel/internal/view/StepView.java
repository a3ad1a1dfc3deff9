package dev.chisel.internal.view;

import dev.chisel.Failure;
import dev.chisel.Payload;
import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.ChildOutcome;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.Times;
import dev.chisel.internal.text.Words;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A {@link StepRecord}. */
record StepView(String name, CallRecord call, RunHead run, Journal journal, Values values)
    implements StepRecord {
  @Override
  public Kind kind() {
    return call.kind;
  }

  /** A call that was cut short keeps its last stored status, so the run's says what it is now. */
  @Override
  public Status status() {
    if (call.isSettled()) {
      return call.status;
    }
    if (run.status().isFinal()
        || (journal.execution().verdict() != null
            && call.kind != Kind.COMPENSATION
            && !call.forUndo)) {
      return Status.CANCELLED;
    }
    return run.status() == RunStatus.RUNNING ? call.status : Status.WAITING;
  }

  @Override
  public int attempts() {
    return call.attempts;
  }

  @Override
  public Instant startedAt() {
    return Instant.ofEpochMilli(call.startedAt);
  }

  @Override
  public Instant attemptStartedAt() {
    return Times.known(call.attemptStartedAt).orElse(startedAt());
  }

  @Override
  public Optional<Instant> finishedAt() {
    return Times.known(call.isSettled() ? call.startedAt + call.took : 0);
  }

  @Override
  public Optional<Instant> waitsUntil() {
    return Times.known(call.until);
  }

  @Override
  public Optional<Payload> result() {
    return Optional.ofNullable(call.value).map(values::payload);
  }

  @Override
  public Optional<Failure> failure() {
    return Optional.ofNullable(call.status == Status.COMPLETED ? null : call.failure);
  }

  @Override
  public List<FailedAttempt> failedAttempts() {
    List<FailedAttempt> attempts = new ArrayList<>();
    for (CallRecord.Miss miss : call.misses) {
      boolean latest = attempts.size() == call.misses.size() - 1;
      attempts.add(
          new MissView(
              miss.number(),
              Instant.ofEpochMilli(miss.startedAt()),
              Instant.ofEpochMilli(miss.finishedAt()),
              latest && call.failure != null ? call.failure : miss.failure()));
    }
    return List.copyOf(attempts);
  }

  @Override
  public List<String> signals() {
    return List.copyOf(call.signals);
  }

  @Override
  public List<Child> children() {
    return IntStream.range(0, call.children.size()).mapToObj(this::child).toList();
  }

  private Child child(int index) {
    Optional<ChildOutcome> outcome =
        Optional.ofNullable(journal.outcome(call.childLink(run.id(), index)))
            .flatMap(
                bytes -> Documents.ifReadable(() -> Documents.read(bytes, ChildOutcome.class)));
    return new ChildView(
        call.children.get(index),
        outcome.map(ChildOutcome::status),
        outcome.flatMap(known -> Times.known(known.at())));
  }

  @Override
  public String toString() {
    return kind() + " " + Words.quote(name) + ", " + status();
  }

  private record MissView(int number, Instant startedAt, Instant finishedAt, Failure failure)
      implements FailedAttempt {}

  private record ChildView(String runId, Optional<RunStatus> outcome, Optional<Instant> finishedAt)
      implements Child {}
}
