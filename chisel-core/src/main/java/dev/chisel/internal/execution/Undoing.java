package dev.chisel.internal.execution;

import static java.util.Objects.requireNonNull;

import dev.chisel.ChiselException;
import dev.chisel.StepRecord;
import dev.chisel.internal.claim.AbandonedBodies;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.client.OwedCompensations;
import dev.chisel.internal.client.RunControl;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Debts;
import dev.chisel.internal.journal.Hold;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.journal.Settlement;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.replay.CompensationRunner;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Harness;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * What comes before and around the compensations of a run that has a verdict. Undoing comes after
 * doing: it waits for a cancelled run's children, and for bodies that still run in any live worker.
 */
final class Undoing {
  private static final long LONGEST_WAIT_FOR_CHILDREN = TimeUnit.HOURS.toMillis(1);

  /** A compensation that hangs holds up the payment of other debts, so it gets less. */
  private static final long LONGEST_WAIT_FOR_A_COMPENSATION = TimeUnit.SECONDS.toMillis(30);

  private static final long SHORTEST_PAUSE = 100;
  private static final long LONGEST_PAUSE = 5000;

  private final Claim claim;
  private final ClaimedRun run;
  private final Journal journal;
  private final RunReads reads;
  private final RunControl control;
  private final OwedCompensations owed;
  private final AbandonedBodies abandonedBodies;
  private final Harness harness;

  Undoing(
      Claim claim,
      RunReads reads,
      RunControl control,
      OwedCompensations owed,
      AbandonedBodies abandonedBodies,
      Harness harness) {
    this.claim = claim;
    this.run = claim.run();
    this.journal = claim.journal();
    this.reads = reads;
    this.control = control;
    this.owed = owed;
    this.abandonedBodies = abandonedBodies;
    this.harness = harness;
  }

  /** Stops what the run has set going, and says whether that is over. */
  RunEvent stopWork() {
    // A parent takes a child's end to mean that the child's work has stopped.
    boolean othersDependOnIt = !journal.debts().isEmpty() || run.head().parentRunId() != null;
    boolean cancelsChildren = verdict().isCancellation() && journal.needsUndoingIfCancelled();
    if (!othersDependOnIt && !cancelsChildren) {
      return RunEvent.Done.WORK_STOPPED;
    }
    storeVerdict();
    if (journal.execution().hasWaitedInVain()) {
      return RunEvent.Done.WORK_STOPPED;
    }
    List<Journal.Child> children = verdict().isCancellation() ? cancelChildren() : List.of();
    Exit.Waiting waiting = othersDependOnIt ? awaitChildren(children) : null;
    if (waiting == null && othersDependOnIt && !journal.execution().hasWaitedInVain()) {
      waiting = awaitBodies();
    }
    if (waiting != null) {
      return new RunEvent.Left(waiting);
    }
    journal.execution().undoWaitIsOver();
    return RunEvent.Done.WORK_STOPPED;
  }

  /** The verdict is stored first: once anything is undone, no worker may take the run forward. */
  private void storeVerdict() {
    Verdict stored;
    do {
      stored = verdict();
      journal.execution().listCompensations(journal.debts().names());
      claim.writer().storeVerdict(stored);
    } while (stored.status() != verdict().status());
  }

  private Verdict verdict() {
    return requireNonNull(claim.machine().state().verdict());
  }

  /** Returns the children that have yet to end. */
  private List<Journal.Child> cancelChildren() {
    List<Journal.Child> children =
        journal.unfinishedChildren(journal.calls().values()).stream()
            .filter(child -> !child.detached())
            .toList();
    Set<String> ending =
        control.cancelChildren(children.stream().map(Journal.Child::runId).toList(), run.id());
    return children.stream().filter(child -> ending.contains(child.runId())).toList();
  }

  private Exit.@Nullable Waiting awaitChildren(List<Journal.Child> children) {
    claim.store().expect(children.stream().map(Journal.Child::link).toList()).forEach(journal::add);
    List<String> left =
        children.stream()
            .filter(child -> journal.outcome(child.link()) == null)
            .map(Journal.Child::runId)
            .toList();
    if (left.isEmpty()) {
      return null;
    }
    long now = claim.store().now();
    long until = journal.execution().undoWaitsSince(now) + LONGEST_WAIT_FOR_CHILDREN;
    if (now < until) {
      return Exit.Waiting.of(new Wait(Wait.Kind.CHILDREN, until, ""));
    }
    stopWaiting(LONGEST_WAIT_FOR_CHILDREN, "its child " + left.get(0) + " has not ended");
    return null;
  }

  private Exit.@Nullable Waiting awaitBodies() {
    if (!abandonedBodies.stillRuns(run.id(), harness.longestPauseForBody())
        && !Futures.join(reads.hasRunningBody(run.id()))) {
      return null;
    }
    boolean hasBegunUndoing =
        journal.calls().values().stream()
            .anyMatch(
                call ->
                    call.kind == StepRecord.Kind.COMPENSATION && !call.isUnreachedCompensation());
    long longest = hasBegunUndoing ? LONGEST_WAIT_FOR_A_COMPENSATION : AbandonedBodies.LONGEST_WAIT;
    long now = claim.store().now();
    long waited = now - journal.execution().undoWaitsSince(now);
    if (waited < longest) {
      long pause = Math.max(SHORTEST_PAUSE, Math.min(LONGEST_PAUSE, waited / 4));
      return Exit.Waiting.held(Hold.RUNNING_BODY, now + Math.min(pause, longest - waited));
    }
    stopWaiting(longest, "the body of a step that was cut short still runs");
    return null;
  }

  private void stopWaiting(long waited, String what) {
    journal.execution().waitedInVain();
    reportError(
        "The %s has waited %s to be undone, and %s. It is undone now, so that work may yet take effect afterwards: check it by hand."
            .formatted(run, Words.duration(waited), what));
  }

  /** See {@link CompensationRunner.SharedWork}. */
  Optional<String> takeOn(String compensation, int registeredAfter) {
    Settlement settlement = owed.takeOn(run.head(), run.header(), compensation, registeredAfter);
    if (settlement.runId().equals(run.id())) {
      return Optional.of(
          run.header().sourcesOf(registeredAfter).stream()
              .map(RunHeader.Source::runId)
              .findFirst()
              .orElse(run.id()));
    }
    claim.writer().stage(Debts.entry(compensation, settlement));
    claim
        .writer()
        .log(
            Level.WARN,
            "Compensation %s is left out, because run %s shares that work and undoes it."
                .formatted(Words.quote(compensation), settlement.runId()));
    return Optional.empty();
  }

  /** Shows the compensations that the handler did not register again as failed. */
  void showUnreached() {
    for (String name : journal.debts().owed()) {
      CallRecord known = journal.call(name);
      if (known == null || !known.isSettled()) {
        String message =
            "Compensation %s of %s did not run: it was registered earlier, but the handler did not reach it again."
                .formatted(Words.quote(name), run);
        long now = claim.store().now();
        CallRecord failed =
            (known == null ? journal.newCall(StepRecord.Kind.COMPENSATION, now) : known)
                .settled(StepRecord.Status.FAILED, now);
        failed.failure = StoredFailure.of(ChiselException.class, message);
        claim.writer().stage(name, failed);
      }
    }
  }

  private void reportError(String message) {
    claim.writer().log(Level.ERROR, message);
    claim.announcer().log(log -> log.error("{}", message));
  }
}
