package dev.chisel;

import dev.chisel.internal.definition.ScheduleSpec;
import java.time.Duration;
import java.time.ZoneId;

/** When a workflow is triggered by the clock. Immutable: each method returns a copy. */
public interface Schedule {
  /**
   * Ticks by a cron expression: crontab's 5 fields, Spring's or Quartz's 6 with seconds first,
   * Quartz's 7 with the year last, or a form such as {@code @daily}. Names work in any letter case.
   *
   * <p>A time of day that a clock change skips ticks when the gap ends, and one that it repeats
   * ticks once. An expression for every hour follows the elapsed time instead.
   *
   * @throws IllegalArgumentException if the expression is wrong, never matches, or means different
   *     ticks in two dialects, as "0 0 9 ? * 2" does. The message then gives a spelling for each
   */
  static Schedule cron(String expression, ZoneId zone) {
    return ScheduleSpec.cron(expression, zone);
  }

  /** Ticks at a fixed interval, counted from when the schedule is first stored. */
  static Schedule every(Duration interval) {
    return ScheduleSpec.every(interval);
  }

  /** Sets what becomes of missed ticks. Default: {@link Missed#ONCE}. */
  Schedule onMissed(Missed policy);

  /**
   * Sets what a tick does while the last one's run has not ended. Default: {@link Overlap#ALLOW}.
   */
  Schedule onOverlap(Overlap policy);

  /** Ticks are missed when several are due together, or one is more than a minute late. */
  enum Missed {
    /** Start no run for them. */
    SKIP,
    /** Start one run for all of them. */
    ONCE,
    /** Start a run for each, whatever the overlap policy. */
    ALL
  }

  /** What a tick does while the last one's run has not ended. */
  enum Overlap {
    /** Start another run. */
    ALLOW,
    /** Start none. */
    SKIP
  }
}
