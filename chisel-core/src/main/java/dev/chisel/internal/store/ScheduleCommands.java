package dev.chisel.internal.store;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Keeps schedules; the engine works out their ticks. Every operation fails in bounded time. A
 * schedule's id is users' text.
 */
public interface ScheduleCommands {
  /**
   * Creates or replaces a schedule, and triggers its runs in the same transition, if its revision
   * is the one expected. That is what makes one run for each tick however many engines try. It
   * saves nothing if its runs would be MISROUTED.
   */
  CompletableFuture<Saved> save(String scope, Change change);

  /** Removes a schedule and its backup. Returns whether the schedule existed. */
  CompletableFuture<Boolean> remove(String scope, String scheduleId);

  /** Removes a schedule if it exists, and keeps it as its backup. */
  CompletableFuture<Void> retire(String scope, String scheduleId);

  /** Returns the workflow's backups, in any order. They are never due, and are meant to be few. */
  CompletableFuture<List<StoredSchedule>> backups(String scope);

  /** Removes a backup, unless its schedule exists. */
  CompletableFuture<Void> dropBackup(String scope, String scheduleId);

  CompletableFuture<Lookup> get(String scope, String scheduleId);

  /** Lists schedules in the order of their ids' UTF-8 bytes, after an id if one is given. */
  CompletableFuture<List<StoredSchedule>> list(String scope, @Nullable String afterId, int limit);

  /**
   * A schedule.
   *
   * @param revision positive, new with each save, and never used again in the workflow
   * @param nextAt when it is due; NEVER while it is paused
   * @param lastRunId the last run that stood for one of its triggers
   */
  record StoredSchedule(
      String id, long revision, long nextAt, byte[] spec, @Nullable String lastRunId) {}

  /**
   * A schedule's next state.
   *
   * @param expectedRevision 0 if it must not exist
   * @param runs at most 100, triggered as by {@link RunCommands#trigger}
   * @param skipIfActive triggers none if the last run exists and has not ended
   * @param backsUp whether the saved schedule is also kept as its backup
   */
  record Change(
      String id,
      long expectedRevision,
      long nextAt,
      byte[] spec,
      List<NewRun> runs,
      boolean skipIfActive,
      boolean backsUp) {

    /** Makes a change that leaves any backup as it is. */
    public Change(
        String id,
        long expectedRevision,
        long nextAt,
        byte[] spec,
        List<NewRun> runs,
        boolean skipIfActive) {
      this(id, expectedRevision, nextAt, spec, runs, skipIfActive, /* backsUp= */ false);
    }

    public Change backedUp() {
      return new Change(
          id, expectedRevision, nextAt, spec, runs, skipIfActive, /* backsUp= */ true);
    }
  }

  /** Whether the revision matched in a workflow that is defined, and what was triggered. */
  record Saved(boolean applied, List<Triggered> triggered) {}

  /** A schedule if it exists, and the time. */
  record Lookup(@Nullable StoredSchedule schedule, long now) {}
}
