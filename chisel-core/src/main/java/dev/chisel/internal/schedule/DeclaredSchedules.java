package dev.chisel.internal.schedule;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.chisel.Engine;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.text.Words;
import dev.chisel.internal.view.Declaration.Scheduled;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the schedules of one workflow's definition in the store.
 *
 * <p>Each has a backup there, which holds its pause and its next tick while the schedule itself is
 * gone: because a deploy is replacing it, or because a worker of release 0.1.0 has removed it. Only
 * an operator's removal takes the backup too. Any number of workers may do this at once.
 */
public final class DeclaredSchedules {
  static final String PREFIX = "declared:";

  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  private final ScheduleCommands store;
  private final FirstTicks firstTicks;
  private final String workflowId;
  private final String scope;
  private final Map<String, ScheduleRecord> records;

  /**
   * One worker's share of the work.
   *
   * @param wanted all that should be stored, whoever keeps them
   * @param own the ids of those that this worker keeps
   */
  public record Share(List<Scheduled> wanted, Set<String> own, Removes removes) {
    /** Which of the stored schedules that are not wanted this worker removes. */
    public enum Removes {
      /** Only those that one of its own replaces, which must stop before that one starts. */
      REPLACED_BY_OWN,
      /** Only those that a wanted one replaces, since a live worker may declare the others. */
      REPLACED,
      ALL_OTHERS
    }

    boolean wants(String id) {
      return wanted.stream().anyMatch(each -> each.id().equals(id));
    }
  }

  DeclaredSchedules(
      ScheduleCommands store,
      ScheduledRuns runs,
      String workflowId,
      Map<String, ScheduleRecord> records) {
    this.store = store;
    this.workflowId = workflowId;
    this.scope = Ids.scope(workflowId);
    this.records = records;
    this.firstTicks = new FirstTicks(runs, scope);
  }

  public List<Scheduled> inBrief() {
    return records.entrySet().stream().map(each -> each.getValue().inBrief(each.getKey())).toList();
  }

  /** Returns a text that differs whenever the schedules do. */
  public String digest() {
    return Ids.derive(
        records.values().stream()
            .map(record -> new String(record.toBytes(), ISO_8859_1))
            .toArray(String[]::new));
  }

  /** Makes the store match, creating whatever is missing. */
  public void declare(Share share) {
    match(share, share.own);
  }

  /** Makes the store match, but leaves out a schedule that an operator has removed. */
  public void repair(Share share) {
    match(share, Set.of());
  }

  public boolean needRepair(Share share) {
    Survey survey = Survey.of(store, scope, share);
    return !survey.toRetire().isEmpty()
        || share.own.stream()
            .anyMatch(id -> survey.isLost(id) || update(survey, id, List.of()) != null);
  }

  private void match(Share share, Set<String> toCreate) {
    Survey before = Survey.of(store, scope, share);
    Map<String, List<String>> predecessors = before.predecessors();
    List<String> retiring = before.toRetire();
    // The old timing stops before the new one starts, so that no tick is fired by both.
    Futures.joinEach(retiring, id -> store.retire(scope, id));
    Survey survey = retiring.isEmpty() ? before : Survey.of(store, scope, share);
    Set<String> spent = new HashSet<>();
    for (String id : share.own) {
      List<String> replacedIds = predecessors.getOrDefault(id, List.of());
      List<Kept> replaced = replacedIds.stream().map(old -> latest(old, survey, before)).toList();
      if (!survey.stored().containsKey(id) && !toCreate.contains(id) && !survey.isLost(id)) {
        continue;
      }
      // A save is refused if another worker has come between.
      Change change =
          survey.stored().containsKey(id)
              ? update(survey, id, replaced)
              : creation(survey, id, replaced, retiring);
      while (change != null && !Futures.join(store.save(scope, change)).applied()) {
        change = update(Survey.of(store, scope, share), id, replaced);
      }
      spent.addAll(replacedIds);
    }
    dropBackups(survey.leftBehind(), spent);
  }

  private static Kept latest(String id, Survey survey, Survey before) {
    return Stream.of(survey.stored(), survey.backups(), before.stored(), before.backups())
        .map(some -> some.get(id))
        .filter(Objects::nonNull)
        .findFirst()
        .orElseThrow();
  }

  /** Returns what brings a stored schedule and its backup up to date, if anything is needed. */
  private @Nullable Change update(Survey survey, String id, List<Kept> replaced) {
    Kept current = survey.stored().get(id);
    if (current == null) {
      return null;
    }
    ScheduleRecord record = requireNonNull(records.get(id)).copy();
    record.continueFrom(current.record());
    record.paused |=
        survey.hasLostItsPause(current) || replaced.stream().anyMatch(old -> old.record().paused);
    Kept backup = survey.backups().get(id);
    long revision = current.stored().revision();
    if (backup != null
        && backup.stored().revision() == revision
        && record.isStoredAs(current.stored())) {
      return null;
    }
    long nextAt = current.stored().nextAt();
    if (!record.hasTimingOf(current.record())) {
      nextAt = FirstTicks.ofNewTiming(record.timing(), nextAt, now());
    } else if (backup != null && current.record().isUntouchedFromRelease010()) {
      nextAt = Math.min(nextAt, firstTicks.afterAbsence(backup, now()));
    }
    return record.change(id, revision, nextAt);
  }

  private Change creation(Survey survey, String id, List<Kept> replaced, List<String> retiring) {
    ScheduleRecord record = requireNonNull(records.get(id)).copy();
    Kept backup = survey.backups().get(id);
    for (Kept old : Stream.concat(Stream.ofNullable(backup), replaced.stream()).toList()) {
      record.continueFrom(old.record());
      record.addEarlierRun(old.stored().lastRunId());
      if (old.record().paused && !old.id().equals(id)) {
        LOG.warn(
            "Schedule {} of workflow {} starts paused, because it replaces {}, which is paused.",
            Words.quote(id),
            Words.quote(workflowId),
            Words.quote(old.id()));
      }
    }
    long now = now();
    if (backup != null && record.hasTimingOf(backup.record())) {
      long tick = firstTicks.afterAbsence(backup, now);
      // Another timing may have stood in for this one.
      boolean covered = tick <= record.lastTick;
      return record.change(id, 0, covered ? record.timing().next(tick, record.lastTick) : tick);
    }
    long unfired = StoreSession.NEVER;
    for (Kept old : replaced) {
      boolean wasStored = retiring.contains(old.id()) || survey.stored().containsKey(old.id());
      unfired =
          Math.min(unfired, wasStored ? old.stored().nextAt() : firstTicks.afterAbsence(old, now));
    }
    return record.change(id, 0, FirstTicks.ofNewTiming(record.timing(), unfired, now));
  }

  /** A backup that holds a pause stays until a schedule takes that over. */
  private void dropBackups(List<Kept> leftBehind, Set<String> spent) {
    long now = leftBehind.isEmpty() ? 0 : now();
    for (Kept backup : leftBehind) {
      if (spent.contains(backup.id()) || FirstTicks.isLongGone(backup, now)) {
        Futures.join(store.dropBackup(scope, backup.id()));
      }
    }
  }

  /** Returns the store's time. */
  private long now() {
    return Futures.join(store.get(scope, PREFIX)).now();
  }
}
