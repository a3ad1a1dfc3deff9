package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;

import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.WorkflowConfig.Keep;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** The runs of one final status in the order they ended, and which of them retention removes. */
final class EndedRuns {
  private final Agenda<RunState> byEnd = Agenda.ofRuns();
  private final Set<RunState> owing = new HashSet<>();
  private final Supplier<Keep> keep;

  EndedRuns(Supplier<Keep> keep) {
    this.keep = keep;
  }

  void add(RunState run, long now) {
    byEnd.put(run, now);
  }

  /** Keeps a run from retention. */
  void addOwing(RunState run) {
    owing.add(run);
  }

  boolean owes(RunState run) {
    return owing.contains(run);
  }

  int countOwing() {
    return owing.size();
  }

  /** Returns whether a run may be removed before a caller who waits for it has asked. */
  boolean isShort() {
    return keep.get().maxAge() < RunCommands.ENDING_KEPT
        || keep.get().maxCount() < RunCommands.SHORT_RETENTION_COUNT;
  }

  void remove(RunState run) {
    owing.remove(run);
    byEnd.remove(run);
  }

  List<RunState> pastCount(int limit) {
    return byEnd.due(NEVER, Math.min(limit, byEnd.size() - keep.get().maxCount()));
  }

  List<RunState> pastAge(long now, int limit) {
    return byEnd.due(now - keep.get().maxAge(), limit);
  }

  long nextDueAt() {
    if (byEnd.size() == 0) {
      return NEVER;
    }
    boolean tooMany = byEnd.size() > keep.get().maxCount();
    return Agenda.after(byEnd.firstTime(), tooMany ? 0 : keep.get().maxAge());
  }

  int size() {
    return byEnd.size() + owing.size();
  }
}
