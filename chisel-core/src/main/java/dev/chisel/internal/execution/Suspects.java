package dev.chisel.internal.execution;

import dev.chisel.ChiselException;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.journal.ExecutionRecord;
import dev.chisel.internal.journal.Hold;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.text.Words;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Finds the run that kills its workers. When a JVM dies, every run on it has lost a worker, and
 * nothing says which was to blame. So runs that have lost several in a row are suspects, an engine
 * executes one suspect at a time, and only a loss while apart takes a run nearer to the limit.
 */
final class Suspects {
  /** Past the limit, a run gets this many more workers to undo it, and then ends as it is. */
  private static final int LOSSES_WHILE_UNDOING = 2;

  private static final long PAUSE_MILLIS = 250;

  private final int limit;
  private final int suspectFrom;
  private final AtomicReference<@Nullable ClaimedRun> executing = new AtomicReference<>();

  Suspects(int limit) {
    this.limit = limit;
    this.suspectFrom = Math.max(1, Math.min(limit - 1, Math.max(2, limit - 2)));
  }

  /**
   * Says how a run that has been loaded goes on.
   *
   * @param newLosses the workers that it has lost since the journal's count was stored
   */
  RunEvent admit(Claim claim, int newLosses) {
    ExecutionRecord record = claim.journal().execution();
    int total = record.lostWorkers() + newLosses;
    int losses =
        record.ranApart() ? total : Math.max(record.lostWorkers(), Math.min(suspectFrom, total));
    record.hasLost(losses);
    Verdict verdict = record.verdict();
    if (losses < suspectFrom) {
      return new RunEvent.Loaded(verdict);
    }
    if (verdict == null && losses >= limit) {
      verdict = Verdict.failed(failure(claim.run(), losses));
    }
    if (verdict != null && losses - limit >= LOSSES_WHILE_UNDOING) {
      return new RunEvent.BeyondUndoing(verdict);
    }
    if (!executing.compareAndSet(null, claim.run())) {
      record.waitsToRunApart(losses);
      return new RunEvent.Left(Exit.Waiting.held(Hold.APART, claim.store().now() + PAUSE_MILLIS));
    }
    record.runsApart(losses);
    claim.writer().storeLosses();
    return new RunEvent.Loaded(verdict);
  }

  /** A run that has made a checkpoint, or has left the worker, lets the next suspect in. */
  void release(ClaimedRun run) {
    if (executing.get() == run) {
      executing.compareAndSet(run, null);
    }
  }

  private static StoredFailure failure(ClaimedRun run, int losses) {
    return StoredFailure.of(
        ChiselException.class,
        "The %s lost %s in a row without a checkpoint, and may be what ends them. Look for a step that exits the JVM or exhausts its memory, then retry the run."
            .formatted(run, Words.count(losses, "worker")));
  }
}
