package dev.chisel.suite.simulation;

import static dev.chisel.suite.simulation.loader.Patch.in;

import dev.chisel.suite.simulation.loader.Patch;
import java.util.List;

/** An old fault, put back by taking its fix out of the engine's classes as they are loaded. */
public enum Mutation {
  FENCING_REMOVED("OneOwner", in("memory.MemoryWork", "owned").assumeTrue("equals")),
  REFUND_OVERTAKES_CHARGE(
      "UndoingWaitsForBodies", in("execution.Undoing", "awaitBodies").doNothing()),
  PARENT_UNDONE_BEFORE_CHILDREN(
      "UndoingWaitsForChildren", in("execution.Undoing", "awaitChildren").doNothing()),
  DEBT_NOT_STORED("DebtsAreStored", in("claim.JournalWriter", "storeDebts").doNothing()),
  DEBT_LOST_TO_AN_ADDED_CALL(
      "DebtsArePaidOrOwed", in("replay.Compensations", "standsInTheWay").doNothing()),
  OWING_RUN_REMOVED(
      "DebtsArePaidOrOwed: a run was removed",
      in("execution.Release", "finish").callInstead("finishOwing", "finish")),
  UNDONE_TWICE_OVER_RERUNS(
      "EffectsAreUndoneOnce", in("client.OwedCompensations", "propose").assumeTrue("equals")),
  RETRY_AFTER_CLEAN_UP(
      "RetriesRedoNoCleanedWork", in("client.RunControl", "retry").skipCall("cleanUp")),
  OLD_WORKER_FAILS_A_RUN(
      "FittingWorkersGetTheRun", in("claim.OtherWorkers", "offer").skipCall("anyMatch")),
  PENDING_TRIGGER_DROPPED("TriggersMakeOneRun", in("client.Submitter", "awaitPending").doNothing()),
  UNTAKEN_SIGNAL_VANISHES(
      "SignalsAreKept", in("view.EngineLogLines", "addUntakenSignals").doNothing()),
  ANOTHER_RUNS_RESULT("CallersGetTheirResults", in("client.Handles", "of").skipCall("sequence")),
  POISON_FAILS_NEIGHBOURS(
      "FailuresHaveACause", in("execution.Suspects", "admit").assumeTrue("compareAndSet")),
  BAD_SIGNAL_FAILS_THE_RUN(
      "FailuresHaveACause", in("replay.Inbox", "passOver").throwLastArgument()),
  STEP_SEES_ANOTHERS_CONTEXT("CodeStaysApart", in("runtime.ThreadContext", "close").doNothing()),
  CALLBACK_ON_THE_STORES_THREAD(
      "CodeStaysApart", in("runtime.Threads", "runCallback").runLastArgument()),
  WRAPPED_FATAL_RETRIED(
      "WrappersAreSeenThrough: a FatalException",
      in("definition.Wrappers", "isWrapper").doNothing());

  private final String symptom;

  @SuppressWarnings("ImmutableEnumChecker") // neither the list nor a patch changes
  private final List<Patch> patches;

  /** Takes how the violation that shows the fault begins. */
  Mutation(String symptom, Patch... patches) {
    this.symptom = symptom;
    this.patches = List.of(patches);
  }

  List<Patch> patches() {
    return patches;
  }

  /** Returns whether a seed failed in the way that this fault makes it. */
  public boolean showsIn(Report report) {
    return report.violations().stream().anyMatch(violation -> violation.startsWith(symptom));
  }
}
