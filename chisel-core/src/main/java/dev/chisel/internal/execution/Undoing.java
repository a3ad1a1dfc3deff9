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
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * What comes before and around the compensations of a run that has a verdict. Undoing comes after
 * doing: it waits for the run's children, and for bodies that still run in any live worker.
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
    Exit.Waiting waiting;
    if (verdict().isCancellation()) {
      List<Journal.Child> children = cancelChildren();
      waiting = othersDependOnIt ? awaitChildren(children) : null;
    } else {
      waiting = awaitChildrenThatGoOn();
    }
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

  private List<Journal.Child> attachedChildren() {
    return journal.unfinishedChildren(journal.calls().values()).stream()
        .filter(child -> !child.detached())
        .toList();
  }

  /** Returns the children that have yet to end. */
  private List<Journal.Child> cancelChildren() {
    List<Journal.Child> children = attachedChildren();
    Set<String> ending =
        control.cancelChildren(children.stream().map(Journal.Child::runId).toList(), run.id());
    return children.stream().filter(child -> ending.contains(child.runId())).toList();
  }

  private Exit.@Nullable Waiting awaitChildren(List<Journal.Child> children) {
    List<Journal.Child> left = expect(children);
    return left.isEmpty() ? null : waitForChild(left.get(0).runId(), StoreSession.NEVER);
  }

  /**
   * The children of a run that fails are not cancelled, but its compensations may undo their work.
   * Nothing announces that a child has begun a long wait, so they are looked at now and then.
   */
  private Exit.@Nullable Waiting awaitChildrenThatGoOn() {
    if (journal.debts().names().stream().noneMatch(journal.debts()::isDue)) {
      return null;
    }
    String leftBehind = null;
    for (Journal.Child child : expect(attachedChildren())) {
      RunHead head =
          Futures.join(reads.run(child.runId())).map(RunReads.StoredRun::head).orElse(null);
      if (head == null || head.status().isFinal() || !run.id().equals(head.parentRunId())) {
        continue;
      }
      long now = claim.store().now();
      long since = journal.execution().waitsForChildrenSince(now);
      if (mayEndBefore(head, since + LONGEST_WAIT_FOR_CHILDREN)) {
        return waitForChild(head.id(), now + pauseAfter(now - since));
      }
      leftBehind = head.id();
    }
    if (leftBehind != null && !hasBegunUndoing()) {
      claim
          .writer()
          .log(
              Level.WARN,
              "The %s is undone while its child %s still waits. Cancel the child if it must not go on."
                  .formatted(run, leftBehind));
    }
    return null;
  }

  private boolean mayEndBefore(RunHead child, long time) {
    boolean mayNeedThisRunsKey =
        child.startedAt() == StoreSession.NEVER
            && child.key() != null
            && child.key().equals(run.head().key())
            && Ids.scopeOf(child.id()).equals(Ids.scopeOf(run.id()));
    Wait wait = child.waiting();
    return !mayNeedThisRunsKey
        && (wait == null || wait.kind() == Wait.Kind.CHILDREN || wait.until() < time);
  }

  /** Has the store wake the run when some children have ended, and returns those that have not. */
  private List<Journal.Child> expect(List<Journal.Child> children) {
    claim.store().expect(children.stream().map(Journal.Child::link).toList()).forEach(journal::add);
    return children.stream().filter(child -> journal.outcome(child.link()) == null).toList();
  }

  private Exit.@Nullable Waiting waitForChild(String childId, long lookAgainAt) {
    long now = claim.store().now();
    long until = journal.execution().waitsForChildrenSince(now) + LONGEST_WAIT_FOR_CHILDREN;
    if (now < until) {
      return Exit.Waiting.of(new Wait(Wait.Kind.CHILDREN, Math.min(until, lookAgainAt), ""));
    }
    stopWaiting(LONGEST_WAIT_FOR_CHILDREN, "its child " + childId + " has not ended");
    return null;
  }

  private Exit.@Nullable Waiting awaitBodies() {
    if (!abandonedBodies.stillRuns(run.id(), harness.longestPauseForBody()) && !hasRunningBody()) {
      return null;
    }
    long longest =
        hasBegunUndoing() ? LONGEST_WAIT_FOR_A_COMPENSATION : AbandonedBodies.LONGEST_WAIT;
    long now = claim.store().now();
    long waited = now - journal.execution().waitsForBodiesSince(now);
    if (waited < longest) {
      return Exit.Waiting.held(
          Hold.RUNNING_BODY, now + Math.min(pauseAfter(waited), longest - waited));
    }
    stopWaiting(longest, "the body of a step that was cut short still runs");
    return null;
  }

  private static long pauseAfter(long waited) {
    return Math.max(SHORTEST_PAUSE, Math.min(LONGEST_PAUSE, waited / 4));
  }

  private boolean hasBegunUndoing() {
    return journal.calls().values().stream()
        .anyMatch(
            call -> call.kind == StepRecord.Kind.COMPENSATION && !call.isUnreachedCompensation());
  }

  /** A rerun also undoes the work that it kept, of which an earlier attempt may still run. */
  private boolean hasRunningBody() {
    List<String> runIds =
        Stream.concat(
                Stream.of(run.id()), run.header().keptFrom().stream().map(RunHeader.Source::runId))
            .toList();
    return Futures.joinEach(runIds, reads::hasRunningBody).contains(true);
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
