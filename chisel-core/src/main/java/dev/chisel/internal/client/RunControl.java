package dev.chisel.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.chisel.InvalidInputException;
import dev.chisel.RunStateException;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.definition.RunLimits;
import dev.chisel.internal.definition.SignalSpec;
import dev.chisel.internal.journal.ExecutionRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cancels, retries, deletes and signals runs, and pauses workflows. */
public final class RunControl {
  private final Services services;
  private final Directory directory;
  private final Courier courier;
  private final OwedCompensations owed;

  public RunControl(
      Services services, Directory directory, Courier courier, OwedCompensations owed) {
    this.owed = owed;
    this.services = services;
    this.directory = directory;
    this.courier = courier;
  }

  /** Cancels the runs that have not ended, and returns how many it did. */
  public long cancelActive(List<String> runIds) {
    return cancel(wellFormed(runIds), /* onlyChildOf= */ null).stream()
        .filter(RunControl::isAccepted)
        .count();
  }

  /** Is {@link #cancelActive}, and also undoes the runs that have ended owing compensations. */
  public long cancel(List<String> runIds) {
    List<String> ids = wellFormed(runIds);
    List<RunCommands.Cancelled> answers = cancel(ids, /* onlyChildOf= */ null);
    return IntStream.range(0, ids.size())
        .filter(
            i ->
                answers.get(i) == RunCommands.Cancelled.OWES
                    ? undoOwed(ids.get(i))
                    : isAccepted(answers.get(i)))
        .count();
  }

  private static boolean isAccepted(RunCommands.Cancelled answer) {
    return answer == RunCommands.Cancelled.ENDED || answer == RunCommands.Cancelled.REQUESTED;
  }

  /**
   * Cancels those of some runs that a parent created, and returns the ones that a worker has yet to
   * end.
   */
  public Set<String> cancelChildren(List<String> runIds, String parentRunId) {
    List<RunCommands.Cancelled> answers = cancel(runIds, parentRunId);
    return IntStream.range(0, runIds.size())
        .filter(
            i ->
                answers.get(i) == RunCommands.Cancelled.REQUESTED
                    || answers.get(i) == RunCommands.Cancelled.ALREADY_ENDING)
        .mapToObj(runIds::get)
        .collect(Collectors.toSet());
  }

  private List<RunCommands.Cancelled> cancel(List<String> ids, @Nullable String onlyChildOf) {
    List<RunCommands.Cancelled> answers =
        Futures.joinEach(ids, id -> services.store().runs().cancel(id, onlyChildOf));
    Set<String> scopes = new HashSet<>();
    for (int i = 0; i < ids.size(); i++) {
      if (answers.get(i) == RunCommands.Cancelled.ENDED) {
        courier.announceCancelled(ids.get(i), services.harness().eventTime());
        scopes.add(Ids.scopeOf(ids.get(i)));
      }
    }
    scopes.forEach(courier::sweep);
    return answers;
  }

  private boolean undoOwed(String runId) {
    return find(runId)
        .filter(run -> run.ending() != null)
        .map(
            run ->
                owed.pay(run.head(), Journal.of(services.store().reads(), run), Verdict.CANCELLED))
        .orElse(false);
  }

  public boolean writeOff(String runId, String compensation) {
    return find(runId).map(run -> owed.writeOff(run, compensation)).orElse(false);
  }

  public boolean delete(String runId) {
    if (deleteWherePossible(Collections.singletonList(runId)) == 1) {
      return true;
    }
    RunReads.StoredRun run =
        find(runId)
            .filter(found -> found.ending() != null && found.head().status() != RunStatus.COMPLETED)
            .orElse(null);
    if (run == null) {
      return false;
    }
    List<String> debts = Journal.of(services.store().reads(), run).debts().owed();
    if (!debts.isEmpty()) {
      throw refusal(
          runId,
          "cannot be deleted, because it owes compensation %s. Retry the run to pay that, or write it off."
              .formatted(Words.quote(debts.get(0))));
    }
    // Whoever settled its last debt may have been cut off before saying so.
    owed.settleIfPaid(runId);
    return deleteWherePossible(List.of(runId)) == 1;
  }

  /** Deletes runs, passing over those that owe compensations, and returns how many it did. */
  public long deleteWherePossible(List<String> runIds) {
    return Collections.frequency(
        Futures.joinEach(wellFormed(runIds), services.store().runs()::delete), true);
  }

