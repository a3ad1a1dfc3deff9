package dev.chisel.internal.memory;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.RunCommands;
import java.util.HashMap;
import java.util.Map;

/** Short-lived copies of endings, for callers who were waiting when retention removed the run. */
final class KeptEndings {
  private final Map<String, Ending> byRun = new HashMap<>();
  private final Agenda<String> spent = Agenda.ofText();

  void keep(RunState run, Ending ending, long now) {
    long until =
        run.endWatched
            ? Agenda.after(now, RunCommands.ENDING_KEPT)
            : run.createdAt + RunCommands.TIME_TO_ASK;
    if (until > now) {
      byRun.put(nameOf(run.id, run.sequence), ending);
      spent.put(nameOf(run.id, run.sequence), until);
    }
  }

  /** Returns the ending of a missing run if none is kept. */
  Ending find(String runId, long sequence, long now) {
    String name = nameOf(runId, sequence);
    Ending kept = byRun.get(name);
    return kept == null || spent.isDue(name, now) ? Ending.by(Ending.Cause.MISSING) : kept;
  }

  void removeSpent(long now) {
    for (String name : spent.due(now, Integer.MAX_VALUE)) {
      spent.remove(name);
      byRun.remove(name);
    }
  }

  /** A later run with the same own id must not replace it. */
  private static String nameOf(String runId, long sequence) {
    return runId + ':' + sequence;
  }
}
