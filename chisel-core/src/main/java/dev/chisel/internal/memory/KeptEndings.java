package dev.chisel.internal.memory;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.RunCommands;
import java.util.HashMap;
import java.util.Map;

/** Short-lived copies of endings, for callers who were waiting when retention removed the run. */
final class KeptEndings {
  private final Map<String, Kept> byRunId = new HashMap<>();
  private final Agenda<String> spent = Agenda.ofText();

  void keep(RunState run, Ending ending, long now) {
    long until =
        run.endWatched
            ? Agenda.after(now, RunCommands.ENDING_KEPT)
            : run.createdAt + RunCommands.TIME_TO_ASK;
    if (until > now) {
      byRunId.put(run.id, new Kept(run.sequence, ending));
      spent.put(run.id, until);
    }
  }

  /** Returns the ending of a missing run if none is kept. */
  Ending find(String runId, long sequence, long now) {
    Kept kept = byRunId.get(runId);
    return kept == null || kept.sequence != sequence || spent.isDue(runId, now)
        ? Ending.by(Ending.Cause.MISSING)
        : kept.ending;
  }

  void removeSpent(long now) {
    for (String runId : spent.due(now, Integer.MAX_VALUE)) {
      spent.remove(runId);
      byRunId.remove(runId);
    }
  }

  private record Kept(long sequence, Ending ending) {}
}
