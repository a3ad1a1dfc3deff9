package dev.chisel.internal.schedule;

import dev.chisel.Payload;
import dev.chisel.RunHandle;
import dev.chisel.Schedule;
import dev.chisel.ScheduleInfo;
import dev.chisel.Schedules;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.internal.client.Directory;
import dev.chisel.internal.client.Draft;
import dev.chisel.internal.client.Drafter;
import dev.chisel.internal.client.Handles;
import dev.chisel.internal.client.Submission;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.definition.ScheduleSpec;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.definition.WorkflowOptions;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.ScheduleCommands.Lookup;
import dev.chisel.internal.store.ScheduleCommands.Saved;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The {@link Schedules}. Each change reads a schedule and saves it if nobody has meanwhile. */
public final class ScheduleBook implements Schedules {

  private final TickRelay store;
  private final Values values;
  private final Directory directory;
  private final Drafter drafter;
  private final Handles handles;
  private final ScheduledRuns runs;

  public ScheduleBook(Services services, Directory directory, Drafter drafter, Handles handles) {
    this.store = new TickRelay(services.store(), directory.partitions());
    this.values = services.values();
    this.directory = directory;
    this.drafter = drafter;
    this.handles = handles;
    this.runs = new ScheduledRuns(services.store().reads());
  }

  @Override
  public void put(String scheduleId, Schedule schedule, Trigger<?> trigger) {
    if (Checks.name("schedule id", scheduleId).startsWith(DeclaredSchedules.PREFIX)) {
      throw new IllegalArgumentException(
          "Schedule ids that begin with \"declared:\" are for the schedules on definitions");
    }
    Draft draft = drafter.draft(trigger, Map.of());
    TriggerSpec.Options options = draft.options();
    if (options.runId != null
        || options.deduplication != null
        || options.delay + options.notBefore > 0) {
      throw new IllegalArgumentException(
          "A schedule's trigger is used for every tick, so it cannot have an id, a delay, a time or"
              + " deduplication");
    }
    ScheduleRecord record = ScheduleRecord.of(ScheduleSpec.from(schedule), draft);
    WorkflowConfig config = Futures.join(directory.require(draft.workflowId(), draft.spec()));
    draft.request(draft.runId(Ids::random), null).checkAgainst(config);
    put(draft.workflowId(), scheduleId, record);
  }

  private void put(String workflowId, String id, ScheduleRecord given) {
    update(
        workflowId,
        id,
        found -> {
          ScheduleRecord record = given.copy();
          StoredSchedule stored = found.schedule();
          long nextAt = record.timing().next(found.now(), found.now());
          ScheduleRecord before = stored == null ? null : readable(stored).orElse(null);
          if (stored != null && before != null) {
            record.continueFrom(before);
            if (record.isStoredAs(stored)) {
              return null;
            }
            nextAt = record.hasTimingOf(before) ? stored.nextAt() : nextAt;
          }
          return record.change(id, stored == null ? 0 : stored.revision(), nextAt);
        });
  }

  public Ticks ticks() {
    return new Ticks(store, runs, drafter, directory.partitions());
  }

  /** Checks the inputs of a definition's schedules, without the store. */
  public void check(WorkflowSpec<?, ?> workflow) {
    declared(workflow);
  }

  public DeclaredSchedules declaredBy(WorkflowSpec<?, ?> workflow) {
    return new DeclaredSchedules(store, runs, workflow.id(), declared(workflow));
  }

  /** A declared schedule is known by its timing, so reordering the code does not restart it. */
  @SuppressWarnings({
    "unchecked",
    "CanIgnoreReturnValueSuggester"
  }) // the definition typed the input
  private Map<String, ScheduleRecord> declared(WorkflowSpec<?, ?> workflow) {
    Map<String, ScheduleRecord> records = new LinkedHashMap<>();
    for (WorkflowOptions.Declared each : workflow.schedules()) {
      String base = DeclaredSchedules.PREFIX + Words.cut(each.schedule().toString(), 300);
      String id = base;
      for (int n = 2; records.containsKey(id); n++) {
        id = base + " #" + n;
      }
      Trigger<?> trigger = TriggerSpec.of((Workflow<Object, ?>) workflow, each.input());
      Draft draft = drafter.draft(trigger, Map.of());
      records.put(id, ScheduleRecord.declared(each.schedule(), draft, records.size()));
    }
    return records;
  }

