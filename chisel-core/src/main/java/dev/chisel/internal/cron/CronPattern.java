package dev.chisel.internal.cron;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The wall-clock times that an expression means. Without years, it means every year. */
record CronPattern(
    BitSet seconds,
    BitSet minutes,
    BitSet hours,
    DaysOfMonth days,
    BitSet months,
    @Nullable BitSet years) {
  /** No date waits longer to fall on a given weekday than 29 February does around 2100. */
  private static final int LONGEST_GAP_IN_YEARS = 40;

  /** Reads the six or seven fields, of which the caller has read the day and the weekday. */
  static CronPattern of(List<String> fields, DaysOfMonth days) {
    return new CronPattern(
        Field.SECOND.read(fields.get(0)),
        Field.MINUTE.read(fields.get(1)),
        Field.HOUR.read(fields.get(2)),
        days,
        Field.MONTH.read(fields.get(4)),
        fields.size() == 6 || Field.isAny(fields.get(6)) ? null : Field.YEAR.read(fields.get(6)));
  }

  boolean coversEveryHour() {
    return hours.cardinality() == 24;
  }

  boolean everMatches() {
    return next(LocalDate.of(Field.YEAR.min - 1, 12, 31).atTime(LocalTime.MAX)) != null;
  }

  /** Returns the first match after a time, or null. */
  @Nullable LocalDateTime next(LocalDateTime after) {
    LocalDateTime start = after.withNano(0).plusSeconds(1);
    int lastYear = years == null ? start.getYear() + LONGEST_GAP_IN_YEARS : years.length() - 1;
    LocalDate date = start.toLocalDate();
    LocalTime earliest = start.toLocalTime();
    while (date.getYear() <= lastYear) {
      if (!months.get(date.getMonthValue()) || (years != null && !years.get(date.getYear()))) {
        date = date.withDayOfMonth(1).plusMonths(1);
      } else {
        LocalTime time = days.contains(date) ? firstFrom(earliest) : null;
        if (time != null) {
          return date.atTime(time);
        }
        date = date.plusDays(1);
      }
      earliest = LocalTime.MIDNIGHT;
    }
    return null;
  }

  private @Nullable LocalTime firstFrom(LocalTime earliest) {
    for (int h = hours.nextSetBit(earliest.getHour()); h >= 0; h = hours.nextSetBit(h + 1)) {
      boolean sameHour = h == earliest.getHour();
      int firstMinute = minutes.nextSetBit(sameHour ? earliest.getMinute() : 0);
      for (int m = firstMinute; m >= 0; m = minutes.nextSetBit(m + 1)) {
        int s =
            seconds.nextSetBit(sameHour && m == earliest.getMinute() ? earliest.getSecond() : 0);
        if (s >= 0) {
          return LocalTime.of(h, m, s);
        }
      }
    }
    return null;
  }
}
