package dev.chisel.internal.memory;

import dev.chisel.StoreException;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Notifications;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Carries out each operation on the caller's thread, so its future is complete on return. */
final class MemorySession implements StoreSession {
  private final Database database;
  private final MemoryNotifications notifications;

  MemorySession(Database database, MemoryNotifications notifications) {
    this.database = database;
    this.notifications = notifications;
  }

  @Override
  public RunCommands runs() {
    return new MemoryRuns(this);
  }

  @Override
  public WorkCommands work() {
    return new MemoryWork(this);
  }

  @Override
  public RunReads reads() {
    return new MemoryReads(this);
  }

  @Override
  public Catalog catalog() {
    return new MemoryCatalog(this, database);
  }

  @Override
  public ScheduleCommands schedules() {
    return new MemorySchedules(this);
  }

  @Override
  public Notifications notifications() {
    return notifications;
  }

  @Override
  public CompletableFuture<List<String>> probe() {
    return onStore("probe", now -> List.of());
  }

  @Override
  public String address() {
    return "memory";
  }

  @Override
  public void close() {
    notifications.close();
  }

  <T> CompletableFuture<T> onStore(String name, LongFunction<T> operation) {
    return call(name, notices -> database.atomically(operation));
  }

  <T> CompletableFuture<T> onWorkflow(
      String name, String scope, Function<Transition, T> operation) {
    return call(name, notices -> database.onWorkflow(scope, notices, operation));
  }

  /** Carries out an operation on a run, which it is given as null if there is no such run. */
  <T> CompletableFuture<T> onRun(String name, String runId, RunOperation<T> operation) {
    return onWorkflow(
        name, Ids.scopeOf(runId), at -> operation.apply(at, at.shard.runs.find(runId)));
  }

  static CompletableFuture<Void> withoutResult(CompletableFuture<?> future) {
    return future.thenAccept(result -> {});
  }

  static <T> CompletableFuture<T> refusedAsClosed() {
    return CompletableFuture.failedFuture(
        new StoreException(
            "The session with the memory store is closed",
            /* mayHaveSucceeded= */ false,
            /* cause= */ null));
  }

  private <T> CompletableFuture<T> call(String name, Function<List<Notice>, T> operation) {
    if (notifications.isClosed()) {
      return refusedAsClosed();
    }
    long began = System.nanoTime();
    List<Notice> notices = new ArrayList<>();
    CompletableFuture<T> result = new CompletableFuture<>();
    try {
      result.complete(operation.apply(notices));
    } catch (RuntimeException e) {
      result.completeExceptionally(
          new StoreException("The memory store failed in " + name + ": " + e, true, e));
    }
    long nanos = System.nanoTime() - began;
    notifications.tell(heard -> heard.onCall(name, nanos, result.isCompletedExceptionally()));
    notices.forEach(notifications::publish);
    return result;
  }

  interface RunOperation<T> {
    T apply(Transition at, @Nullable RunState run);
  }
}
