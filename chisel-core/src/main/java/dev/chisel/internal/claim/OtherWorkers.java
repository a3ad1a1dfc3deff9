package dev.chisel.internal.claim;

import dev.chisel.WorkerInfo;
import dev.chisel.internal.journal.ExecutionRecord;
import dev.chisel.internal.journal.Hold;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.lifecycle.Exit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import java.util.function.Supplier;

/**
 * Offers a run that does not fit this worker's code to the rest of the fleet. In a deploy the other
 * half may fit it, so the run comes to harm only once every live worker has tried, or time is up.
 *
 * <p>Workers race for a run that is due, and those nearest to the store could win every time. So
 * one that gets the run again stands aside for a moment, at most once in each round of the store's
 * clock. Such runs fall due as a round begins, so that all workers they do not fit do so together.
 */
public final class OtherWorkers {
  private static final long LONGEST_OFFER = TimeUnit.MINUTES.toMillis(10);
  private static final long SHORTEST_PAUSE = 200;
  private static final long LONGEST_PAUSE = 5000;
  private static final long ROUND = 1000;
  private static final String ONLY_A_SIGNAL = " signal";

  private final Supplier<List<WorkerInfo>> liveWorkers;
  private final String workerId;
  private final ClaimedRun run;
  private final Journal journal;
  private final LongPredicate standAside;

  /** Takes what has this worker stand aside in a round, and says whether it does. */
  public OtherWorkers(
      Supplier<List<WorkerInfo>> liveWorkers,
      String workerId,
      ClaimedRun run,
      Journal journal,
      LongPredicate standAside) {
    this.standAside = standAside;
    this.liveWorkers = liveWorkers;
    this.workerId = workerId;
    this.run = run;
    this.journal = journal;
  }

  /** Returns how to wait for another worker, or empty if there is none left to try. */
  public Optional<Exit.Waiting> offer(long now) {
    return offer(now, /* mark= */ "");
  }

  /**
   * Is {@link #offer} for a signal that cannot be read. This worker fits the run otherwise, so one
   * that does not must still leave the run to it.
   */
  public Optional<Exit.Waiting> offerForSignal(long now) {
    return offer(now, ONLY_A_SIGNAL);
  }

  private Optional<Exit.Waiting> offer(long now, String mark) {
    ExecutionRecord record = journal.execution();
    boolean anotherMayFit =
        liveWorkers.get().stream()
            .filter(
                worker ->
                    worker.workflows().getOrDefault(run.workflow().id(), 0) >= run.head().version())
            .anyMatch(
                worker ->
                    !worker.id().equals(workerId)
                        && !record.offeredBy().contains(worker.id())
                        && !record.offeredBy().contains(worker.id() + mark));
    boolean hasItAgain = record.offeredBy().contains(workerId + mark);
    long waited = anotherMayFit ? now - record.offerBy(workerId + mark, now) : LONGEST_OFFER;
    if (waited >= LONGEST_OFFER) {
      record.stopOffering();
      return Optional.empty();
    }
    long dueAt = now + Math.max(SHORTEST_PAUSE, Math.min(LONGEST_PAUSE, waited / 20));
    if (hasItAgain) {
      dueAt = standAside.test(now / ROUND) ? now : (dueAt / ROUND + 1) * ROUND;
    }
    return Optional.of(Exit.Waiting.held(Hold.OTHER_WORKER, dueAt));
  }
}
