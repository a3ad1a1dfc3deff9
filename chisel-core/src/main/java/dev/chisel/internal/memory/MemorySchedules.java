package dev.chisel.internal.memory;

import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.Triggered;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The operations on schedules. */
final class MemorySchedules implements ScheduleCommands {

  private final MemorySession session;

  MemorySchedules(MemorySession session) {
    this.session = session;
  }

  @Override
  public CompletableFuture<Saved> save(String scope, Change change) {
    return session.onWorkflow("saveSchedule", scope, at -> save(at, change));
  }

  private static Saved save(Transition at, Change change) {
    StoredSchedule before = at.shard.schedules.find(change.id());
    long revision = before == null ? 0 : before.revision();
    if (!at.shard.isDefined()
        || revision != change.expectedRevision()
        || change.runs().stream().anyMatch(at.shard::isMisrouted)) {
      return new Saved(false, List.of());
    }
    String lastRunId = before == null ? null : before.lastRunId();
    RunState last = lastRunId == null ? null : at.shard.runs.find(lastRunId);
    boolean skip = change.skipIfActive() && last != null && !last.hasEnded();
    List<Triggered> triggered = skip ? List.of() : new Admission(at).admitAll(change.runs());
    for (Triggered one : triggered) {
      if (one.standsForARun()) {
        lastRunId = one.runId();
      }
    }
    at.shard.schedules.put(change, lastRunId);
    return new Saved(true, triggered);
  }

  @Override
  public CompletableFuture<Boolean> remove(String scope, String scheduleId) {
    return session.onWorkflow("removeSchedule", scope, at -> at.shard.schedules.remove(scheduleId));
  }

  @Override
  public CompletableFuture<Void> retire(String scope, String scheduleId) {
    return MemorySession.withoutResult(
        session.onWorkflow("retireSchedule", scope, at -> at.shard.schedules.retire(scheduleId)));
  }

  @Override
  public CompletableFuture<List<StoredSchedule>> backups(String scope) {
    return session.onWorkflow("backups", scope, at -> at.shard.schedules.backups());
  }

  @Override
  public CompletableFuture<Void> dropBackup(String scope, String scheduleId) {
    return MemorySession.withoutResult(
        session.onWorkflow("dropBackup", scope, at -> at.shard.schedules.dropBackup(scheduleId)));
  }

  @Override
  public CompletableFuture<Lookup> get(String scope, String scheduleId) {
    return session.onWorkflow(
        "getSchedule", scope, at -> new Lookup(at.shard.schedules.find(scheduleId), at.now));
  }

  @Override
  public CompletableFuture<List<StoredSchedule>> list(
      String scope, @Nullable String afterId, int limit) {
    return session.onWorkflow(
        "listSchedules", scope, at -> at.shard.schedules.list(afterId, limit));
  }
}
