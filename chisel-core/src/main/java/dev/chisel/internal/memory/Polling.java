package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.WorkCommands.Poll;
import java.util.ArrayList;
import java.util.List;

/** One poll: the due work, then the claims, as {@link WorkCommands#poll} describes them. */
final class Polling {
  /** The most that a poll does of each kind of due work. */
  private static final int SHARE = StoreSession.BATCH;

  private final Transition at;
  private final Shard shard;
  private final long now;
  private final Poll poll;

  Polling(Transition at, Poll poll) {
    this.at = at;
    this.shard = at.shard;
    this.now = at.now;
    this.poll = poll;
  }

  Polled run() {
    List<String> expired = shard.isDefined() ? doDueWork() : List.of();
    List<Polled.Claim> claims = claim(poll.slots().getAsInt());
    List<Outcome> outcomes = shard.outbox.lend(now, poll.lease(), SHARE);
    List<StoredSchedule> schedules =
        poll.schedules() && !shard.paused ? shard.schedules.due(now, SHARE) : List.of();

    long claimableAt = shard.claimableAt(poll.version(), now);
    long dueAt = Math.min(shard.nextDueAt(), shard.leases.firstTime());
    boolean moreToClaim = claimableAt <= now || dueAt <= now;
    dueAt = Math.min(dueAt, claimableAt > now ? claimableAt : NEVER);
    dueAt = Math.min(dueAt, poll.schedules() ? shard.nextTickAt() : NEVER);
    int version = shard.isDefined() && !shard.provisional ? shard.config().version() : 0;
    String stamp = version == 0 ? "" : shard.config().stamp();
    return new Polled(
        now, version, claims, moreToClaim, outcomes, schedules, expired, dueAt, stamp);
  }

  /** Returns the ids of the runs that expired. */
  private List<String> doDueWork() {
    for (RunState run : shard.leases.due(now, SHARE)) {
      run.losses++;
      run.needsUnwinding = true;
      at.queue(run);
    }
    List<RunState> expired = shard.expiries.due(now, SHARE);
    expired.forEach(run -> at.end(run, Ending.by(Ending.Cause.EXPIRY)));
    shard.timers.due(now, SHARE).forEach(at::queue);
    for (EndedRuns ended : shard.ended.values()) {
      ended.pastAge(now, SHARE).forEach(at::remove);
      ended.pastCount(SHARE).forEach(at::remove);
    }
    shard.deduplications.removeSpent(now, SHARE);
    shard.keptEndings.removeSpent(now);
    shard.runningBodies.removeLapsed(now);
    shard.queue.doDueWork(now, SHARE);
    return expired.stream().map(run -> run.id).toList();
  }

  private List<Polled.Claim> claim(int slots) {
    // While expiries are left over for the next poll, the next fresh run may be one of them.
    boolean mayStartFresh = shard.expiries.firstTime() > now;
    List<Polled.Claim> claims = new ArrayList<>();
    while (claims.size() < Math.min(slots, SHARE) && shard.hasRoom()) {
      RunState next = shard.queue.next(poll.version(), mayStartFresh, now);
      if (next == null) {
        break;
      }
      claims.add(at.claim(next, poll.token(), poll.lease()));
    }
    return claims;
  }
}
