package dev.chisel.internal.view;

import dev.chisel.Failure;
import dev.chisel.Payload;
import dev.chisel.Run;
import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.WaitingFor;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.StoredLogLine;
import dev.chisel.internal.store.RunReads;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A {@link Run}. It shows what it can of a run that is partly corrupt. */
final class RunView extends SummaryView implements Run {
  private final RunReads.StoredRun run;
  private final Journal journal;
  private final Values values;
  private final List<byte[]> log;
  private final List<StoredLogLine> engineLines;
  private final Optional<WaitingFor> waitingFor;
  private final List<StepRecord> steps;
  private final List<String> owed;

  RunView(
      String workflowId,
      RunReads.StoredRun run,
      Journal journal,
      List<byte[]> log,
      List<StoredLogLine> engineLines,
      Optional<WaitingFor> waitingFor,
      Values values) {
    super(workflowId, run.head());
    this.run = run;
    this.journal = journal;
    this.log = log;
    this.engineLines = engineLines;
    this.waitingFor = waitingFor;
    this.values = values;
    boolean undone = head.status().isFinal() && head.status() != RunStatus.COMPLETED;
    this.owed = undone ? journal.debts().owed() : List.of();
    this.steps =
        journal.calls().entrySet().stream()
            .filter(call -> !call.getValue().isUnreachedCompensation() || undone)
            .sorted(Comparator.comparingInt(call -> call.getValue().order))
            .<StepRecord>map(
                call -> new StepView(call.getKey(), call.getValue(), head, journal, values))
            .toList();
  }

  @Override
  public Payload input() {
    return values.payload(run.content().input());
  }

  @Override
  public Optional<Payload> result() {
    return Optional.ofNullable(run.ending())
        .filter(ending -> ending.status() == RunStatus.COMPLETED)
        .map(ending -> values.payload(ending.output()));
  }

  @Override
  public Optional<Failure> failure() {
    if (run.ending() != null) {
      return Optional.ofNullable(StoredFailure.of(run.ending()));
    }
    return Optional.ofNullable(recordIsCurrent() ? journal.execution().failure() : null);
  }

  /** The record of a retried run tells of its earlier life until a worker claims it. */
  private boolean recordIsCurrent() {
    return journal.execution().retries() == head.retries();
  }

  @Override
  public List<StepRecord> steps() {
    return steps;
  }

  @Override
  public Optional<StepRecord> currentStep() {
    return steps.stream().filter(step -> step.status() == StepRecord.Status.RUNNING).findFirst();
  }

  @Override
  public int attempt() {
    return recordIsCurrent() ? journal.execution().handlerAttempt() : 1;
  }

  @Override
  public Optional<Progress> progress() {
    return Optional.ofNullable(journal.progress());
  }

  @Override
  public Optional<WaitingFor> waitingFor() {
    return waitingFor;
  }

  @Override
  public List<LogLine> log() {
    Stream<StoredLogLine> stored =
        log.stream()
            .flatMap(
                line ->
                    Documents.ifReadable(() -> Documents.read(line, StoredLogLine.class)).stream());
    return Stream.<LogLine>concat(stored, engineLines.stream()).toList();
  }

  @Override
  public Optional<String> externalId() {
    return header().map(RunHeader::externalId);
  }

  @Override
  public Optional<String> rerunOf() {
    return header().map(RunHeader::rerunOf);
  }

  @Override
  public Optional<String> scheduleId() {
    return header().map(RunHeader::scheduleId);
  }

  private Optional<RunHeader> header() {
    return Documents.ifReadable(() -> RunHeader.read(run.content().header()));
  }

  @Override
  public boolean isCancelRequested() {
    return head.cancelRequested();
  }

  @Override
  public List<String> owedCompensations() {
    return owed;
  }
}