  @Override
  public List<ScheduleInfo> list(String workflowId) {
    List<ScheduleInfo> infos = new ArrayList<>();
    for (StoredSchedule stored : stored(scope(workflowId))) {
      readable(stored)
          .ifPresent(record -> infos.add(new ScheduleView(workflowId, stored, record, values)));
    }
    return List.copyOf(infos);
  }

  private List<StoredSchedule> stored(String scope) {
    List<StoredSchedule> all = new ArrayList<>();
    String after = null;
    while (true) {
      List<StoredSchedule> page = Futures.join(store.list(scope, after, 100));
      for (StoredSchedule stored : page) {

        all.add(stored);
        after = stored.id();
      }
      if (page.isEmpty()) {
        return all;
      }
    }
  }

  @Override
  public boolean pause(String workflowId, String scheduleId) {
    return setPaused(workflowId, scheduleId, true);
  }

  @Override
  public boolean resume(String workflowId, String scheduleId) {
    return setPaused(workflowId, scheduleId, false);
  }

  private boolean setPaused(String workflowId, String id, boolean paused) {
    return update(
            workflowId,
            id,
            found -> {
              StoredSchedule stored = found.schedule();
              if (stored == null) {
                return null;
              }
              ScheduleRecord record = ScheduleRecord.read(stored);
              long nextAt =
                  record.paused ? record.timing().next(found.now(), found.now()) : stored.nextAt();
              record.paused = paused;
              return record.change(id, stored.revision(), nextAt);
            })
        .isPresent();
  }

  @Override
  public Optional<RunHandle<Payload>> runNow(String workflowId, String scheduleId) {
    String scope = scope(workflowId);
    return update(
            workflowId,
            scheduleId,
            found -> {
              StoredSchedule stored = found.schedule();
              if (stored == null) {
                return null;
              }
              ScheduleRecord record = ScheduleRecord.read(stored);
              record.earlierRuns = runs.fromFirstUnfinished(record.earlierRuns);
              record.addEarlierRun(stored.lastRunId());
              NewRun run =
                  record.newRun(
                      directory.partitions().known(scope),
                      scheduleId,
                      drafter.headers(workflowId, Map.of()));
              return record.starting(scheduleId, stored.revision(), stored.nextAt(), List.of(run));
            })
        .map(saved -> Submission.accept(workflowId, saved.triggered().get(0)))
        .map(triggered -> handles.of(workflowId, Payload.class, triggered));
  }

  @Override
  public boolean remove(String workflowId, String scheduleId) {
    return Futures.join(store.remove(scope(workflowId), Checks.name("schedule id", scheduleId)));
  }

  /** Returns empty if the function has no change to make. */
  private Optional<Saved> update(
      String workflowId, String id, Function<Lookup, @Nullable Change> edit) {
    String scope = scope(workflowId);
    while (true) {
      Change change = edit.apply(Futures.join(store.get(scope, Checks.name("schedule id", id))));
      if (change == null) {
        return Optional.empty();
      }
      Saved saved = Futures.join(store.save(scope, change));
      if (saved.applied()) {
        return Optional.of(saved);
      }
      // Throws, rather than trying for ever, if the store has lost the workflow. It also learns the
      // count of partitions, which may be why the save was refused.
      Futures.join(directory.require(workflowId, directory.spec(scope)));
    }
  }

  private static Optional<ScheduleRecord> readable(StoredSchedule stored) {
    return Documents.ifReadable(() -> ScheduleRecord.read(stored));
  }

  private static String scope(String workflowId) {
    return Ids.scope(Checks.name("workflow id", workflowId));
  }
}
