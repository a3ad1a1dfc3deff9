package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;

import java.util.Optional;

/** Compares a workflow before and after an operation, to decide whether workers must be woken. */
final class WorkAlarm {
  private final Shard shard;
  private final long openings;
  private final long dueAt;
  private final long tickAt;

  WorkAlarm(Shard shard) {
    this.shard = shard;
    this.openings = shard.queue.openings();
    this.dueAt = shard.nextDueAt();
    this.tickAt = shard.nextTickAt();
  }

  Optional<Notice> ring(long now) {
    long wakeAt =
        Math.min(ifEarlier(shard.nextDueAt(), dueAt), ifEarlier(shard.nextTickAt(), tickAt));
    if (shard.queue.openings() != openings) {
      wakeAt = Math.min(wakeAt, shard.claimableAt(Integer.MAX_VALUE, now));
    }
    if (wakeAt == NEVER) {
      return Optional.empty();
    }
    long delay = Math.max(0, wakeAt - now);
    return Optional.of(
        new Notice(Notice.work(shard.scope), heard -> heard.onWork(shard.scope, delay)));
  }

  private static long ifEarlier(long after, long before) {
    return after < before ? after : NEVER;
  }
}
