package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.StepRecord;
import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.definition.StepSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Culprit;
import dev.chisel.internal.journal.Debt;
import dev.chisel.internal.journal.Debts;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.RunEvent;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The compensations that one invocation registers, and its way to those that earlier ones stored.
 *
 * <p>A compensation is a lambda, so only the handler can supply it. When a run is to be undone, a
 * deploy may have put new calls ahead of it. An invocation that <i>searches</i> skips such calls,
 * and hands the handler null for their results. If the handler cannot get on with that, the next
 * invocation executes the first such step after all, as any replay after the deploy would have. A
 * call whose failure stops the handler short of a debt is skipped by the next invocation too.
 */
final class Compensations {
  private final CallMatcher matcher;
  private final Invocation invocation;
  private final Debts debts;
  private final JournalWriter writer;
  private final @Nullable Search search;
  private final Captures captures = new Captures();
  private final List<Task<?>> registered = new ArrayList<>(0);

  /** The stored compensations that are due and not yet registered, by their number. */
  private final TreeMap<Integer, Debt> unreached = new TreeMap<>();

  /** Those registered since the last call, whose debts do not yet name the next one. */
  private final List<String> newest = new ArrayList<>(0);

  /** The calls so far that a deploy put ahead of a debt. */
  private final Set<String> added = new HashSet<>(0);

  /** The calls that a search made before it had passed the place of its last debt. */
  private final Set<String> onTheWay = new HashSet<>(0);

  /** The calls that followed compensations which have run. */
  private final Set<String> behindUndone = new HashSet<>(0);

  private List<Culprit> newlyFailed = List.of();

  /** How far the invocation has got among the calls that no deploy has added. */
  private int lastOriginalOrder;

  private boolean passedOriginalWait;
  private boolean skippedLast;
  private boolean gaveNull;
  private boolean capturedNull;
  private boolean passedUndoneWork;
  private boolean nextCallIsBehindUndone;
  private boolean executedStep;
  private @Nullable String lastCall;
  private @Nullable String neededStep;
  private int neededAfter;

  /** The debts that may lie behind that step. */
  private List<Debt> neededFor = List.of();

  /**
   * What an invocation that only looks for compensations is told.
   *
   * @param stepToExecute a step that the last search could not do without
   * @param failed the calls and children whose failure would end the handler again
   */
  record Search(@Nullable String stepToExecute, Set<Culprit> failed) {
    static final Search FIRST = new Search(/* stepToExecute= */ null, Set.of());
  }

  Compensations(
      CallMatcher matcher,
      Invocation invocation,
      Debts debts,
      JournalWriter writer,
      @Nullable Search search) {
    this.matcher = matcher;
    this.invocation = invocation;
    this.debts = debts;
    this.writer = writer;
    this.search = search;
    if (!debts.isEmpty()) {
      debts.forEachDue(debt -> unreached.put(debt.number(), debt));
    }
  }

  /** Is told of each value that the handler gets from the store. */
  void onStored(@Nullable Object value) {
    if (search != null && !unreached.isEmpty()) {
      captures.onStored(value);
    }
  }

  void register(StepSpec<?> undo) {
    String name = undo.name();
    Task<?> task =
        new Task<>(
            undo, StepRecord.Kind.COMPENSATION, matcher.visit(undo, StepRecord.Kind.COMPENSATION));
    Debt debt = debts.get(name);
    // A new compensation behind a call that was skipped is for work that was never done.
    if (debt == null && skippedLast) {
      return;
    }
    if (gaveNull && captures.mayHoldNull(undo.body())) {
      capturedNull |= debt != null && debts.isDue(name);
      return;
    }
    if (search != null && debt != null && hasRun(task)) {
      noteUndone(debt);
    }
    if (debt == null || debt.after() == Debt.UNKNOWN) {
      debt =
          new Debt(
              debt == null ? debts.nextNumber() : debt.number(),
              matcher.lastOrder(),
              /* before= */ null);
      writer.stage(name, debt);
      newest.add(name);
    }
    unreached.remove(debt.number());
    task.purpose = Purpose.UNDO;
    task.registeredAfter = debt.after();
    registered.add(task);
  }

