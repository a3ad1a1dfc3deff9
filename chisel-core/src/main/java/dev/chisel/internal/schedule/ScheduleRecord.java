package dev.chisel.internal.schedule;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.chisel.Schedule;
import dev.chisel.internal.client.Draft;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.definition.CronTiming;
import dev.chisel.internal.definition.ScheduleSpec;
import dev.chisel.internal.definition.Timing;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.StoreSession;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A schedule as it is stored: this document, and then the input. Part of the stored format. */
final class ScheduleRecord {
  public @Nullable String cron;
  public @Nullable String zone;
  public long every;
  public Schedule.Missed missed = Schedule.Missed.ONCE;
  public Schedule.Overlap overlap = Schedule.Overlap.ALLOW;
  public boolean declared;
  public boolean paused;
  public long lastTick;
  public @Nullable String key;
  public List<String> tags = List.of();
  public @Nullable Integer priority;
  public long expireAfter;
  @JsonIgnore byte[] input = {};

  static ScheduleRecord of(ScheduleSpec schedule, Draft draft, boolean declared) {
    ScheduleRecord record = new ScheduleRecord();
    if (schedule.timing() instanceof CronTiming cron) {
      record.cron = cron.expression();
      record.zone = cron.zone().getId();
    } else if (schedule.timing() instanceof Timing.Every fixed) {
      record.every = fixed.interval();
    }
    record.missed = schedule.missed();
    record.overlap = schedule.overlap();
    record.declared = declared;
    record.key = draft.key();
    record.tags = draft.options().tags;
    record.priority = draft.options().priority;
    record.expireAfter = draft.options().expireAfter;
    record.input = draft.input();
    return record;
  }

  static ScheduleRecord read(ScheduleCommands.StoredSchedule stored) {
    ScheduleRecord record = Documents.read(stored.spec(), ScheduleRecord.class);
    record.input = Objects.requireNonNullElse(Documents.value(stored.spec()), record.input);
    return record;
  }

  /** Returns the change that replaces what is stored with this record. */
  ScheduleCommands.Change change(
      String id, long revision, long nextAt, List<NewRun> runs, boolean skipIfActive) {
    return new ScheduleCommands.Change(
        id, revision, paused ? StoreSession.NEVER : nextAt, toBytes(), runs, skipIfActive);
  }

  byte[] toBytes() {
    return Documents.write(this, input);
  }

  Timing timing() {
    return cron == null
        ? new Timing.Every(every)
        : new CronTiming(cron, ZoneId.of(requireNonNull(zone)));
  }

  boolean hasTimingOf(ScheduleRecord other) {
    return every == other.every
        && Objects.equals(cron, other.cron)
        && Objects.equals(zone, other.zone);
  }

  NewRun newRun(String scope, String scheduleId) {
    return new NewRun(
        Ids.runId(scope, Ids.random()),
        false,
        null,
        priority,
        key,
        tags,
        0,
        0,
        expireAfter,
        null,
        NewRun.Form.ITEM,
        new RunHeader(null, Map.of(), true, scheduleId, null, 0).toBytes(),
        input,
        null);
  }
}
