package dev.chisel.internal.schedule;

import dev.chisel.Engine;
import dev.chisel.Schedule;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.definition.Timing;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fires the schedules that are due. Any number of engines may try; the store lets one succeed. */
public final class Ticks {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final long MISSED_AFTER = 60_000;
  private static final int MOST_AT_ONCE = 100;

  /** Keeps one call to the store small even when the input is large. */
  private static final int MOST_BYTES_AT_ONCE = 4 << 20;

  /** How long a schedule that this engine cannot read stays out of the others' way. */
  private static final long SET_ASIDE = 60_000;

  private final ScheduleCommands store;

  public Ticks(ScheduleCommands store) {
    this.store = store;
  }

  public void fire(ResolvedWorkflow workflow, List<ScheduleCommands.StoredSchedule> due, long now) {
    List<ScheduleCommands.Saved> answers =
        Futures.joinEach(due, stored -> store.save(workflow.scope(), next(workflow, stored, now)));
    for (int i = 0; i < due.size(); i++) {
      if (answers.get(i).triggered().stream()
          .anyMatch(t -> t.result() == Triggered.Result.KEY_REQUIRED)) {
        LOG.error(
            "Schedule {} of workflow {} started no run, because the workflow needs a key and the"
                + " schedule has none. Put it again with Trigger.key.",
            Words.quote(due.get(i).id()),
            Words.quote(workflow.id()));
      }
    }
  }

  private static ScheduleCommands.Change next(
      ResolvedWorkflow workflow, ScheduleCommands.StoredSchedule stored, long now) {
    try {
      return next(workflow.scope(), stored, ScheduleRecord.read(stored), now);
    } catch (RuntimeException e) {
      LOG.error(
          "Schedule {} of workflow {} cannot be read. Put it again, or remove it.",
          Words.quote(stored.id()),
          Words.quote(workflow.id()),
          e);
      return new ScheduleCommands.Change(
          stored.id(), stored.revision(), now + SET_ASIDE, stored.spec(), List.of(), false);
    }
  }

  private static ScheduleCommands.Change next(
      String scope, ScheduleCommands.StoredSchedule stored, ScheduleRecord record, long now) {
    Timing timing = record.timing();
    long tick = stored.nextAt();
    boolean missed = now - tick > MISSED_AFTER || timing.next(tick, tick) <= now;
    boolean catchingUp = missed && record.missed == Schedule.Missed.ALL;
    List<NewRun> runs = new ArrayList<>();
    if (catchingUp) {
      int most =
          Math.max(1, Math.min(MOST_AT_ONCE, MOST_BYTES_AT_ONCE / (record.input.length + 1)));
      for (; tick <= now && runs.size() < most; tick = timing.next(tick, tick)) {
        runs.add(record.newRun(scope, stored.id()));
        record.lastTick = tick;
      }
    } else {
      if (!missed || record.missed == Schedule.Missed.ONCE) {
        runs.add(record.newRun(scope, stored.id()));
        record.lastTick = tick;
      }
      tick = timing.next(tick, now);
    }
    boolean skipIfActive = record.overlap == Schedule.Overlap.SKIP && !catchingUp;
    return record.change(stored.id(), stored.revision(), tick, runs, skipIfActive);
  }
}
