package dev.chisel.internal.cron;

import static dev.chisel.internal.cron.Field.WEEKDAY;
import static java.util.stream.Collectors.joining;

import java.time.DayOfWeek;
import java.util.LinkedHashSet;
import java.util.Set;

/** The weekday field as one dialect reads it. Its {@code toString} reads the same in all. */
record Weekdays(Set<Term> terms) {
  private static final int EVERY = 0;
  private static final int LAST = -1;

  /** Every such weekday of a month, the last, or the one with that number. */
  record Term(DayOfWeek weekday, int occurrence) {
    boolean matches(DaysOfMonth.Day day) {
      return day.weekday() == weekday
          && switch (occurrence) {
            case EVERY -> true;
            case LAST -> day.number() + 7 > day.monthLength();
            default -> (day.number() + 6) / 7 == occurrence;
          };
    }

    @Override
    public String toString() {
      String name = weekday.name().substring(0, 3);
      return occurrence == EVERY ? name : occurrence == LAST ? name + "L" : name + "#" + occurrence;
    }
  }

  static Weekdays read(String list, Dialect dialect) {
    Set<Term> terms = new LinkedHashSet<>();
    for (String term : list.split(",", -1)) {
      int hash = term.indexOf('#');
      if (term.equals("L")) {
        if (dialect != Dialect.QUARTZ) {
          throw WEEKDAY.wrong(
              term, "needs its day. Write SAT for every Saturday, or SATL for a month's last");
        }
        terms.add(new Term(DayOfWeek.SATURDAY, EVERY));
      } else if (hash >= 0) {
        int occurrence = Field.number(term.substring(hash + 1));
        if (occurrence < 1 || occurrence > 5) {
          throw WEEKDAY.wrong(term, "needs a number from 1 to 5 after the #");
        }
        terms.add(term(value(term.substring(0, hash), dialect), occurrence, dialect));
      } else if (term.endsWith("L")) {
        terms.add(term(value(term.substring(0, term.length() - 1), dialect), LAST, dialect));
      } else {
        addRange(WEEKDAY.range(term), dialect, terms);
      }
    }
    return new Weekdays(terms);
  }

  private static void addRange(Field.Range range, Dialect dialect, Set<Term> terms) {
    int first = dialect == Dialect.CRONTAB ? 0 : 1;
    int from = range.isAll() ? first : value(range.from(), dialect);
    int to = range.isOpen() ? 7 : value(range.to(), dialect);
    WEEKDAY.walk(from, to, range.step(), value -> terms.add(term(value, EVERY, dialect)));
  }

  /** Returns the dialect's number of a day. */
  private static int value(String text, Dialect dialect) {
    int named = WEEKDAY.name(text);
    if (named > 0) {
      return switch (dialect) {
        case CRONTAB -> named % 7;
        case SPRING -> named;
        case QUARTZ -> named % 7 + 1;
      };
    }
    int first = dialect == Dialect.QUARTZ ? 1 : 0;
    int number = Field.number(text);
    if (number < first || number > 7) {
      throw WEEKDAY.wrong(
          text, "is not a number from %d to 7 or a name such as MON".formatted(first));
    }
    return number;
  }

  private static Term term(int value, int occurrence, Dialect dialect) {
    int afterSunday = dialect == Dialect.QUARTZ ? value - 1 : value;
    return new Term(DayOfWeek.SUNDAY.plus(afterSunday), occurrence);
  }

  DaysOfMonth days() {
    return DaysOfMonth.where(day -> terms.stream().anyMatch(term -> term.matches(day)));
  }

  @Override
  public String toString() {
    return terms.stream().map(Term::toString).collect(joining(","));
  }
}
