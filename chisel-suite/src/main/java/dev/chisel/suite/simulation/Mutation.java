package dev.chisel.suite.simulation;

import static dev.chisel.suite.simulation.loader.Patch.in;

import dev.chisel.suite.simulation.loader.Patch;
import java.util.List;

/** An old fault, put back by taking its fix out of the engine's classes as they are loaded. */
public enum Mutation {
  FENCING_REMOVED(3, "OneOwner", in("memory.MemoryWork", "owned").assumeTrue("equals")),
  REFUND_OVERTAKES_CHARGE(
      11, "UndoingWaitsForBodies", in("execution.Undoing", "awaitBodies").doNothing()),
  PARENT_UNDONE_BEFORE_CHILDREN(
      2, "UndoingWaitsForChildren", in("execution.Undoing", "awaitChildren").doNothing()),
  STALE_COPY_USED(2, "StepsRunOnce", in("journal.JournalCopy", "read").assumeTrue("catchUp")),
  DEBT_NOT_STORED(1, "DebtsAreStored", in("claim.JournalWriter", "storeDebts").doNothing()),
  DEBT_LOST_TO_AN_ADDED_CALL(
      62, "DebtsArePaidOrOwed", in("replay.Compensations", "standsInTheWay").doNothing()),
  OWING_RUN_REMOVED(
      9,
      "DebtsArePaidOrOwed: a run was removed",
      in("execution.Release", "finish").callInstead("finishOwing", "finish")),
  UNDONE_TWICE_OVER_RERUNS(
      57, "EffectsAreUndoneOnce", in("client.OwedCompensations", "propose").assumeTrue("equals")),
  RETRY_AFTER_CLEAN_UP(
      165, "RetriesRedoNoCleanedWork", in("client.RunControl", "retry").skipCall("cleanUp")),
  OLD_WORKER_FAILS_A_RUN(
      99, "FittingWorkersGetTheRun", in("claim.OtherWorkers", "offer").skipCall("anyMatch")),
  PENDING_TRIGGER_DROPPED(
      4, "TriggersMakeOneRun", in("client.Submitter", "awaitPending").doNothing()),
  UNTAKEN_SIGNAL_VANISHES(
      3, "SignalsAreKept", in("view.EngineLogLines", "addUntakenSignals").doNothing()),
  ANOTHER_RUNS_RESULT(
      13, "CallersGetTheirResults", in("client.Handles", "of").skipCall("sequence")),
  POISON_FAILS_NEIGHBOURS(
      468, "FailuresHaveACause", in("execution.Suspects", "admit").assumeTrue("compareAndSet")),
  BAD_SIGNAL_FAILS_THE_RUN(
      4, "FailuresHaveACause", in("replay.Inbox", "passOver").throwLastArgument()),
  STEP_SEES_ANOTHERS_CONTEXT(1, "CodeStaysApart", in("runtime.ThreadContext", "close").doNothing()),
  CALLBACK_ON_THE_STORES_THREAD(
      1, "CodeStaysApart", in("runtime.Threads", "runCallback").runLastArgument()),
  WRAPPED_FATAL_RETRIED(
      4,
      "WrappersAreSeenThrough: a FatalException",
      in("definition.Wrappers", "isWrapper").doNothing());

  private final long likelySeed;
  private final String symptom;

  @SuppressWarnings("ImmutableEnumChecker") // neither the list nor a patch changes
  private final List<Patch> patches;

  /** Takes a seed that has shown the fault, and how the violation that shows it begins. */
  Mutation(long likelySeed, String symptom, Patch... patches) {
    this.likelySeed = likelySeed;
    this.symptom = symptom;
    this.patches = List.of(patches);
  }

  /** It only saves time. A change to the engine may make the seed miss the fault. */
  long likelySeed() {
    return likelySeed;
  }

  List<Patch> patches() {
    return patches;
  }

  /** Returns whether a seed failed in the way that this fault makes it. */
  public boolean showsIn(Report report) {
    return report.violations().stream().anyMatch(violation -> violation.startsWith(symptom));
  }
}
