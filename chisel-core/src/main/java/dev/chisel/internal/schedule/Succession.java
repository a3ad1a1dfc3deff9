package dev.chisel.internal.schedule;

import dev.chisel.internal.view.Declaration.Scheduled;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Tells which declared schedules take the place of which. A declared schedule is known by its
 * timing, so one whose timing is edited looks like one dropped and another added.
 */
public final class Succession {
  private Succession() {}

  /**
   * Returns, by the id of each added schedule, the ids of the dropped ones that it replaces. Those
   * with the same input belong together, and so do all that are left. Within such a group they are
   * paired in order if the numbers agree, and otherwise each replaces all.
   */
  public static Map<String, List<String>> of(List<Scheduled> dropped, List<Scheduled> added) {
    Map<String, List<String>> predecessors = new HashMap<>();
    List<Scheduled> otherDropped = new ArrayList<>(dropped);
    List<Scheduled> otherAdded = new ArrayList<>(added);
    for (String input : added.stream().map(Scheduled::input).distinct().toList()) {
      List<Scheduled> before = withInput(dropped, input);
      if (!before.isEmpty()) {
        List<Scheduled> after = withInput(added, input);
        pair(before, after, predecessors);
        otherDropped.removeAll(before);
        otherAdded.removeAll(after);
      }
    }
    pair(otherDropped, otherAdded, predecessors);
    return predecessors;
  }

  private static List<Scheduled> withInput(List<Scheduled> schedules, String input) {
    return schedules.stream().filter(each -> each.input().equals(input)).toList();
  }

  private static void pair(
      List<Scheduled> before, List<Scheduled> after, Map<String, List<String>> predecessors) {
    List<String> ids = before.stream().map(Scheduled::id).toList();
    for (int i = 0; i < after.size(); i++) {
      predecessors.put(after.get(i).id(), ids.size() == after.size() ? List.of(ids.get(i)) : ids);
    }
  }
}
