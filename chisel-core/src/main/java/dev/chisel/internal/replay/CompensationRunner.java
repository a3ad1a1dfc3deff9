package dev.chisel.internal.replay;

import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.RunEvent;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs the compensations that an invocation registered, last first, on the thread that creates
 * this.
 */
public final class CompensationRunner implements Watched {
  private final Journal journal;
  private final Invocation invocation;
  private final StepRunner runner;
  private final List<Task<?>> registered;

  /** Settles whether this run is the one to undo a piece of work that reruns may share. */
  public interface SharedWork {
    /** Returns the run that did the work, or empty if another run undoes it. */
    Optional<String> takeOn(String compensation, int registeredAfter);
  }

  /**
   * Takes the attempts of the handler's invocation, whose context the compensations have captured.
   */
  CompensationRunner(
      Claim claim,
      Environment environment,
      Successor successor,
      RunningAttempts attempts,
      List<Task<?>> registered) {
    this.journal = claim.journal();
    this.registered = registered;
    invocation = new Invocation(claim, environment.harness().longestPause());
    runner =
        new StepRunner(
            claim,
            invocation,
            attempts,
            environment,
            lastActs -> successor.takeOver(() -> new RunEvent.Left(lastActs.get())));
  }

  /** Returns null if another thread has taken the run over. */
  public @Nullable RunEvent run(SharedWork sharedWork) {
    Exit exit =
        invocation.execute(
            () -> {
              for (int i = registered.size() - 1; i >= 0; i--) {
                runIfDue(registered.get(i), sharedWork);
              }
              return new Exit.Returned(new byte[0]);
            });
    if (exit == null) {
      return null;
    }
    return exit instanceof Exit.Returned ? RunEvent.Done.COMPENSATED : new RunEvent.Left(exit);
  }

  private void runIfDue(Task<?> task, SharedWork sharedWork) {
    if (!journal.debts().isDue(task.name())) {
      return;
    }
    invocation.begin(Purpose.UNDO);
    task.keyedByRunId = sharedWork.takeOn(task.name(), task.registeredAfter).orElse(null);
    if (task.keyedByRunId != null) {
      CallRecord record = journal.call(task.name());
      task.record = record == null || record.isUnreachedCompensation() ? null : record;
      runner.settle(task);
    }
  }

  @Override
  public void watch(long nanos) {
    runner.attempts.watch(nanos);
  }

  @Override
  public void letGo() {
    runner.attempts.letGo();
  }
}
