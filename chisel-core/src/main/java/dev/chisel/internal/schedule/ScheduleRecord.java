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
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.view.Declaration;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A schedule as it is stored: this document, and then the input. Part of the stored format. */
final class ScheduleRecord {
  /**
   * Shown as no tick. A worker of release 0.1.0 keeps it, and leaves 0 in a schedule that it puts
   * anew.
   */
  private static final long NO_TICK_YET = -1;

  /** When a schedule with {@link #unsent} runs is due: at once, and at no real tick's time. */
  static final long WHILE_UNSENT = 1;

  /** For how long an unsent run that is triggered again is known, even once it is removed. */
  private static final long SENT_RUN_KEPT = 3_600_000;

  private static final int MOST_EARLIER_RUNS = 1000;
  private static final int INPUT_DIGEST_LENGTH = 8;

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

  /** A declared schedule's place in its definition. */
  public int position;

  /** Under {@code Overlap.SKIP}, the runs before the last that may not have ended. */
  public List<String> earlierRuns = List.of();

  /** The runs that were fired for a later partition, until that has them: see {@link TickRelay}. */
  public @Nullable Unsent unsent;

  /** The last run, if it is in a later partition and so unknown to the store's schedule. */
  public @Nullable String lastRunElsewhere;

  @JsonIgnore byte[] input = {};

  /**
   * Runs by their ids and headers.
   *
   * @param nextAt when the schedule is due once they are sent
   */
  record Unsent(List<String> runIds, List<String> headers, long nextAt) {}

  static ScheduleRecord of(ScheduleSpec schedule, Draft draft) {
    ScheduleRecord record = new ScheduleRecord();
    if (schedule.timing() instanceof CronTiming cron) {
      record.cron = cron.expression();
      record.zone = cron.zone().getId();
    } else if (schedule.timing() instanceof Timing.Every fixed) {
      record.every = fixed.interval();
    }
    record.missed = schedule.missed();
    record.overlap = schedule.overlap();

    record.key = draft.key();
    record.tags = draft.options().tags;
    record.priority = draft.options().priority;
    record.expireAfter = draft.options().expireAfter;
    record.input = draft.input();
    return record;
  }

  static ScheduleRecord declared(ScheduleSpec schedule, Draft draft, int position) {
    ScheduleRecord record = of(schedule, draft);
    record.declared = true;
    record.position = position;
    record.lastTick = NO_TICK_YET;
    return record;
  }

  static ScheduleRecord read(ScheduleCommands.StoredSchedule stored) {
    return read(stored.spec());
  }

  static ScheduleRecord read(byte[] spec) {
    ScheduleRecord record = Documents.read(spec, ScheduleRecord.class);
    record.input = Objects.requireNonNullElse(Documents.value(spec), record.input);
    return record;
  }

  ScheduleRecord copy() {
    return read(toBytes());
  }

  /** Takes over what has happened to the schedule that this one replaces. */
  void continueFrom(ScheduleRecord before) {
    paused |= before.paused;
    lastRunElsewhere = before.lastRunElsewhere;
    lastTick = before.lastTick > 0 ? Math.max(lastTick, before.lastTick) : lastTick;
    before.earlierRuns.forEach(this::addEarlierRun);
  }

  /** Notes a run that the store is about to stop knowing as the last. */
  void addEarlierRun(@Nullable String runId) {
    if (runId != null
        && overlap == Schedule.Overlap.SKIP
        && earlierRuns.size() < MOST_EARLIER_RUNS
        && !earlierRuns.contains(runId)) {
      earlierRuns = Stream.concat(earlierRuns.stream(), Stream.of(runId)).toList();
    }
  }

  boolean isUntouchedFromRelease010() {
    return declared && lastTick == 0;
  }

  boolean isStoredAs(ScheduleCommands.StoredSchedule stored) {
    return Arrays.equals(toBytes(), stored.spec());
  }

