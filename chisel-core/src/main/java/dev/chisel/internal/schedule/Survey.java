package dev.chisel.internal.schedule;

import static dev.chisel.internal.schedule.DeclaredSchedules.PREFIX;

import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.schedule.DeclaredSchedules.Share;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.view.Declaration.Scheduled;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A workflow's declared schedules and their backups in the store, held against those wanted. */
record Survey(Share share, Map<String, Kept> stored, Map<String, Kept> backups) {

  static Survey of(ScheduleCommands store, String scope, Share share) {
    Map<String, Kept> stored = new TreeMap<>();
    // Run-time schedules follow these in the listing, so no more is read than is likely needed.
    int pageSize = share.wanted().size() + 1;
    String after = PREFIX;
    for (boolean more = true; more; ) {
      List<StoredSchedule> page = Futures.join(store.list(scope, after, pageSize));
      for (StoredSchedule each : page) {
        if (each.id().startsWith(PREFIX)) {
          stored.put(each.id(), Kept.of(each));
        }
        after = each.id();
      }
      more = page.size() == pageSize && after.startsWith(PREFIX);
    }
    Map<String, Kept> backups = new TreeMap<>();
    Futures.join(store.backups(scope)).forEach(each -> backups.put(each.id(), Kept.of(each)));
    return new Survey(share, stored, backups);
  }

  /** Returns whether a schedule is missing, though no operator has removed it. */
  boolean isLost(String id) {
    return !stored.containsKey(id) && backups.containsKey(id);
  }

  /** Returns the ids of the schedules that each missing one replaces. */
  Map<String, List<String>> predecessors() {
    List<Scheduled> missing =
        share.wanted().stream().filter(each -> !stored.containsKey(each.id())).toList();
    List<Scheduled> dropped = unwanted(stored);
    if (!dropped.isEmpty()) {
      return Succession.of(dropped, missing);
    }
    // One that went earlier may have gone long ago, so only the same input ties it to a new one.
    List<Scheduled> added = missing.stream().filter(each -> !hasAPast(each.id())).toList();
    List<Scheduled> gone =
        unwanted(backups).stream().filter(each -> sharesInput(each, added)).toList();
    return Succession.of(gone, added.stream().filter(each -> sharesInput(each, gone)).toList());
  }

  /** What a worker of release 0.1.0 has put anew knows nothing of a pause under another timing. */
  private boolean hasAPast(String id) {
    Kept backup = backups.get(id);
    return backup != null && !backup.record().isUntouchedFromRelease010();
  }

  List<String> toRetire() {
    Set<String> replaced = new HashSet<>();
    predecessors()
        .forEach(
            (id, olds) -> {
              if (share.removes() != Share.Removes.REPLACED_BY_OWN || share.own().contains(id)) {
                replaced.addAll(olds);
              }
            });
    return unwanted(stored).stream()
        .filter(
            each ->
                switch (share.removes()) {
                  case REPLACED_BY_OWN -> replaced.contains(each.id());
                  case REPLACED ->
                      replaced.contains(each.id()) || sharesInput(each, share.wanted());
                  case ALL_OTHERS -> true;
                })
        .map(Scheduled::id)
        .toList();
  }

  /** Returns the backups of the schedules that are neither wanted nor stored. */
  List<Kept> leftBehind() {
    return backups.values().stream()
        .filter(each -> !share.wants(each.id()) && !stored.containsKey(each.id()))
        .toList();
  }

  /**
   * Returns whether a worker of release 0.1.0 has put a schedule anew that was paused when it went,
   * under this timing or another.
   */
  boolean hasLostItsPause(Kept current) {
    if (!current.record().isUntouchedFromRelease010()) {
      return false;
    }
    Kept backup = backups.get(current.id());
    return (backup != null && backup.record().paused)
        || leftBehind().stream()
            .anyMatch(each -> each.record().paused && each.record().hasInputOf(current.record()));
  }

  private List<Scheduled> unwanted(Map<String, Kept> some) {
    return some.values().stream()
        .filter(each -> !share.wants(each.id()))
        .sorted(Comparator.comparingInt(each -> each.record().position))
        .map(each -> each.record().inBrief(each.id()))
        .toList();
  }

  private static boolean sharesInput(Scheduled schedule, List<Scheduled> others) {
    return others.stream().anyMatch(other -> other.input().equals(schedule.input()));
  }
}
