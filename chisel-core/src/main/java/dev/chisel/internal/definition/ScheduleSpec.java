package dev.chisel.internal.definition;

import dev.chisel.Schedule;
import dev.chisel.internal.text.Checks;
import java.time.Duration;
import java.time.ZoneId;

/** A {@link Schedule}. */
public record ScheduleSpec(Timing timing, Missed missed, Overlap overlap) implements Schedule {
  public static ScheduleSpec cron(String expression, ZoneId zone) {
    return new ScheduleSpec(CronTiming.parse(expression, zone), Missed.ONCE, Overlap.ALLOW);
  }

  public static ScheduleSpec every(Duration interval) {
    Timing timing = new Timing.Every(Checks.positiveMillis("schedule's interval", interval));
    return new ScheduleSpec(timing, Missed.ONCE, Overlap.ALLOW);
  }

  public static ScheduleSpec from(Schedule schedule) {
    return Checks.ours("schedule", schedule, ScheduleSpec.class);
  }

  @Override
  public Schedule onMissed(Missed policy) {
    return new ScheduleSpec(timing, Checks.present("policy", policy), overlap);
  }

  @Override
  public Schedule onOverlap(Overlap policy) {
    return new ScheduleSpec(timing, missed, Checks.present("policy", policy));
  }

  @Override
  public String toString() {
    return timing.toString();
  }
}
