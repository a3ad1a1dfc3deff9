package dev.chisel.internal.cron;

import static org.assertj.core.api.Assertions.assertThat;

import java.text.ParseException;
import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.TimeZone;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.scheduling.support.CronExpression;

/**
 * Compares generated expressions with Spring's and Quartz's own parsers. It leaves out what they
 * get wrong by their own manuals, which {@link CronTest} covers: W at a month's end, W and L-n in a
 * list, a step after a name in Quartz, and a fifth weekday or a long way back from L in Spring.
 */
class CronDialectsTest {
  private static final long SEED = Long.getLong("chisel.seed", 1);
  private static final int COUNT = Integer.getInteger("chisel.expressions", 3000);
  private static final List<String> MONTHS =
      List.of("JAN", "feb", "MAR", "APR", "May", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC");
  private static final List<String> WEEKDAYS =
      List.of("SUN", "MON", "tue", "WED", "Thu", "FRI", "SAT");

  private final Random random = new Random(SEED);
  private LocalDateTime start;

  @Test
  void sixFieldsTickAsInEachParserThatTakesThemOrAreRefusedWithBothReadings() {
    int compared = 0;
    int refused = 0;
    for (int i = 0; i < COUNT; i++) {
      String expression = sixFields();
      Optional<List<LocalDateTime>> spring = spring(expression);
      Optional<List<LocalDateTime>> quartz = quartz(expression);
      String what = "\"%s\" after %s, seed %d".formatted(expression, start, SEED);
      try {
        List<LocalDateTime> ours = ours(expression);
        spring.ifPresent(theirs -> assertThat(ours).as("Spring " + what).isEqualTo(theirs));
        quartz.ifPresent(theirs -> assertThat(ours).as("Quartz " + what).isEqualTo(theirs));
        compared += spring.isPresent() || quartz.isPresent() ? 1 : 0;
      } catch (IllegalArgumentException e) {
        List<String> readings = CronTest.spellings(e);
        if (readings.isEmpty()) {
          assertThat(spring.orElse(List.of())).as(e.getMessage()).isEmpty();
          assertThat(quartz.orElse(List.of())).as(e.getMessage()).isEmpty();
        } else {
          spring.ifPresent(theirs -> assertThat(ours(readings.get(0))).as(what).isEqualTo(theirs));
          assertThat(quartz).as(what).contains(ours(readings.get(1)));
          refused++;
        }
      }
    }
    assertThat(compared).isGreaterThan(COUNT / 2);
    assertThat(refused).isBetween(1, COUNT / 5);
  }

  @Test
  void sevenFieldsTickAsInQuartz() {
    int compared = 0;
    for (int i = 0; i < COUNT; i++) {
      String expression =
          sixFields() + " " + oneOf("*", "2031", "2030-2033", "2029/2", "2030,2034");
      List<LocalDateTime> theirs = quartz(expression).orElse(List.of());
      if (!theirs.isEmpty()) {
        assertThat(ours(expression))
            .as("\"%s\" after %s, seed %d", expression, start, SEED)
            .isEqualTo(theirs);
        compared++;
      }
    }
    assertThat(compared).isGreaterThan(COUNT / 3);
  }

  @Test
  void fiveFieldsTickOnTheDaysOfEitherFieldAsInCrontab() {
    int compared = 0;
    for (int i = 0; i < COUNT; i++) {
      start = LocalDateTime.of(2030, 1, 1, 0, 0).plusMinutes(random.nextInt(1_000_000));
      String time = list(0, 59, List.of()) + " " + list(0, 23, List.of());
      String day = list(1, 28, List.of()).replace("*", "1-31");
      String weekday = list(0, 6, List.of()).replace("*", "0-6");
      Optional<List<LocalDateTime>> byDay = spring("0 %s %s * *".formatted(time, day));
      Optional<List<LocalDateTime>> byWeekday = spring("0 %s * * %s".formatted(time, weekday));
      if (byDay.isPresent() && byWeekday.isPresent()) {
        String expression = "%s %s * %s".formatted(time, day, weekday);
        Stream<LocalDateTime> either =
            Stream.concat(byDay.get().stream(), byWeekday.get().stream());
        assertThat(ours(expression))
            .as("\"%s\" after %s, seed %d", expression, start, SEED)
            .isEqualTo(either.distinct().sorted().limit(byDay.get().size()).toList());
        compared++;
      }
    }
    assertThat(compared).isGreaterThan(COUNT / 3);
  }

  private String sixFields() {
    start = LocalDateTime.of(2030, 1, 1, 0, 0).plusSeconds(random.nextInt(60_000_000));
    // Most have one time of day, so that their ticks reach over many months.
    String time =
        random.nextInt(3) > 0
            ? "0 30 9"
            : String.join(
                " ", list(0, 59, List.of()), list(0, 59, List.of()), list(0, 23, List.of()));
    String month = random.nextBoolean() ? "*" : list(1, 12, MONTHS);
    String day = day();
    if (day.endsWith("W")) {
      // Quartz loses the rest of a Monday that stands in for a Sunday.
      time = "0 30 9";
      start = start.with(DayOfWeek.WEDNESDAY);
    }
    return switch (random.nextInt(5)) {
      case 0, 1 -> String.join(" ", time, day, month, oneOf("?", "?", "*"));
      case 2, 3 -> String.join(" ", time, oneOf("?", "?", "*"), month, weekday());
      default -> String.join(" ", time, list(1, 28, List.of()), month, list(0, 7, WEEKDAYS));
    };
  }

  private String day() {
    return switch (random.nextInt(8)) {
      case 0 -> oneOf("L", "LW", "L-" + between(1, 20), "L-" + between(1, 20) + "W");
      case 1 -> between(1, 27) + "W";
      case 2 -> list(1, 31, List.of()) + ",L";
      default -> list(1, 31, List.of());
    };
  }

  private String weekday() {
    String one = random.nextBoolean() ? WEEKDAYS.get(between(0, 6)) : "" + between(1, 7);
    return switch (random.nextInt(6)) {
      case 0 -> one + "L";
      case 1 -> one + "#" + between(1, 4);
      default -> list(0, 7, WEEKDAYS);
    };
  }

  private String list(int min, int max, List<String> names) {
    List<String> terms = new ArrayList<>();
    do {
      terms.add(term(min, max, names));
    } while (random.nextInt(4) == 0);
    return terms.contains("*") ? "*" : String.join(",", terms);
  }

  private String term(int min, int max, List<String> names) {
    if (!names.isEmpty() && random.nextBoolean()) {
      Supplier<String> name = () -> names.get(random.nextInt(names.size()));
      return oneOf(name.get(), name.get() + "-" + name.get());
    }
    int from = between(min, max);
    int to = random.nextInt(5) == 0 ? between(min, max) : between(from, max);
    String step = "/" + between(1, Math.max(2, max / 2));
    return oneOf(
        "*",
        "*" + step,
        "" + from,
        "" + from,
        from + step,
        from + "-" + to,
        from + "-" + to + step);
  }

  private int between(int min, int max) {
    return min + random.nextInt(max - min + 1);
  }

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private List<LocalDateTime> ours(String expression) {
    return ticks(Cron.ofStored(Cron.parse(expression).stored())::next);
  }

  private Optional<List<LocalDateTime>> spring(String expression) {
    return CronExpression.isValidExpression(expression)
        ? Optional.of(ticks(CronExpression.parse(expression)::next))
        : Optional.empty();
  }

  private Optional<List<LocalDateTime>> quartz(String expression) {
    if (expression.split(" ", -1)[5].contains("-0")) {
      return Optional.empty(); // Quartz has no weekday 0, but does not check a range's end for it.
    }
    try {
      org.quartz.CronExpression cron = new org.quartz.CronExpression(expression);
      cron.setTimeZone(TimeZone.getTimeZone(ZoneOffset.UTC));
      return Optional.of(
          ticks(
              after -> {
                Date next = cron.getTimeAfter(Date.from(after.toInstant(ZoneOffset.UTC)));
                return next == null
                    ? null
                    : LocalDateTime.ofInstant(next.toInstant(), ZoneOffset.UTC);
              }));
    } catch (ParseException e) {
      return Optional.empty();
    }
  }

  private List<LocalDateTime> ticks(UnaryOperator<LocalDateTime> next) {
    return Stream.iterate(next.apply(start), Objects::nonNull, next)
        .takeWhile(tick -> tick.getYear() < 2060)
        .limit(25)
        .toList();
  }
}
