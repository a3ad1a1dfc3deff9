package dev.chisel.internal.schedule;

import dev.chisel.Payload;
import dev.chisel.Schedule;
import dev.chisel.ScheduleInfo;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.Times;
import dev.chisel.internal.text.Words;
import java.time.Instant;
import java.util.Optional;

/** A {@link ScheduleInfo}. */
record ScheduleView(
    String workflowId, ScheduleCommands.StoredSchedule stored, ScheduleRecord record, Values values)
    implements ScheduleInfo {
  @Override
  public String id() {
    return stored.id();
  }

  @Override
  public String timing() {
    return record.timing().toString();
  }

  @Override
  public Schedule.Missed onMissed() {
    return record.missed;
  }

  @Override
  public Schedule.Overlap onOverlap() {
    return record.overlap;
  }

  @Override
  public Payload input() {
    return values.payload(record.input);
  }

  @Override
  public boolean isDeclared() {
    return record.declared;
  }

  @Override
  public boolean isPaused() {
    return record.paused;
  }

  @Override
  public Optional<Instant> lastTick() {
    return Times.known(record.lastTick);
  }

  @Override
  public Optional<Instant> nextTick() {
    return Times.known(stored.nextAt());
  }

  @Override
  public Optional<String> lastRunId() {
    return Optional.ofNullable(record.lastRunElsewhere)
        .or(() -> Optional.ofNullable(stored.lastRunId()));
  }

  @Override
  public String toString() {
    return "Schedule " + Words.quote(id()) + " of workflow " + Words.quote(workflowId);
  }
}
