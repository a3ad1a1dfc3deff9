package dev.chisel.internal.replay;

import dev.chisel.FatalException;
import dev.chisel.RunStatus;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.text.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a retry from doing work whose step in {@code finally} has already run.
 *
 * <p>{@link Blame} finds such a step when a failed call came before it. When the handler's own code
 * threw, nothing shows which calls came after the throw. So the retry leaves the handler once, at
 * its first new call: whatever the handler calls on its way out is in a {@code finally} around that
 * call.
 */
final class CleanUpProbe {
  private final ClaimedRun run;
  private final Invocation invocation;
  private final Journal journal;

  private @Nullable String work;
  private @Nullable String cleanUp;

  CleanUpProbe(ClaimedRun run, Invocation invocation, Journal journal) {
    this.run = run;
    this.invocation = invocation;
    this.journal = journal;
  }

  /** Is told of a call that has no record, in an invocation that goes forward. */
  void onNewCall(String name, boolean hasMissedCalls) {
    if (journal.execution().unexplainedFailure() == null) {
      return;
    }
    if (hasMissedCalls) {
      work = name;
      throw invocation.leave(Exit.STOPPED);
    }
    journal.execution().mayGoOn();
  }

  /** Is told of a call that the handler makes when the invocation is already over. */
  void onCallWhileLeaving(String name) {
    if (work != null && cleanUp == null && !invocation.isAbandoned()) {
      CallRecord call = journal.call(name);
      cleanUp = call != null && call.hasHadEffect() ? name : null;
    }
  }

  /** Returns the invocation's exit, or a failure if the probe has found a clean-up. */
  Exit conclude(Exit exit) {
    if (work == null) {
      return exit;
    }
    StoredFailure earlier = journal.execution().unexplainedFailure();
    if (cleanUp == null) {
      journal.execution().mayGoOn();
      return exit;
    }
    // No other worker's code would do better, so this does not count as a failure in replay.
    invocation.replayIsOver();
    String message =
        "The retry of %s cannot go on to %s, because its clean-up %s has already run. Use rerun. The run had failed with %s"
            .formatted(run, Words.quote(work), Words.quote(cleanUp), earlier);
    return new Exit.Failed(
        new Verdict(
            RunStatus.FAILED, StoredFailure.of(FatalException.class, message), List.of(), cleanUp));
  }
}
