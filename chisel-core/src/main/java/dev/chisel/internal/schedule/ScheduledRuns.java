package dev.chisel.internal.schedule;

import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import java.util.List;
import java.util.OptionalLong;

/** Finds out what has become of the runs that schedules started. */
final class ScheduledRuns {
  private static final int MOST_EXAMINED = 1000;
  private static final long SEQUENCES_IN_A_MILLISECOND = 1000;
  private static final long LAST_SEQUENCE = (1L << 53) - 1;

  private final RunReads reads;

  ScheduledRuns(RunReads reads) {
    this.reads = reads;
  }

  /** Returns the ids from the first run that has not ended, so each ended one is read only once. */
  List<String> fromFirstUnfinished(List<String> runIds) {
    for (int i = 0; i < runIds.size(); i++) {
      if (Futures.join(reads.run(runIds.get(i))).filter(run -> run.ending() == null).isPresent()) {
        return List.copyOf(runIds.subList(i, runIds.size()));
      }
    }
    return List.of();
  }

  /**
   * Returns when a schedule last started a run, if it has since a time. Where there are too many
   * runs to tell, it may have started the oldest that was examined, and that one's time is given.
   */
  OptionalLong lastStart(String scope, String scheduleId, long since) {
    RunReads.Filter newestFirst =
        new RunReads.Filter(
            scope,
            null,
            null,
            null,
            null,
            /* owing= */ false,
            since * SEQUENCES_IN_A_MILLISECOND,
            LAST_SEQUENCE,
            /* newestFirst= */ true,
            MOST_EXAMINED);
    RunReads.Listing listing = Futures.join(reads.list(newestFirst));
    List<RunHead> runs = listing.runs();
    for (RunHead run : runs) {
      if (run.createdAt() >= since && wasStartedBy(scheduleId, run)) {
        return OptionalLong.of(run.createdAt());
      }
    }
    return listing.continueAfter() == null
        ? OptionalLong.empty()
        : OptionalLong.of(Math.max(since, listing.continueAfter() / SEQUENCES_IN_A_MILLISECOND));
  }

  private boolean wasStartedBy(String scheduleId, RunHead run) {
    return Futures.join(reads.run(run.id()))
        .flatMap(stored -> Documents.ifReadable(() -> RunHeader.read(stored.content().header())))
        .filter(header -> scheduleId.equals(header.scheduleId()))
        .isPresent();
  }
}
