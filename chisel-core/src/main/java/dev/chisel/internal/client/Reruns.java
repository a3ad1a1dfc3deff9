package dev.chisel.internal.client;

import dev.chisel.RunStateException;
import dev.chisel.StepRecord;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Drafts a new run from one that has ended. Its first owner copies the checkpoints to keep. */
public final class Reruns {
  private final Services services;
  private final Directory directory;
  private final Drafter drafter;
  private final RunControl control;
  private final OwedCompensations owed;

  public Reruns(
      Services services,
      Directory directory,
      Drafter drafter,
      RunControl control,
      OwedCompensations owed) {
    this.services = services;
    this.directory = directory;
    this.drafter = drafter;
    this.control = control;
    this.owed = owed;
  }

  public Submission request(String runId, @Nullable String fromStep) {
    RunReads.StoredRun run = control.find(runId).orElseThrow(() -> Handles.notFound(runId));
    RunHead head = run.head();
    String workflowId = Futures.join(directory.workflowId(Ids.scopeOf(runId)));
    String scope = Partitions.isFirst(runId) ? Ids.scopeOf(runId) : Ids.scope(workflowId);
    String subject = "The " + Words.run(workflowId, runId);
    if (!head.status().isFinal()) {
      throw new RunStateException(
          subject + " is " + head.status() + ". Only a run that has ended can be rerun.");
    }
    List<RunHeader.Source> sources =
        fromStep == null ? List.of() : sourcesFor(run, fromStep, subject);
    int keepBefore = sources.isEmpty() ? 0 : sources.get(sources.size() - 1).keepBefore();
    RunHeader header =
        new RunHeader(
            /* externalId= */ null,
            drafter.headers(workflowId, Map.of()),
            /* unchecked= */ true,
            /* scheduleId= */ null,
            runId,
            keepBefore,
            sources);
    return new Submission(
        workflowId,
        scope,
        directory.spec(scope),
        new NewRun(
            Ids.runId(scope, Ids.random()),
            false,
            // Kept checkpoints belong to the old version's path through the handler.
            fromStep == null ? null : head.version(),
            head.priority(),
            head.key(),
            head.tags(),
            0,
            0,
            StoreSession.NEVER,
            null,
            run.content().gathered() ? NewRun.Form.GATHERED : NewRun.Form.ALONE,
            header.toBytes(),
            run.content().input(),
            null));
  }

  /** Returns the runs whose work a rerun from a step would keep, oldest first. */
  private List<RunHeader.Source> sourcesFor(RunReads.StoredRun run, String step, String subject) {
    Journal journal = Journal.of(services.store().reads(), run);
    CallRecord chosen = journal.call(step);
    if (chosen == null || chosen.kind == StepRecord.Kind.COMPENSATION) {
      throw new RunStateException(
          subject + " has no step " + Words.quote(step) + " to rerun from.");
    }
    if (journal.calls().values().stream().noneMatch(call -> call.order < chosen.order)) {
      return List.of();
    }
    List<RunHeader.Source> sources = new ArrayList<>();
    for (RunHeader.Source earlier : RunHeader.read(run.content().header()).keptFrom()) {
      RunHeader.Source source =
          new RunHeader.Source(
              earlier.runId(), earlier.sequence(), Math.min(earlier.keepBefore(), chosen.order));
      requireNotUndone(owed.whatUndid(source), step, subject);
      sources.add(source);
    }
    RunHeader.Source own =
        new RunHeader.Source(run.head().id(), run.head().sequence(), chosen.order);
    requireNotUndone(journal.debts().whatUndid(own), step, subject);
    sources.add(own);
    return sources;
  }

  private static void requireNotUndone(Optional<String> undoneBy, String step, String subject) {
    if (undoneBy.isPresent()) {
      throw new RunStateException(
          "%s cannot be rerun from step %s, because compensation %s undid work before that step. Rerun it from an earlier step, or from the start."
              .formatted(subject, Words.quote(step), Words.quote(undoneBy.get())));
    }
  }
}
