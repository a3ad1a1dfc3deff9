package dev.chisel.internal.schedule;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.ScheduleCommands.Lookup;
import dev.chisel.internal.store.ScheduleCommands.Saved;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Triggered;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The store's schedules, for workflows that may have partitions.
 *
 * <p>Schedules are kept in the first partition, so a run whose key belongs in another cannot be
 * made in the transition that fires it. That transition notes the run in the schedule as {@link
 * ScheduleRecord#unsent}, and leaves the schedule due. Whoever fired it, or else whoever next reads
 * or polls it, triggers the run and clears the note. So nobody else ever sees a schedule with one.
 */
final class TickRelay implements ScheduleCommands {
  private final ScheduleCommands store;
  private final RunCommands runs;
  private final PartitionKeeper partitions;

  TickRelay(StoreSession session, PartitionKeeper partitions) {
    this.store = session.schedules();
    this.runs = session.runs();
    this.partitions = partitions;
  }

  static boolean hasUnsentRuns(StoredSchedule stored) {
    return stored.nextAt() == ScheduleRecord.WHILE_UNSENT;
  }

  @Override
  public CompletableFuture<Saved> save(String scope, Change change) {
    CompletableFuture<Saved> saved = store.save(scope, change);
    return change.nextAt() != ScheduleRecord.WHILE_UNSENT
        ? saved
        : saved.thenCompose(
            answer ->
                answer.applied()
                    ? send(scope, change.id(), ScheduleRecord.read(change.spec()))
                    : saved);
  }

  private CompletableFuture<Saved> send(String scope, String id, ScheduleRecord record) {
    List<NewRun> unsent = record.unsentRuns();
    String target = Ids.scopeOf(unsent.get(0).id());
    return runs.trigger(target, unsent)
        .thenCompose(
            answers ->
                answers.get(0).result() == Triggered.Result.UNKNOWN_WORKFLOW
                    ? partitions.align(scope).thenCompose(done -> runs.trigger(target, unsent))
                    : completedFuture(answers))
        .thenCompose(
            answers ->
                clear(scope, id, record, answers).thenApply(done -> new Saved(true, answers)));
  }

  /** A save that is not applied has lost to another that clears the same note. */
  private CompletableFuture<Boolean> clear(
      String scope, String id, ScheduleRecord sent, List<Triggered> answers) {
    return store
        .get(scope, id)
        .thenCompose(
            found -> {
              StoredSchedule stored = found.schedule();
              return stored != null && sent.isStoredAs(stored)
                  ? store.save(scope, sent.afterSending(stored, answers)).thenApply(Saved::applied)
                  : completedFuture(false);
            });
  }

  /** Triggers the unsent runs of a schedule that has some. */
  CompletableFuture<Saved> send(String scope, StoredSchedule stored) {
    return send(scope, stored.id(), ScheduleRecord.read(stored));
  }

  @Override
  public CompletableFuture<Lookup> get(String scope, String scheduleId) {
    return store
        .get(scope, scheduleId)
        .thenCompose(
            found ->
                found.schedule() != null && hasUnsentRuns(found.schedule())
                    ? send(scope, found.schedule()).thenCompose(sent -> get(scope, scheduleId))
                    : completedFuture(found));
  }

  @Override
  public CompletableFuture<List<StoredSchedule>> list(
      String scope, @Nullable String afterId, int limit) {
    return store
        .list(scope, afterId, limit)
        .thenCompose(
            page ->
                Futures.all(
                    page,
                    stored ->
                        hasUnsentRuns(stored)
                            ? get(scope, stored.id())
                                .thenApply(
                                    found ->
                                        Objects.requireNonNullElse(
                                            found.schedule(), withOwnTime(stored)))
                            : completedFuture(stored)));
  }

  @Override
  public CompletableFuture<List<StoredSchedule>> backups(String scope) {
    return store.backups(scope).thenApply(all -> all.stream().map(TickRelay::withOwnTime).toList());
  }

  /** A schedule that was removed while it had unsent runs still knows its next tick. */
  private static StoredSchedule withOwnTime(StoredSchedule stored) {
    if (!hasUnsentRuns(stored)) {
      return stored;
    }
    long nextAt = requireNonNull(ScheduleRecord.read(stored).unsent).nextAt();
    return new StoredSchedule(
        stored.id(), stored.revision(), nextAt, stored.spec(), stored.lastRunId());
  }

  @Override
  public CompletableFuture<Boolean> remove(String scope, String scheduleId) {
    return store.remove(scope, scheduleId);
  }

  @Override
  public CompletableFuture<Void> retire(String scope, String scheduleId) {
    return store.retire(scope, scheduleId);
  }

  @Override
  public CompletableFuture<Void> dropBackup(String scope, String scheduleId) {
    return store.dropBackup(scope, scheduleId);
  }
}
