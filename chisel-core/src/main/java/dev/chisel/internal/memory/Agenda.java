package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** Items by the time at which each is due, and in their own order within one time. */
final class Agenda<T> {
  /** The order of texts' UTF-8 bytes, which is that of their code points. */
  static final Comparator<String> TEXT_ORDER = Agenda::compareCodePoints;

  private final Map<T, Slot<T>> slots = new HashMap<>();
  private final TreeSet<Slot<T>> order;

  Agenda(Comparator<? super T> ties) {
    order =
        new TreeSet<>(
            Comparator.<Slot<T>>comparingLong(Slot::time).thenComparing(Slot::item, ties));
  }

  static Agenda<String> ofText() {
    return new Agenda<>(TEXT_ORDER);
  }

  static Agenda<RunState> ofRuns() {
    return new Agenda<>(Comparator.comparing(run -> run.id));
  }

  /** Adds a duration to a time, without passing NEVER. */
  static long after(long time, long duration) {
    return Math.min(NEVER, time + duration);
  }

  /** Adds an item, or moves it. */
  void put(T item, long time) {
    remove(item);
    Slot<T> slot = new Slot<>(time, item);
    slots.put(item, slot);
    order.add(slot);
  }

  void remove(T item) {
    Slot<T> slot = slots.remove(item);
    if (slot != null) {
      order.remove(slot);
    }
  }

  /** Returns the earliest time, or NEVER. */
  long firstTime() {
    return order.isEmpty() ? NEVER : order.first().time();
  }

  /** Returns NEVER for an item that is not on the agenda. */
  long timeOf(T item) {
    Slot<T> slot = slots.get(item);
    return slot == null ? NEVER : slot.time();
  }

  boolean isDue(T item, long now) {
    Slot<T> slot = slots.get(item);
    return slot != null && slot.time() <= now;
  }

  /** Returns the first of the items that are due, which stay on the agenda. */
  List<T> due(long now, int limit) {
    List<T> due = new ArrayList<>();
    for (Slot<T> slot : order) {
      if (slot.time() > now || due.size() >= limit) {
        break;
      }
      due.add(slot.item());
    }
    return due;
  }

  int size() {
    return slots.size();
  }

  private static int compareCodePoints(String left, String right) {
    int shared = Math.min(left.length(), right.length());
    for (int i = 0; i < shared; i++) {
      if (left.charAt(i) != right.charAt(i)) {
        return Integer.compare(left.codePointAt(i), right.codePointAt(i));
      }
    }
    return Integer.compare(left.length(), right.length());
  }

  private record Slot<T>(long time, T item) {}
}