  boolean hasInputOf(ScheduleRecord other) {
    return Arrays.equals(input, other.input);
  }

  Declaration.Scheduled inBrief(String id) {
    String digest = Ids.derive(new String(input, StandardCharsets.ISO_8859_1));
    return new Declaration.Scheduled(id, digest.substring(0, INPUT_DIGEST_LENGTH));
  }

  /** Returns the change that replaces what is stored with this record. */
  ScheduleCommands.Change change(String id, long revision, long nextAt) {
    return starting(id, revision, nextAt, List.of());
  }

  /** Returns a change that also starts runs, whatever the overlap policy. */
  ScheduleCommands.Change starting(String id, long revision, long nextAt, List<NewRun> runs) {
    return change(id, revision, nextAt, runs, /* skipIfActive= */ false);
  }

  /** Returns a change that also starts runs, if the overlap policy allows. */
  ScheduleCommands.Change ticking(String id, long revision, long nextAt, List<NewRun> runs) {
    return change(id, revision, nextAt, runs, overlap == Schedule.Overlap.SKIP);
  }

  private ScheduleCommands.Change change(
      String id, long revision, long nextAt, List<NewRun> runs, boolean skipIfActive) {
    if (declared && lastTick == 0) {
      lastTick = NO_TICK_YET;
    }
    long dueAt = paused ? StoreSession.NEVER : nextAt;
    if (!runs.isEmpty() && !Partitions.isFirst(runs.get(0).id())) {
      unsent =
          new Unsent(
              runs.stream().map(NewRun::id).toList(),
              runs.stream().map(run -> new String(run.header(), StandardCharsets.UTF_8)).toList(),
              dueAt);
      return new ScheduleCommands.Change(
          id, revision, WHILE_UNSENT, toBytes(), List.of(), /* skipIfActive= */ false);
    }
    if (!runs.isEmpty()) {
      lastRunElsewhere = null;
    }
    ScheduleCommands.Change change =
        new ScheduleCommands.Change(id, revision, dueAt, toBytes(), runs, skipIfActive);
    return declared ? change.backedUp() : change;
  }

  List<NewRun> unsentRuns() {
    Unsent runs = requireNonNull(unsent);
    List<NewRun> made = new ArrayList<>();
    for (int i = 0; i < runs.runIds.size(); i++) {
      String id = runs.runIds.get(i);
      made.add(
          newRun(
              id,
              new NewRun.Deduplication("tick:" + id, SENT_RUN_KEPT),
              runs.headers.get(i).getBytes(StandardCharsets.UTF_8)));
    }
    return made;
  }

  /** Returns the change that forgets the unsent runs, given what became of them. */
  ScheduleCommands.Change afterSending(
      ScheduleCommands.StoredSchedule stored, List<Triggered> answers) {
    long nextAt = requireNonNull(unsent).nextAt;
    unsent = null;
    for (Triggered answer : answers) {
      if (answer.standsForARun()) {
        lastRunElsewhere = answer.runId();
        addEarlierRun(answer.runId());
      }
    }
    return change(stored.id(), stored.revision(), nextAt);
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

  /** A run with no key stays in the first partition, where its schedule makes it atomically. */
  NewRun newRun(Partitions partitions, String scheduleId, Map<String, String> headers) {
    String scope = key == null ? partitions.first() : partitions.scopeFor(key);
    byte[] header = new RunHeader(null, headers, true, scheduleId, null, 0).toBytes();
    return newRun(Ids.runId(scope, Ids.random()), /* deduplication= */ null, header)
        .in(scope, partitions.count());
  }

  private NewRun newRun(String id, NewRun.@Nullable Deduplication deduplication, byte[] header) {
    return new NewRun(
        id,
        false,
        null,
        priority,
        key,
        tags,
        0,
        0,
        expireAfter,
        deduplication,
        NewRun.Form.ITEM,
        header,
        input,
        null);
  }
}
