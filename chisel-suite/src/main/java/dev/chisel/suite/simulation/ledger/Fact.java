package dev.chisel.suite.simulation.ledger;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.WaitingFor;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.code.Flaw;
import dev.chisel.suite.simulation.code.Program;
import dev.chisel.suite.simulation.time.Jvm;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** One line of the ledger. */
public sealed interface Fact {
  Moment at();

  /** A fact about one run. */
  sealed interface OfRun extends Fact {
    RunStory run();
  }

  /** A fact that a handler or a body wrote. */
  sealed interface OfCode extends OfRun {
    Invoked invocation();

    @Override
    default RunStory run() {
      return invocation().run();
    }
  }

  // What the store did, as seen on the way to it.

  record Created(Moment at, RunStory run) implements OfRun {}

  record Claimed(Moment at, RunStory run, Jvm worker, String token) implements OfRun {}

  /** The store accepted a worker's write. */
  record Wrote(Moment at, RunStory run, String token, String operation, boolean hasVerdict)
      implements OfRun {}

  record Checkpointed(
      Moment at,
      RunStory run,
      String name,
      StepRecord.Kind kind,
      StepRecord.Status status,
      int attempts,
      @Nullable String value)
      implements OfRun {}

  record DebtStored(Moment at, RunStory run, String name) implements OfRun {}

  record CancelAccepted(Moment at, RunStory run) implements OfRun {}

  record SignalStored(Moment at, RunStory run, String signal, String value) implements OfRun {}

  /** A run that had ended was queued again, to go forward or to pay what it owes. */
  record Revived(Moment at, RunStory run, boolean forward) implements OfRun {}

  record WrittenOff(Moment at, RunStory run, String name) implements OfRun {
    /** Returns whether the run had been queued again by the time that this was stored. */
    public boolean metARetry() {
      return run.lastBefore(at, Revived.class)
          .filter(retry -> !run.has(Ended.class, end -> end.at().isBetween(retry.at(), at)))
          .isPresent();
    }
  }

  record Deleted(Moment at, RunStory run) implements OfRun {}

  /** A worker sent a workflow's options, with this retention. */
  record RetentionSent(Moment at, long millis) implements Fact {}

  /** The notification of a run's end reached a process. */
  record Announced(Moment at, RunStory run, Jvm listener) implements OfRun {}

  /**
   * A run ended, and this is what the API showed at that instant.
   *
   * @param outcome its result, or its failure
   * @param listedAsOwing whether the query for runs that owe compensations found it
   */
  record Ended(
      Moment at,
      RunStory run,
      RunStatus status,
      String outcome,
      List<String> owed,
      boolean listedAsOwing,
      List<String> log)
      implements OfRun {}

  // What the application's code did.

  record Invoked(Moment at, RunStory run, Jvm worker, Build build, int attempt, Claimed claim)
      implements OfRun {
    public Program program() {
      return build.programs().get(run.level());
    }

    /** Returns whether this build's handler has a compensation. */
    public boolean registers(String name) {
      return program().hasCompensation(name) && !build.flaw().is(Flaw.Kind.DROPPED, name);
    }
  }

  /** A durable call returned. The value is null for none. */
  record Got(Moment at, Invoked invocation, String name, @Nullable String value)
      implements OfCode {}

  /** A durable call returned though it has no checkpoint, as on the way to a run's debts. */
  record Skipped(Moment at, Invoked invocation, String name) implements OfCode {}

  /** A durable call threw. */
  record Caught(Moment at, Invoked invocation, String name, String exception) implements OfCode {}

  /** A sleep or a wait kept its thread for long. */
  record Lingered(Moment at, Invoked invocation, String name, long millis) implements OfCode {}

  record Registered(Moment at, Invoked invocation, String name, String undoes) implements OfCode {}

  /** The handler's own code threw. */
  record Threw(Moment at, Invoked invocation, String why) implements OfCode {}

  record Returned(Moment at, Invoked invocation, String result) implements OfCode {}

  /**
   * A body began.
   *
   * @param undoes for a compensation, the step that it undoes
   * @param captured for a compensation, the results that its lambda holds
   */
  record Began(
      Moment at,
      Invoked invocation,
      String name,
      int attempt,
      String key,
      @Nullable String undoes,
      List<String> captured)
      implements OfCode {
    public boolean isCompensation() {
      return undoes != null;
    }
  }

  record Finished(Moment at, Began body, How how) implements OfCode {
    @Override
    public Invoked invocation() {
      return body.invocation();
    }
  }

  /** How a body ended. */
  enum How {
    TOOK_EFFECT,
    THREW,
    THREW_FATAL,
    INTERRUPTED
  }

  // What callers and operators did, and were told.

  /** A trigger returned a run's id, or failed. */
  record TriggerAnswered(Moment at, String input, @Nullable String runId) implements Fact {}

  record SignalAcknowledged(Moment at, String value) implements Fact {}

  record ResultAwaited(Moment at, RunStory run, Jvm caller) implements OfRun {}

  record ResultReceived(Moment at, RunStory run, ResultAwaited awaited, String answer)
      implements OfRun {}

  /** An operator called the engine. It is for those who read the ledger. */
  record Operated(Moment at, String what, String answer) implements Fact {}

  /** A run that was not executing was asked what it waits for. */
  record Explained(Moment at, RunStory run, RunStatus status, WaitingFor.@Nullable Kind reason)
      implements OfRun {}

  /** A run was found to be gone from the store. */
  record Removed(Moment at, RunStory run) implements OfRun {}

  /** The stored options were read, once the workers of one build had been alone for a while. */
  record Converged(Moment at, Build build, String what, String declared, String stored)
      implements Fact {}

  /**
   * With the fix deployed and no body failing, an operator retried or cancelled a run that owed.
   *
   * @param copesWithNull whether the fix also does without the results of skipped calls
   */
  record AskedToPay(Moment at, RunStory run, boolean copesWithNull, List<String> stillOwed)
      implements OfRun {}

  /** What the store held after every retention had passed. */
  record Swept(Moment at, List<String> leftovers) implements Fact {}

  // What happened to the processes.

  record Started(Moment at, Jvm worker, Build build) implements Fact {}

  record Closing(Moment at, Jvm jvm) implements Fact {}

  record Died(Moment at, Jvm jvm, Cause cause) implements Fact {}

  /** Why a process is gone. */
  enum Cause {
    CRASH,
    POISON,
    EXIT
  }

  /** A process is frozen, or cut off from the store, until a time. */
  record Stalled(Moment at, Jvm jvm, boolean frozen, long until) implements Fact {}

  record Logged(Moment at, Level level, String message) implements Fact {}

  /** Application code found something of another step, or itself on one of the engine's threads. */
  record Trespass(Moment at, String what) implements Fact {}
}