  private boolean hasRun(Task<?> undo) {
    return !debts.isDue(undo.name())
        || (undo.record != null && !undo.record.isUnreachedCompensation());
  }

  /**
   * A compensation may be for the step that followed it or, if a deploy added it or no call had
   * followed it, for any added step behind it. Nothing would undo that step's work if it were
   * executed now.
   */
  private void noteUndone(Debt debt) {
    passedUndoneWork |= !unreached.headMap(debt.number()).isEmpty();
    if (debt.before() != null) {
      behindUndone.add(debt.before());
    } else {
      nextCallIsBehindUndone = true;
    }
  }

  /**
   * Decides whether a step that the handler has reached is skipped, and what it is executed for.
   */
  void onStep(Task<?> task) {
    boolean hasResult = task.step.type() != Void.class;
    passedUndoneWork |=
        task.needsAttempt() && (nextCallIsBehindUndone || behindUndone.contains(task.name()));
    boolean couldExecute = !gaveNull && !passedUndoneWork && task.needsAttempt();
    task.aheadOfDebts = onCall(task.name(), task.record);
    if (search != null && couldExecute && task.name().equals(search.stepToExecute())) {
      task.purpose = Purpose.UNDO;
      executedStep = true;
      skippedLast = false;
      return;
    }
    task.skipped = skips(task.name(), task.record, hasResult);
    if (task.skipped && hasResult && couldExecute && task.aheadOfDebts) {
      neededStep = task.name();
      neededAfter = lastOriginalOrder;
      neededFor = debtsAhead();
    }
  }

  /**
   * Leaves out one that has begun and whose place may be just ahead, since it may be for this very
   * step.
   */
  private List<Debt> debtsAhead() {
    Set<Debt> begun = debts.undone().keySet().stream().map(debts::get).collect(Collectors.toSet());
    return unreached.values().stream()
        .filter(debt -> !isPast(debt))
        .filter(
            debt ->
                lastOriginalOrder < debt.after() || debt.before() != null || !begun.contains(debt))
        .toList();
  }

  /** Notes a call that the handler has reached. Returns whether a deploy put it ahead of a debt. */
  boolean onCall(String name, @Nullable CallRecord record) {
    for (String compensation : newest) {
      Debt debt = requireNonNull(debts.get(compensation));
      writer.stage(compensation, new Debt(debt.number(), debt.after(), name));
    }
    newest.clear();
    nextCallIsBehindUndone = false;
    lastCall = name;

    boolean isAdded = isAdded(record);
    if (search != null && !unreached.isEmpty() && (isAdded || mayBeAhead(lastUnreached()))) {
      onTheWay.add(name);
    }
    if (isAdded) {
      added.add(name);
    } else if (record != null) {
      lastOriginalOrder = Math.max(lastOriginalOrder, record.order);
      passedOriginalWait |= !record.isSettled();
    }
    return isAdded;
  }

  private boolean isAdded(@Nullable CallRecord record) {
    if (record != null && record.aheadOfDebts) {
      return true;
    }
    if (unreached.isEmpty() || isPast(lastUnreached())) {
      return false;
    }
    // New code may have begun the call before old code, which does not make it, registered the
    // debt.
    boolean isUnfinished =
        record != null
            && (!record.isSettled()
                || (search != null && record.status == StepRecord.Status.FAILED));
    return record == null || (isUnfinished && record.order <= lastUnreached().after());
  }

  /** The order of calls can mislead when two versions of the code have taken turns. */
  private boolean mayBeAhead(Debt debt) {
    return !isPast(debt) || (debt.before() != null && !matcher.hasVisited(debt.before()));
  }

  private Debt lastUnreached() {
    return unreached.lastEntry().getValue();
  }

  /** Returns whether the handler is beyond the place where it once registered a compensation. */
  private boolean isPast(Debt debt) {
    return debt.after() == Debt.UNKNOWN
        ? passedOriginalWait
        : lastOriginalOrder > debt.after() || matcher.hasVisited(debt.before());
  }

  /** Returns whether a call that was just passed to {@link #onCall} is to be skipped. */
  boolean skips(String name, @Nullable CallRecord record, boolean hasResult) {
    boolean skips = search != null && standsInTheWay(search, name, record, hasResult);
    skippedLast = skips || (skippedLast && record == null);
    gaveNull |= skips && hasResult;
    return skips;
  }

