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
   * is the one expected. That is what makes one run for each tick however many engines try.
   */
  CompletableFuture<Saved> save(String scope, Change change);

  CompletableFuture<Boolean> remove(String scope, String scheduleId);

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
   */
  record Change(
      String id,
      long expectedRevision,
      long nextAt,
      byte[] spec,
      List<NewRun> runs,
      boolean skipIfActive) {}

  /** Whether the revision matched in a workflow that is defined, and what was triggered. */
  record Saved(boolean applied, List<Triggered> triggered) {}

  /** A schedule if it exists, and the time. */
  record Lookup(@Nullable StoredSchedule schedule, long now) {}
}
