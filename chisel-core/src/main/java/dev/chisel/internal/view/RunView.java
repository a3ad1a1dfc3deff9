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

/** A {@link Run}. It shows what it can of a run that is partly corrupt. */
final class RunView extends SummaryView implements Run {
  private final RunReads.StoredRun run;
  private final Journal journal;
  private final Values values;
  private final List<byte[]> log;
  private final Optional<WaitingFor> waitingFor;
  private final List<StepRecord> steps;

  RunView(
      String workflowId,
      RunReads.StoredRun run,
      Journal journal,
      List<byte[]> log,
      Optional<WaitingFor> waitingFor,
      Values values) {
    super(workflowId, run.head());
    this.run = run;
    this.journal = journal;
    this.log = log;
    this.waitingFor = waitingFor;
    this.values = values;
    this.steps =
        journal.calls().entrySet().stream()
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
    return Optional.ofNullable(memoIsCurrent() ? journal.memo().failure : null);
  }

  /** The memo of a retried run tells of its earlier life until a worker claims it. */
  private boolean memoIsCurrent() {
    return journal.memo().retries == head.retries();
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
    return memoIsCurrent() ? journal.memo().failures + 1 : 1;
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
    return log.stream()
        .<LogLine>flatMap(
            line -> Documents.ifReadable(() -> Documents.read(line, StoredLogLine.class)).stream())
        .toList();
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
    return head.status().isFinal() && head.status() != RunStatus.COMPLETED
        ? journal.memo().compensations.stream()
            .filter(
                name ->
                    journal.call(name) == null
                        || journal.call(name).status != StepRecord.Status.COMPLETED)
            .toList()
        : List.of();
  }
}