  private boolean standsInTheWay(
      Search search, String name, @Nullable CallRecord record, boolean hasResult) {
    if (unreached.isEmpty()) {
      // A worker may have been lost between a step and storing the compensation that follows it.
      return record == null && !hasResult && invocation.isReplaying();
    }
    return record == null || !record.isSettled() || search.failed().contains(Culprit.call(name));
  }

  /** Returns whether an await of children that have not ended, or never began, is to be skipped. */
  boolean skipsAwait(boolean hasResult) {
    boolean skips = search != null && !unreached.isEmpty();
    skippedLast |= skips;
    gaveNull |= skips && hasResult;
    return skips;
  }

  /**
   * Returns whether an await is to be skipped because its children's failure ended the last search.
   */
  boolean skipsFailedAwait(List<Culprit> failed) {
    return search != null
        && search.failed().containsAll(failed)
        && skipsAwait(/* hasResult= */ true);
  }

  /** Returns whether the handler was given null for a result, which may be why it threw. */
  boolean gaveNull() {
    return gaveNull;
  }

  /**
   * Returns whether the handler ended with the failure of calls that a deploy put ahead of a debt.
   */
  boolean failedInAddedCall(Exit exit) {
    List<Culprit> culprits = culpritsOf(exit);
    return !culprits.isEmpty()
        && culprits.stream().allMatch(culprit -> added.contains(culprit.name()));
  }

  private static List<Culprit> culpritsOf(Exit exit) {
    return exit instanceof Exit.Failed failed ? failed.verdict().culprits() : List.of();
  }

  /** Works out what another search could do better, and returns how this invocation stands. */
  RunEvent.Compensations conclude(Exit exit) {
    if (search == null) {
      return unreached.isEmpty() && !matcher.hasMissedTheLatestCall()
          ? RunEvent.Compensations.REACHED
          : RunEvent.Compensations.WORTH_SEARCHING;
    }
    if (unreached.isEmpty()) {
      return RunEvent.Compensations.REACHED;
    }
    if (exit instanceof Exit.Waiting) {
      return RunEvent.Compensations.SEARCH_WAITS;
    }
    List<Culprit> culprits = culpritsOf(exit);
    if (!search.failed().containsAll(culprits)
        && culprits.stream().anyMatch(culprit -> onTheWay.contains(culprit.name()))) {
      newlyFailed = culprits;
    }
    if (!newlyFailed.isEmpty() || !lackedAResult(exit) || mayBeRenamed()) {
      neededStep = null;
    }
    // A step that was asked for and never reached would be asked for again without end.
    boolean progressed = search.stepToExecute() == null || executedStep;
    return !newlyFailed.isEmpty() || (neededStep != null && progressed)
        ? RunEvent.Compensations.WORTH_SEARCHING
        : RunEvent.Compensations.OUT_OF_REACH;
  }

  /**
   * A handler that coped with null all the way no longer has the compensation, and executing its
   * steps would only take the run forward.
   */
  private boolean lackedAResult(Exit exit) {
    if (neededFor.stream().noneMatch(debt -> unreached.containsKey(debt.number()))) {
      return false;
    }
    if (exit instanceof Exit.Stopped) {
      boolean returnedEarly =
          Objects.equals(lastCall, neededStep) && lastOriginalOrder < lastUnreached().after();
      return capturedNull || returnedEarly;
    }
    return capturedNull || culpritsOf(exit).isEmpty();
  }

  /**
   * A compensation wants a new step's result, and the handler has left out a stored one at its
   * place. If that is the same step under a new name, executing it would charge again and refund
   * only the new charge.
   */
  private boolean mayBeRenamed() {
    return capturedNull && matcher.hasMissedAResultRightAfter(neededAfter);
  }

  /** Returns what the invocation after this one is told. */
  Search nextSearch() {
    Set<Culprit> failed = new HashSet<>(search == null ? Set.of() : search.failed());
    failed.addAll(newlyFailed);
    return new Search(neededStep, failed);
  }

  /** Returns the compensations in the order of registering. */
  List<Task<?>> registered() {
    return registered;
  }
}
