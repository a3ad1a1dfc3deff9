package dev.chisel.internal.execution;

import static java.util.Objects.requireNonNull;

import dev.chisel.StepRecord;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.client.RunControl;
import dev.chisel.internal.codec.UnreadableException;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Culprit;
import dev.chisel.internal.journal.Debt;
import dev.chisel.internal.journal.ExecutionRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.StoreSession;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Loads a run's journal and, for a rerun or a run that was retried, readies it before the handler
 * sees it. The record that says so is stored last, so a crash halfway only repeats the work.
 */
final class Preparation {
  /** How near its deadline a resumed run must be for the stored timeout to be worth a read. */
  private static final long NEAR_DEADLINE = 1000;

  private final Claim claim;
  private final ClaimedRun run;
  private final Journal journal;
  private final Polled.Claim polled;
  private final StoreSession store;
  private final RunControl control;
  private final Suspects suspects;

  Preparation(
      Claim claim, Polled.Claim polled, StoreSession store, RunControl control, Suspects suspects) {
    this.claim = claim;
    this.run = claim.run();
    this.journal = claim.journal();
    this.polled = polled;
    this.store = store;
    this.control = control;
    this.suspects = suspects;
  }

  RunEvent prepare() {
    if (polled.fresh()) {
      long queued = Math.max(0, run.head().startedAt() - polled.queuedAt());
      claim.announcer().announce(about -> new Events.RunStarted(about, queued));
    }
    if (polled.losses() > 0) {
      claim.announcer().announce(Events.RunRecovered::new);
    }
    if (run.head().cancelRequested()) {
      claim.machine().interrupt(RunEvent.Told.CANCEL_REQUESTED);
    }
    claim.loader().load();
    // A worker that was paused meanwhile may have read pages of a later run with the same own id.
    claim.store().confirmLease();
    UnreadableException damage = journal.damage();
    if (damage != null) {
      throw new UnreadableException(damage.getMessage() + " in " + run, damage);
    }
    ExecutionRecord record = journal.execution();
    journal.reserveOrders(run.header().keepBefore() - 1);
    boolean rerun = run.header().keepBefore() > 0 && !record.hasKeptCheckpoints();
    boolean retried = record.retries() != run.head().retries();
    if (record.verdict() != null && !retried && !journal.debts().isEmpty()) {
      record.undoingIsResumed();
    }
    if (rerun) {
      keepCheckpoints();
      record.keptCheckpoints();
    }
    if (retried) {
      forgive(record.verdict() == null ? failedCalls() : List.of());
      record.retried(run.head().retries());
    }
    if (rerun || retried) {
      claim.writer().checkpoint();
    }
    if (!polled.fresh() && claim.store().now() + NEAR_DEADLINE >= run.deadline()) {
      allowStoredTimeout();
    }
    return suspects.admit(claim, polled.losses());
  }

  /**
   * A deploy may have raised or removed the timeout while this worker's code still has it. Options
   * without a stamp are those of version 0.1.0, which stored no timeout.
   */
  private void allowStoredTimeout() {
    Futures.join(store.catalog().workflow(run.workflow().scope()))
        .filter(stored -> !stored.provisional() && !stored.config().stamp().isEmpty())
        .ifPresent(stored -> run.allowTimeout(stored.config().timeout()));
  }

  private void keepCheckpoints() {
    List<RunHeader.Source> sources = run.header().keptFrom();
    RunHeader.Source from = sources.get(sources.size() - 1);
    Journal source = find(from).map(found -> Journal.of(store.reads(), found)).orElse(null);
    // It is looked up again because a run removed midway reads as a shorter journal.
    if (source == null || source.damage() != null || find(from).isEmpty()) {
      if (claim.machine().state().verdict() != null || journal.execution().verdict() != null) {
        // It will not go forward, so it can do without them.
        return;
      }
      throw new UnreadableException(
          "The "
              + run
              + " cannot keep the checkpoints of run "
              + from.runId()
              + ", which is gone or corrupt.",
          /* cause= */ null);
    }
    Set<Culprit> failed = Set.copyOf(source.execution().culprits());
    source
        .calls()
        .forEach(
            (name, call) -> {
              if (call.order < from.keepBefore()
                  && call.isSettled()
                  && call.kind != StepRecord.Kind.COMPENSATION
                  && !failed.contains(Culprit.call(name))) {
                CallRecord copy = call.copy();
                copy.signalTaken = 0;
                claim.writer().stage(name, copy);
                keepOutcomes(name, copy, source);
              }
            });
    for (String name : source.debts().names()) {
      Debt debt = requireNonNull(source.debts().get(name));
      if (debt.after() != Debt.UNKNOWN
          && debt.after() < from.keepBefore()
          && journal.debts().get(name) == null) {
        claim
            .writer()
            .stage(name, new Debt(journal.debts().nextNumber(), debt.after(), debt.before()));
      }
    }
  }

  private Optional<RunReads.StoredRun> find(RunHeader.Source source) {
    return Futures.join(store.reads().run(source.runId()))
        .filter(found -> source.isOf(found.head()));
  }

  private void keepOutcomes(String name, CallRecord call, Journal source) {
    List<Integer> unfinished = new ArrayList<>();
    for (int i = 0; i < call.children.size(); i++) {
      Link link = call.childLink(run.id(), i);
      byte[] outcome = source.outcome(link);
      if (outcome == null) {
        unfinished.add(i);
      } else {
        claim.writer().stage(new Entry(link.entryName(), outcome));
      }
    }
    relink(name, unfinished);
  }

  /** Returns what failed the run, and the steps that were attempted on the way to its debts. */
  private List<Culprit> failedCalls() {
    Stream<Culprit> forUndo =
        journal.calls().entrySet().stream()
            .filter(call -> call.getValue().forUndo)
            .map(call -> Culprit.call(call.getKey()));
    return Stream.concat(journal.execution().culprits().stream(), forUndo).distinct().toList();
  }

  /** Gives fresh attempts to those that have failed. */
  private void forgive(List<Culprit> culprits) {
    Map<String, List<Integer>> children = new HashMap<>();
    for (Culprit culprit : culprits) {
      CallRecord call = journal.call(culprit.name());
      if (call != null && culprit.child() != null) {
        control.retryWherePossible(List.of(call.children.get(culprit.child())));
        children.computeIfAbsent(culprit.name(), name -> new ArrayList<>()).add(culprit.child());
      } else if (call != null && call.status == StepRecord.Status.FAILED) {
        claim.writer().stage(culprit.name(), call.withFreshAttempts());
      }
    }
    children.forEach(this::relink);
  }

  /** Asks for children's outcomes under a new link, which no earlier message can answer. */
  private void relink(String name, List<Integer> positions) {
    if (positions.isEmpty()) {
      return;
    }
    CallRecord call = requireNonNull(journal.call(name)).copy();
    String link =
        Ids.derive(
            "again", run.id(), requireNonNull(call.link), Integer.toString(run.head().retries()));
    Map<Integer, String> relinked = new HashMap<>(call.relinked);
    positions.forEach(i -> relinked.put(i, link));
    call.relinked = relinked;
    Futures.joinEach(
        positions, i -> store.runs().attach(call.children.get(i), call.childLink(run.id(), i)));
    claim.writer().stage(name, call);
  }
}
