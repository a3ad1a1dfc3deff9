package dev.chisel.internal.memory;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A workflow's schedules, by id and by when they are due. */
final class Timetable {
  private final TreeMap<String, StoredSchedule> byId = new TreeMap<>(Agenda.TEXT_ORDER);
  private final Agenda<String> ticks = Agenda.ofText();
  private final Map<String, StoredSchedule> backups = new TreeMap<>();
  private long lastRevision;

  @Nullable StoredSchedule find(String id) {
    return byId.get(id);
  }

  void put(Change change, @Nullable String lastRunId) {
    StoredSchedule schedule =
        new StoredSchedule(change.id(), ++lastRevision, change.nextAt(), change.spec(), lastRunId);
    byId.put(change.id(), schedule);
    if (change.backsUp()) {
      backups.put(change.id(), schedule);
    }
    ticks.put(change.id(), change.nextAt());
  }

  boolean remove(String id) {
    backups.remove(id);
    ticks.remove(id);
    return byId.remove(id) != null;
  }

  boolean retire(String id) {
    StoredSchedule schedule = byId.get(id);
    if (schedule != null) {
      remove(id);
      backups.put(id, schedule);
    }
    return schedule != null;
  }

  List<StoredSchedule> backups() {
    return List.copyOf(backups.values());
  }

  boolean dropBackup(String id) {
    return !byId.containsKey(id) && backups.remove(id) != null;
  }

  List<StoredSchedule> list(@Nullable String afterId, int limit) {
    Map<String, StoredSchedule> rest = afterId == null ? byId : byId.tailMap(afterId, false);
    List<StoredSchedule> page = new ArrayList<>();
    for (Iterator<StoredSchedule> it = rest.values().iterator();
        it.hasNext() && page.size() < limit; ) {
      page.add(it.next());
    }
    return page;
  }

  List<StoredSchedule> due(long now, int limit) {
    return ticks.due(now, limit).stream().map(id -> requireNonNull(byId.get(id))).toList();
  }

  long nextDueAt() {
    return ticks.firstTime();
  }

  int size() {
    return byId.size()
        + (int) backups.keySet().stream().filter(id -> !byId.containsKey(id)).count();
  }
}
