package dev.chisel.internal.schedule;

import dev.chisel.Engine;
import dev.chisel.Schedule;
import dev.chisel.StoreException;
import dev.chisel.internal.client.Drafter;
import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.definition.Timing;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Fires the schedules that are due. Any number of engines may try; the store lets one succeed. */
public final class Ticks {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final long MISSED_AFTER = 60_000;
  private static final int MOST_AT_ONCE = 100;

  /** Keeps one call to the store small even when the input is large. */
  private static final int MOST_BYTES_AT_ONCE = 4 << 20;

  /** How long a schedule that this engine cannot read stays out of the others' way. */
  private static final long SET_ASIDE = 60_000;

  private final TickRelay store;
  private final PartitionKeeper partitions;
  private final ScheduledRuns earlier;
  private final Drafter drafter;
  private final AtomicBoolean hasWarned = new AtomicBoolean();

  Ticks(TickRelay store, ScheduledRuns earlier, Drafter drafter, PartitionKeeper partitions) {
    this.partitions = partitions;
    this.store = store;
    this.earlier = earlier;
    this.drafter = drafter;
  }

  public void fire(ResolvedWorkflow workflow, List<ScheduleCommands.StoredSchedule> due, long now) {
    List<ScheduleCommands.Saved> answers =
        Futures.joinEach(
            due,
            stored ->
                TickRelay.hasUnsentRuns(stored)
                    ? store.send(workflow.scope(), stored)
                    : store.save(workflow.scope(), next(workflow, stored, now)));
    if (!answers.stream().allMatch(ScheduleCommands.Saved::applied)) {
      // Another engine was first, or the workflow has been given partitions.
      Futures.join(partitions.learn(workflow.scope()));
    }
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

  private ScheduleCommands.Change next(
      ResolvedWorkflow workflow, ScheduleCommands.StoredSchedule stored, long now) {
    try {
      return next(workflow, stored, ScheduleRecord.read(stored), now);
    } catch (StoreException e) {
      throw e;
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

  private ScheduleCommands.Change next(
      ResolvedWorkflow workflow,
      ScheduleCommands.StoredSchedule stored,
      ScheduleRecord record,
      long now) {
    Timing timing = record.timing();
    long tick = stored.nextAt();
    boolean missed = now - tick > MISSED_AFTER || timing.next(tick, tick) <= now;
    if (missed && record.missed == Schedule.Missed.ALL) {
      return catchUp(workflow, stored, record, now);
    }
    List<NewRun> runs = List.of();
    if (!missed || record.missed == Schedule.Missed.ONCE) {
      record.lastTick = tick;
      if (record.key != null && partitions.known(workflow.scope()).count() > 1) {
        // The store minds the last run only when it makes the next one itself.
        record.addEarlierRun(stored.lastRunId());
      }
      record.earlierRuns = earlier.fromFirstUnfinished(record.earlierRuns);
      if (record.earlierRuns.isEmpty()) {
        runs = List.of(newRun(workflow, stored, record));
      }
    }
    return record.ticking(stored.id(), stored.revision(), timing.next(tick, now), runs);
  }

  private ScheduleCommands.Change catchUp(
      ResolvedWorkflow workflow,
      ScheduleCommands.StoredSchedule stored,
      ScheduleRecord record,
      long now) {
    Timing timing = record.timing();
    int most = Math.max(1, Math.min(MOST_AT_ONCE, MOST_BYTES_AT_ONCE / (record.input.length + 1)));
    List<NewRun> runs = new ArrayList<>();
    String lastRunId = stored.lastRunId();
    long tick = stored.nextAt();
    for (; tick <= now && runs.size() < most; tick = timing.next(tick, tick)) {
      NewRun run = newRun(workflow, stored, record);
      runs.add(run);
      record.addEarlierRun(lastRunId);
      record.lastTick = tick;
      lastRunId = run.id();
    }
    return record.starting(stored.id(), stored.revision(), tick, runs);
  }

  private NewRun newRun(
      ResolvedWorkflow workflow, ScheduleCommands.StoredSchedule stored, ScheduleRecord record) {
    return record.newRun(partitions.known(workflow.scope()), stored.id(), headers(workflow));
  }

  /** An interceptor may count on a caller, and a tick has none. That must not cost the tick. */
  private Map<String, String> headers(ResolvedWorkflow workflow) {
    try {
      return drafter.headers(workflow.id(), Map.of());
    } catch (RuntimeException | LinkageError | AssertionError e) {
      LOG.atLevel(hasWarned.getAndSet(true) ? Level.DEBUG : Level.WARN)
          .setCause(e)
          .log(
              "An interceptor threw at a tick of workflow {}, so its run has no headers. Repeats are logged at DEBUG.",
              Words.quote(workflow.id()));
      return Map.of();
    }
  }
}
