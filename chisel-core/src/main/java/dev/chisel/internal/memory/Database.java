package dev.chisel.internal.memory;

import dev.chisel.internal.store.Catalog;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;

/** Everything in the store, and the lock under which alone it is touched. */
final class Database {
  final Map<String, Shard> shards = new HashMap<>();
  final Map<String, Catalog.Presence> workers = new HashMap<>();
  final Agenda<String> workerDeadlines = Agenda.ofText();

  private final ReentrantLock lock = new ReentrantLock();
  private final LongSupplier clock;

  Database(LongSupplier clock) {
    this.clock = clock;
  }

  /** Carries out an operation under the lock, giving it the time. */
  <T> T atomically(LongFunction<T> operation) {
    lock.lock();
    try {
      return operation.apply(clock.getAsLong());
    } finally {
      lock.unlock();
    }
  }

  /** Carries out an operation on one workflow, and adds what listeners must hear of it. */
  <T> T onWorkflow(String scope, List<Notice> notices, Function<Transition, T> operation) {
    return atomically(
        now -> {
          Shard shard = shards.computeIfAbsent(scope, Shard::new);
          Transition transition = new Transition(shard, now, notices);
          WorkAlarm alarm = new WorkAlarm(shard);
          T result = operation.apply(transition);
          alarm.ring(now).ifPresent(notices::add);
          // Asking about a workflow that does not exist must not make the store grow.
          if (shard.isBlank()) {
            shards.remove(scope);
          }
          return result;
        });
  }

  Map<String, Long> census() {
    Census census = new Census();
    census.add("workers", workers.size());
    shards.values().forEach(shard -> shard.count(census));
    return census.counts();
  }
}
