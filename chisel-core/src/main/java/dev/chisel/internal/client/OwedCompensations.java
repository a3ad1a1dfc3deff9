package dev.chisel.internal.client;

import static java.util.Objects.requireNonNull;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.journal.Debts;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.journal.Settlement;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.journal.WriteOff;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.StoreSession;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Pays and writes off the compensations that ended runs owe, and keeps reruns from paying one
 * twice.
 */
public final class OwedCompensations {
  private final StoreSession store;

  public OwedCompensations(StoreSession store) {
    this.store = store;
  }

  /**
   * Queues an ended run to be undone once more. Returns false if it has changed since it was read.
   */
  boolean pay(RunHead run, Journal journal, Verdict verdict) {
    List<Entry> entries = new ArrayList<>();
    journal
        .calls()
        .forEach(
            (name, call) -> {
              boolean standsInTheWay =
                  call.forUndo
                      || (call.kind == StepRecord.Kind.COMPENSATION
                          && journal.debts().isOwed(name));
              if (standsInTheWay
                  && call.status == StepRecord.Status.FAILED
                  && entries.size() < StoreSession.BATCH - 1) {
                entries.add(Journal.entry(name, call.withFreshAttempts()));
              }
            });
    journal.execution().decided(verdict);
    journal.execution().retried(run.retries() + 1);
    Optional<Entry> record = journal.takeChangedExecution();
    record.ifPresent(entries::add);
    return record.isPresent()
        && Futures.join(store.runs().reopen(run.id(), run.sequence(), run.retries(), entries));
  }

  /** Returns false unless the run has ended owing that compensation. */
  boolean writeOff(RunReads.StoredRun run, String name) {
    RunHead head = run.head();
    Debts debts = Journal.of(store.reads(), run).debts();
    boolean isOwed = hasEndedUndone(head) && debts.owed().contains(name);
    if (isOwed) {
      // Its work may have been undone by hand, so no retry or rerun may build on it, or undo it
      // again.
      RunHeader header =
          Documents.ifReadable(() -> RunHeader.read(run.content().header()))
              .orElse(RunHeader.PLAIN);
      Settlement settlement =
          new Settlement(head.id(), Math.max(0, requireNonNull(debts.get(name)).after()));
      propose(sharers(head, header, settlement.after()), name, settlement);
      Futures.join(
          store
              .runs()
              .annotate(head.id(), head.sequence(), Debts.entry(name, new WriteOff(run.now()))));
    }
    settleIfPaid(head.id());
    return isOwed;
  }

  /**
   * Settles who undoes the work behind a compensation: this run, unless another has taken it on.
   */
  public Settlement takeOn(RunHead run, RunHeader header, String name, int registeredAfter) {
    Settlement own = new Settlement(run.id(), registeredAfter);
    // Only a run that has ended can have been rerun.
    boolean isShared = run.retries() > 0 || !header.sourcesOf(registeredAfter).isEmpty();
    return isShared ? propose(sharers(run, header, registeredAfter), name, own) : own;
  }

  /** Returns the runs whose work a compensation undoes, oldest first. */
  private static List<RunHeader.Source> sharers(
      RunHead run, RunHeader header, int registeredAfter) {
    List<RunHeader.Source> sharers = new ArrayList<>(header.sourcesOf(registeredAfter));
    sharers.add(new RunHeader.Source(run.id(), run.sequence(), Integer.MAX_VALUE));
    return sharers;
  }

  /**
   * Rivals go through the runs that they share in one order, so the first that still exists
   * decides.
   */
  private Settlement propose(List<RunHeader.Source> sharers, String name, Settlement own) {
    for (RunHeader.Source sharer : sharers) {
      Settlement standing =
          Futures.join(
                  store.runs().annotate(sharer.runId(), sharer.sequence(), Debts.entry(name, own)))
              .map(stored -> Documents.read(stored, Settlement.class))
              .orElse(own);
      if (!standing.runId().equals(own.runId())) {
        return standing;
      }
      if (!sharer.runId().equals(own.runId())) {
        settleIfPaid(sharer.runId());
      }
    }
    return own;
  }

  /** Returns a compensation that has undone work which reruns keep, if that run still exists. */
  Optional<String> whatUndid(RunHeader.Source source) {
    return Futures.join(store.reads().run(source.runId()))
        .filter(found -> source.isOf(found.head()))
        .flatMap(found -> Journal.of(store.reads(), found).debts().whatUndid(source));
  }

  /** Lets retention have a run that owes nothing any more. */
  void settleIfPaid(String runId) {
    Futures.join(store.reads().run(runId))
        .filter(
            run ->
                hasEndedUndone(run.head())
                    && Journal.of(store.reads(), run).debts().owed().isEmpty())
        .ifPresent(run -> Futures.join(store.runs().settle(runId, run.head().retries())));
  }

  private static boolean hasEndedUndone(RunHead run) {
    return run.status() == RunStatus.FAILED || run.status() == RunStatus.CANCELLED;
  }
}
