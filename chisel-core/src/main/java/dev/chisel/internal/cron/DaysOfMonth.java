package dev.chisel.internal.cron;

import static dev.chisel.internal.cron.Field.DAY;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.BitSet;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/**
 * The days that an expression picks. They depend only on a month's length and its first weekday, so
 * one bit for each day of those 28 kinds of month says all, and equal meanings are equal values.
 */
record DaysOfMonth(BitSet bits) {
  /** A day of one kind of month. */
  record Day(int number, int monthLength, DayOfWeek first) {
    DayOfWeek weekday() {
      return first.plus(number - 1L);
    }

    private int bit() {
      return ((monthLength - 28) * 7 + first.getValue() - 1) * 32 + number;
    }

    /** Returns the working day of this month that is nearest to a day, or 0 if it lacks the day. */
    private int workingDayNearest(int target) {
      if (target < 1 || target > monthLength) {
        return 0;
      }
      return switch (first.plus(target - 1L)) {
        case SATURDAY -> target == 1 ? 3 : target - 1;
        case SUNDAY -> target == monthLength ? target - 2 : target + 1;
        default -> target;
      };
    }
  }

  static DaysOfMonth where(Predicate<Day> test) {
    BitSet bits = new BitSet();
    for (int length = 28; length <= 31; length++) {
      for (DayOfWeek first : DayOfWeek.values()) {
        for (int number = 1; number <= length; number++) {
          Day day = new Day(number, length, first);
          bits.set(day.bit(), test.test(day));
        }
      }
    }
    return new DaysOfMonth(bits);
  }

  /** Reads the day field. */
  static DaysOfMonth read(String list) {
    DaysOfMonth days = new DaysOfMonth(new BitSet());
    for (String term : list.split(",", -1)) {
      days = days.or(where(term(term)));
    }
    return days;
  }

  private static Predicate<Day> term(String term) {
    if (term.endsWith("W")) {
      ToIntFunction<Day> target = oneDay(term, term.substring(0, term.length() - 1));
      return day -> day.number() == day.workingDayNearest(target.applyAsInt(day));
    }
    if (term.contains("L")) {
      ToIntFunction<Day> target = oneDay(term, term);
      return day -> day.number() == target.applyAsInt(day);
    }
    BitSet numbers = DAY.read(term);
    return day -> numbers.get(day.number());
  }

  private static ToIntFunction<Day> oneDay(String term, String text) {
    if (Field.number(text) >= 0 && term.endsWith("W")) {
      int number = DAY.value(text);
      return day -> number;
    }
    int before =
        text.equals("L") ? 0 : text.startsWith("L-") ? Field.number(text.substring(2)) : -1;
    if (before < 0 || before > 30) {
      throw DAY.wrong(term, "is not one of the forms L, L-3, LW, L-3W and 15W");
    }
    return day -> day.monthLength() - before;
  }

  DaysOfMonth or(DaysOfMonth other) {
    BitSet either = (BitSet) bits.clone();
    either.or(other.bits);
    return new DaysOfMonth(either);
  }

  DaysOfMonth and(DaysOfMonth other) {
    BitSet both = (BitSet) bits.clone();
    both.and(other.bits);
    return new DaysOfMonth(both);
  }

  boolean contains(LocalDate date) {
    DayOfWeek first = date.withDayOfMonth(1).getDayOfWeek();
    return bits.get(new Day(date.getDayOfMonth(), date.lengthOfMonth(), first).bit());
  }
}
