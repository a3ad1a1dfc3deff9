package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Wait;
import java.util.List;
import java.util.Optional;

/**
 * One operation on one workflow at one instant, and the moves that a run can make in it. Each move
 * takes the run out of whatever holds its old status and puts it into what holds the new.
 */
final class Transition {
  private static final int TRIMMED_PER_END = 100;
  private static final int LARGEST_ANNOUNCED_OUTPUT = 16 * 1024;

  final Shard shard;
  final long now;
  private final List<Notice> notices;

  Transition(Shard shard, long now, List<Notice> notices) {
    this.shard = shard;
    this.now = now;
    this.notices = notices;
  }

  long after(long duration) {
    return Agenda.after(now, duration);
  }

  void queue(RunState run) {
    move(run, RunStatus.QUEUED);
    shard.queuedSince.put(run, now);
    shard.queue.add(run, now);
  }

  void park(RunState run, Wait wait) {
    move(run, RunStatus.WAITING);
    setWait(run, wait);
  }

  /** Changes what a WAITING run waits for. */
  void setWait(RunState run, Wait wait) {
    run.waiting = wait;
    shard.timers.put(run, wait.until());
  }

  Polled.Claim claim(RunState run, String token, long lease) {
    boolean fresh = !run.hasStarted();
    long queuedAt = run.statusSince;
    move(run, RunStatus.RUNNING);
    run.owner = token;
    run.expected.clear();
    shard.leases.put(run, after(lease));
    if (fresh) {
      run.startedAt = now;
      shard.expiries.remove(run);
      shard.queue.countStart(run, now);
    }
    boolean sealed = run.sealed;
    run.sealed = false;
    return new Polled.Claim(
        run.head(),
        sealed ? run.content(Journal.emptyFirstPage()) : run.content(),
        fresh,
        queuedAt,
        run.losses,
        sealed,
        run.inbox.size());
  }

  void end(RunState run, Ending ending) {
    leaveForGood(run, ending);
    shard.endedAs(ending.status()).add(run, now);
    trim();
  }

  void endOwing(RunState run, Ending ending) {
    leaveForGood(run, ending);
    shard.endedAs(ending.status()).addOwing(run);
    trim();
  }

  private void leaveForGood(RunState run, Ending ending) {
    move(run, ending.status());
    run.ending = ending;
    run.cancelRequested = false;
    run.sealed = false;

    run.expected.clear();
    shard.expiries.remove(run);
    shard.queue.freePlace(run, now);
    run.links.values().forEach(link -> shard.outbox.post(link, run.id, ending, now));
    run.links.clear();
    if (shard.endedAs(ending.status()).isShort()) {
      shard.keptEndings.keep(run, ending, now);
    }
    if (run.endWatched) {
      run.endWatched = false;
      Ending told = ending.output().length > LARGEST_ANNOUNCED_OUTPUT ? null : ending;
      notices.add(
          new Notice(
              Notice.results(shard.scope), heard -> heard.onEnded(run.id, run.sequence, told)));
    }
    shard.activity.count(ending.status(), now);
  }

  /** Removes some of the runs past retention's count. */
  void trim() {
    shard.ended.values().forEach(ended -> ended.pastCount(TRIMMED_PER_END).forEach(this::remove));
  }

  /** Makes a run that has ended fresh again. */
  void revive(RunState run) {
    run.ending = null;
    run.startedAt = NEVER;
    run.losses = 0;
    run.unwindingToEnd = false;
    run.retries++;
    queue(run);
  }

  /** Removes a run that has ended. */
  void remove(RunState run) {
    leaveStatus(run);
    shard.runs.remove(run);
  }

  void attach(String runId, Link link) {
    RunState run = shard.runs.find(runId);
    if (run == null) {
      shard.outbox.post(link, runId, Ending.by(Ending.Cause.MISSING), now);
    } else if (run.ending != null) {
      shard.outbox.post(link, runId, run.ending, now);
    } else {
      run.links.putIfAbsent(link.ref(), link);
    }
  }

  void wakeWorkers() {
    notices.add(new Notice(Notice.work(shard.scope), heard -> heard.onWork(shard.scope, 0)));
  }

  void tellOwnerToCancel(RunState run) {
    notices.add(new Notice(Notice.work(shard.scope), heard -> heard.onCancelRequested(run.id)));
  }

  private void move(RunState run, RunStatus status) {
    leaveStatus(run);
    shard.runs.setStatus(run, status);
    run.statusSince = now;
  }

  private void leaveStatus(RunState run) {
    if (run.status == null) {
      return;
    }
    switch (run.status) {
      case QUEUED -> {
        shard.queuedSince.remove(run);
        shard.queue.remove(run);
      }
      case RUNNING -> {
        if (!shard.hasRoom()) {
          shard.queue.opened();
        }
        shard.leases.remove(run);
        run.owner = null;
      }
      case WAITING -> {
        shard.timers.remove(run);
        shard.gathering.remove(Optional.ofNullable(run.key), run);
        run.waiting = null;
      }
      case COMPLETED, FAILED, CANCELLED -> shard.endedAs(run.status).remove(run);
    }
  }
}
