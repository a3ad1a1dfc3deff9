package dev.chisel.internal.cron;

import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Works out which dialect an expression is in, and refuses it if that is open and matters. */
final class CronReader {
  static final int DAY = 3;
  static final int WEEKDAY = 5;

  private CronReader() {}

  /** An expression that is valid in two dialects, which disagree. */
  static final class AmbiguousException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    AmbiguousException(String first, List<String> asFirst, String second, List<String> asSecond) {
      super(
          "%s: write \"%s\" for that. %s: write \"%s\" for that"
              .formatted(first, String.join(" ", asFirst), second, String.join(" ", asSecond)));
    }
  }

  static CronPattern read(List<String> fields) {
    if (!fields.isEmpty() && fields.get(0).contains("TZ=")) {
      throw new IllegalArgumentException("pass the time zone as the second argument");
    }
    if (fields.stream().skip(5).anyMatch(field -> field.matches("[~.]?/[A-Z].*"))) {
      throw new IllegalArgumentException("remove the command that follows its five fields");
    }
    return switch (fields.size()) {
      case 5 -> crontab(CronText.withSeconds(fields));
      case 6 -> springOrQuartz(fields);
      case 7 -> quartz(fields);
      default ->
          throw new IllegalArgumentException(
              "it has "
                  + Words.count(fields.size(), "field")
                  + ", and needs 5 (minute, hour, day, month, weekday), 6 (seconds first) or 7 (and"
                  + " the year last)");
    };
  }

  private static CronPattern crontab(List<String> fields) {
    String day = fields.get(DAY);
    Weekdays weekdays = Weekdays.read(fields.get(WEEKDAY), Dialect.CRONTAB);
    CronPattern pattern = CronPattern.of(fields, eitherDay(fields, weekdays));
    // The cron of most Linux systems looks only at a field's first character to see if it is set.
    if ((day.startsWith("*") || fields.get(WEEKDAY).startsWith("*"))
        && !pattern.days().equals(bothDays(fields, weekdays))) {
      List<String> named = with(fields, WEEKDAY, weekdays.toString());
      throw new AmbiguousException(
          "With a step from a star, Vixie cron ticks when both the day and the weekday match",
          named,
          "Other crons tick when either does",
          with(named, DAY, day.replaceFirst("^\\*", "1-31")).subList(1, 6));
    }
    return pattern;
  }

  private static CronPattern springOrQuartz(List<String> fields) {
    refuseOtherLayouts(fields);
    String weekday = fields.get(WEEKDAY);
    Optional<Weekdays> quartz =
        hasQuartzMark(fields)
            ? ifValid(() -> Weekdays.read(weekday, Dialect.QUARTZ))
            : Optional.empty();
    Weekdays spring =
        ifValid(() -> Weekdays.read(weekday, Dialect.SPRING))
            .or(() -> quartz)
            .orElseGet(() -> Weekdays.read(weekday, Dialect.SPRING));
    CronPattern pattern = CronPattern.of(fields, bothDays(fields, spring));
    if (quartz.isPresent() && !quartz.get().days().equals(spring.days())) {
      throw new AmbiguousException(
          "Spring, whose weekday 1 is Monday, reads %s as %s".formatted(weekday, spring),
          with(fields, WEEKDAY, spring.toString()),
          "Quartz, whose weekday 1 is Sunday, reads it as " + quartz.get(),
          with(fields, WEEKDAY, quartz.get().toString()));
    }
    return pattern;
  }

  /** Refuses six fields that neither Spring nor Quartz takes, and that look like something else. */
  private static void refuseOtherLayouts(List<String> fields) {
    List<String> yearLast = new ArrayList<>(fields);
    yearLast.add(0, "0");
    if (hasQuartzMark(yearLast) && ifValid(() -> quartz(yearLast)).isPresent()) {
      String amazon = "Amazon EventBridge has minutes first and the year last";
      List<String> secondsFirst = fields.stream().map(field -> field.replace('?', '*')).toList();
      if (ifValid(() -> springOrQuartz(secondsFirst)).isEmpty()) {
        throw new IllegalArgumentException(
            "six fields have seconds first. %s: write \"%s\" for that"
                .formatted(amazon, String.join(" ", yearLast)));
      }
      throw new AmbiguousException(amazon, yearLast, "Spring has seconds first", secondsFirst);
    }
    for (int at = 1; at < fields.size() && !hasQuartzMark(fields); at++) {
      if (fields.get(at).startsWith("/") && fields.get(at - 1).matches("\\*|\\w+-\\w+")) {
        refuseSpaceBeforeSlash(fields, at);
      }
    }
  }

  /** A Java comment cannot hold a star and a slash, so people put a space between them. */
  private static void refuseSpaceBeforeSlash(List<String> fields, int at) {
    List<String> five = with(fields, at - 1, fields.get(at - 1) + fields.get(at));
    five.remove(at);
    List<String> joined = CronText.withSeconds(five);
    List<String> six = with(fields, at, "*" + fields.get(at));
    CronPattern asSix = springOrQuartz(six);
    if (ifValid(
            () ->
                CronPattern.of(
                    joined, eitherDay(joined, Weekdays.read(joined.get(WEEKDAY), Dialect.CRONTAB))))
        .filter(asFive -> !asFive.equals(asSix))
        .isPresent()) {
      throw new AmbiguousException(
          "The space before the slash may be a slip", five, "Or seconds come first", six);
    }
  }

  private static CronPattern quartz(List<String> fields) {
    Weekdays weekdays = Weekdays.read(fields.get(WEEKDAY), Dialect.QUARTZ);
    CronPattern pattern = CronPattern.of(fields, bothDays(fields, weekdays));
    if (!fields.get(DAY).equals("?") && !fields.get(WEEKDAY).equals("?")) {
      throw new IllegalArgumentException(
          "seven fields are read as in Quartz, where Sunday is 1, and need a ? for the day or the weekday");
    }
    return pattern;
  }

  /** Quartz takes only expressions with a question mark for the day or for the weekday. */
  private static boolean hasQuartzMark(List<String> fields) {
    return fields.get(DAY).equals("?") != fields.get(WEEKDAY).equals("?");
  }

  private static DaysOfMonth bothDays(List<String> fields, Weekdays weekdays) {
    return DaysOfMonth.read(fields.get(DAY)).and(weekdays.days());
  }

  /** Applies crontab's rule: if the day and the weekday are both set, either will do. */
  static DaysOfMonth eitherDay(List<String> fields, Weekdays weekdays) {
    Set<String> unset = Set.of("*", "?", "*/1", "?/1");
    return unset.contains(fields.get(DAY)) || unset.contains(fields.get(WEEKDAY))
        ? bothDays(fields, weekdays)
        : DaysOfMonth.read(fields.get(DAY)).or(weekdays.days());
  }

  private static List<String> with(List<String> fields, int index, String field) {
    List<String> changed = new ArrayList<>(fields);
    changed.set(index, field);
    return changed;
  }

  static <T> Optional<T> ifValid(Supplier<T> reading) {
    try {
      return Optional.of(reading.get());
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }
}
