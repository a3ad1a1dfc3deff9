package dev.chisel.internal.schedule;

import static dev.chisel.internal.store.StoreSession.NEVER;

import dev.chisel.internal.definition.Timing;
import java.util.OptionalLong;

/**
 * Works out the first tick of a declared schedule that comes back or replaces another, so that none
 * is lost or fired twice on the way.
 */
final class FirstTicks {
  /** A schedule that has been gone for longer was dropped on purpose, and is owed no ticks. */
  private static final long BRIEFLY = 3_600_000;

  private final ScheduledRuns runs;
  private final String scope;

  FirstTicks(ScheduledRuns runs, String scope) {
    this.runs = runs;
    this.scope = scope;
  }

  static boolean isLongGone(Kept backup, long now) {
    return now - backup.stored().nextAt() > BRIEFLY;
  }

  /** Returns the next tick of a schedule that has been missing. */
  long afterAbsence(Kept backup, long now) {
    long tick = backup.stored().nextAt();
    if (tick > now) {
      return tick;
    }
    Timing timing = backup.record().timing();
    if (isLongGone(backup, now)) {
      return timing.next(tick, now);
    }
    // A worker of release 0.1.0 fires a tick without bringing the backup up to date.
    OptionalLong fired = runs.lastStart(scope, backup.id(), tick);
    return fired.isPresent() ? timing.next(tick, fired.getAsLong()) : tick;
  }

  /**
   * Returns the first tick of a new timing.
   *
   * @param unfired the earliest tick that those it replaces have not fired, or NEVER
   */
  static long ofNewTiming(Timing timing, long unfired, long now) {
    if (unfired == NEVER || unfired > now) {
      return timing.next(now, now);
    }
    return timing instanceof Timing.Every ? unfired : timing.next(unfired - 1, unfired - 1);
  }
}