  /**
   * Only queues the run. Its next owner gives what failed it fresh attempts, or pays what it owes.
   */
  public boolean retry(String runId) {
    RunReads.StoredRun run = find(runId).orElse(null);
    Ending ending = run == null ? null : run.ending();
    if (run == null || ending == null || ending.status() == RunStatus.COMPLETED) {
      return false;
    }
    Journal journal = Journal.of(services.store().reads(), run);
    ExecutionRecord record = journal.execution();
    if (record.verdict() != null && ending.cause() == Ending.Cause.WORKER) {
      return owed.pay(run.head(), journal, requireNonNull(record.verdict()));
    }
    boolean cancelled = ending.status() == RunStatus.CANCELLED;
    boolean undone =
        !journal.debts().undone().isEmpty() || record.undoWasCutOff() || keepsUndoneWork(run);
    if ((cancelled || undone || record.cleanUp() != null) && !journal.debts().owed().isEmpty()) {
      Verdict verdict =
          cancelled
              ? Verdict.CANCELLED
              : new Verdict(
                  RunStatus.FAILED, StoredFailure.of(ending), record.culprits(), record.cleanUp());
      return owed.pay(run.head(), journal, verdict);
    }
    if (cancelled) {
      return false;
    }
    if (undone) {
      throw refusal(
          runId,
          "cannot be retried, because its compensations have undone the steps that a retry would keep. Use rerun to start it afresh.");
    }
    if (record.cleanUp() != null) {
      throw refusal(
          runId,
          "cannot be retried, because step %s ran after the failure, and may have cleaned up after the work that a retry would redo. Use rerun, from the start or from a step."
              .formatted(Words.quote(record.cleanUp())));
    }
    // The run may have failed before a replay showed whether its calls have compensations.
    boolean needsUnwinding = !journal.debts().isEmpty() || !journal.calls().isEmpty();
    return Futures.join(services.store().runs().retry(runId, run.head().retries(), needsUnwinding));
  }

  private boolean keepsUndoneWork(RunReads.StoredRun run) {
    return Documents.ifReadable(() -> RunHeader.read(run.content().header()))
        .orElse(RunHeader.PLAIN)
        .keptFrom()
        .stream()
        .anyMatch(source -> owed.whatUndid(source).isPresent());
  }

  private RunStateException refusal(String runId, String why) {
    return new RunStateException(
        "The "
            + Words.run(Futures.join(directory.workflowId(Ids.scopeOf(runId))), runId)
            + " "
            + why);
  }

  /** Retries runs, passing over those that cannot be, and returns how many it did. */
  public long retryWherePossible(List<String> runIds) {
    long retried = 0;
    for (String runId : runIds) {
      try {
        retried += retry(runId) ? 1 : 0;
      } catch (RunStateException refused) {
        Futures.ignore(refused);
      }
    }
    return retried;
  }

  public boolean signal(String runId, Signal<?> signal, Object value, @Nullable String signalId) {
    SignalSpec<?> spec = SignalSpec.from(signal);
    String subject = "The value of signal " + Words.quote(spec.name());
    byte[] json;
    try {
      json = services.values().encode(Checks.present("signal's value", value), spec.type());
      Object decoded = services.values().decode(json, spec.type());
      if (decoded == null || (json.length == 4 && new String(json, UTF_8).equals("null"))) {
        throw new InvalidInputException(subject + " must not be null; send true or {} instead.");
      }
    } catch (ValueException e) {
      throw e.asInvalid(subject);
    }
    if (wellFormed(Collections.singletonList(runId)).isEmpty()) {
      return false;
    }
    RunLimits limits = services.limits();
    RunCommands runs = services.store().runs();
    return switch (Futures.join(
        runs.signal(runId, spec.name(), json, signalId, limits.maxCalls(), limits.maxRunBytes()))) {
      case ACCEPTED, DUPLICATE -> true;
      case NOT_ACTIVE -> false;
      case FULL ->
          throw new InvalidInputException(
              "Run %s cannot take signal %s: it would pass the limit of %s or %s."
                  .formatted(
                      runId,
                      Words.quote(spec.name()),
                      Words.count(limits.maxCalls(), "signal"),
                      Words.bytes(limits.maxRunBytes())));
    };
  }

  public void setPaused(String workflowId, boolean paused) {
    String scope = Ids.scope(Checks.name("workflow id", workflowId));
    WorkflowConfig config = Futures.join(directory.require(workflowId, directory.spec(scope)));
    Futures.join(services.store().catalog().setPaused(scope, paused));
    if (config.partitions() > 1) {
      Futures.join(directory.partitions().align(scope));
    }
  }

  Optional<RunReads.StoredRun> find(String runId) {
    return Ids.isRunId(Checks.present("run id", runId))
        ? Futures.join(services.store().reads().run(runId))
        : Optional.empty();
  }

  private static List<String> wellFormed(List<String> runIds) {
    return runIds.stream().filter(id -> Ids.isRunId(Checks.present("run id", id))).toList();
  }
}
