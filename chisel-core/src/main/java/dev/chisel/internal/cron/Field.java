package dev.chisel.internal.cron;

import dev.chisel.internal.text.Words;
import java.time.DayOfWeek;
import java.time.Month;
import java.util.BitSet;
import java.util.Locale;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;

/** The fields in the order they are written, and their lists, ranges and steps. */
enum Field {
  SECOND(0, 59),
  MINUTE(0, 59),
  HOUR(0, 23),
  DAY(1, 31),
  MONTH(1, 12),
  /** Its numbers depend on the {@link Dialect}, so {@link Weekdays} reads it. */
  WEEKDAY(1, 7),
  YEAR(1970, 2199);

  private static final Pattern NUMBER = Pattern.compile("\\+?\\p{Nd}{1,9}");

  final int min;
  final int max;

  Field(int min, int max) {
    this.min = min;
    this.max = max;
  }

  static boolean isAny(String text) {
    return text.equals("*") || text.equals("?");
  }

  BitSet read(String list) {
    BitSet values = new BitSet();
    for (String term : list.split(",", -1)) {
      Range range = range(term);
      int from = range.isAll() ? min : value(range.from());
      int to = range.isOpen() ? max : value(range.to());
      if (this == YEAR && to < from) {
        throw wrong(term, "ends before it starts");
      }
      walk(from, to, range.step(), value -> values.set(value > max ? value - size() : value));
    }
    return values;
  }

  /** A term's ends as they are written. An end that it leaves open is empty. */
  record Range(String from, String to, int step) {
    boolean isAll() {
      return from.isEmpty();
    }

    boolean isOpen() {
      return to.isEmpty();
    }
  }

  Range range(String term) {
    int slash = term.indexOf('/');
    String span = slash < 0 ? term : term.substring(0, slash);
    int step = slash < 0 ? 1 : step(term, term.substring(slash + 1));
    if (isAny(span) || slash == 0) {
      return new Range("", "", step);
    }
    String[] ends = span.split("-", -1);
    if (ends.length > 2 || ends[0].isEmpty() || ends[ends.length - 1].isEmpty()) {
      throw wrong(term, "is not a value or a range from one value to another");
    }
    return new Range(ends[0], ends.length == 1 && slash > 0 ? "" : ends[ends.length - 1], step);
  }

  private int step(String term, String text) {
    int step = number(text);
    if (step < 1) {
      throw wrong(term, "needs a step of 1 or more after the slash");
    }
    if (step > size()) {
      throw wrong(
          term,
          "has a step above %d, and the count starts again after that many. For an interval, use Schedule.every"
              .formatted(size()));
    }
    return step;
  }

  /** Visits a range. One that wraps goes on past the field's last value. */
  void walk(int from, int to, int step, IntConsumer visit) {
    for (int value = from; value <= (to < from ? to + size() : to); value += step) {
      visit.accept(value);
    }
  }

  int value(String text) {
    int value = number(text) >= 0 ? number(text) : name(text);
    if (value < min || value > max) {
      throw wrong(
          text,
          "is not a number from %d to %d%s"
              .formatted(min, max, this == MONTH ? " or a name such as JAN" : ""));
    }
    return value;
  }

  /** Returns -1 unless the text is a number. */
  static int number(String text) {
    return NUMBER.matcher(text).matches() ? Integer.parseInt(text) : -1;
  }

  /** Counts January and Monday as 1. Returns -1 unless the text is a name or 3 letters of one. */
  int name(String text) {
    Enum<?>[] names =
        this == MONTH ? Month.values() : this == WEEKDAY ? DayOfWeek.values() : new Enum<?>[0];
    for (int i = 0; i < names.length; i++) {
      if (text.length() >= 3 && names[i].name().startsWith(text)) {
        return i + 1;
      }
    }
    return -1;
  }

  private int size() {
    return max - min + 1;
  }

  IllegalArgumentException wrong(String text, String problem) {
    return new IllegalArgumentException(
        "the %s %s %s".formatted(name().toLowerCase(Locale.ROOT), Words.quote(text), problem));
  }
}
