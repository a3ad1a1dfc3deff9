package dev.chisel.internal.cron;

import static dev.chisel.internal.cron.CronReader.DAY;
import static dev.chisel.internal.cron.CronReader.WEEKDAY;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads a stored expression that has no mark. Version 0.1.0 wrote such expressions, and its workers
 * still read them: by crontab's rules, whatever the number of fields.
 */
final class UnmarkedCron {
  /** Day fields that 0.1.0 accepts and gets wrong: L or W in a list, and W near a month's end. */
  private static final Pattern MISREAD_DAY =
      Pattern.compile(".*[LW].*,.*|.*,.*[LW].*|0*(2[89]|3.)W");

  private static final Pattern NEVER_MATCHES = Pattern.compile("\\w+#[067]|L-31");

  private UnmarkedCron() {}

  /** A bar gives a field one value for each of several patterns, as in "0|30 9|17 * * *". */
  static List<CronPattern> read(List<String> written) {
    List<String> fields = CronText.withSeconds(written);
    if (fields.size() != 6) {
      throw new IllegalArgumentException("it needs 5 or 6 fields");
    }
    int count = fields.stream().mapToInt(field -> field.split("\\|", 0).length).max().orElse(1);
    List<CronPattern> patterns = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      List<String> one = new ArrayList<>();
      for (String field : fields) {
        String[] choices = field.split("\\|", -1);
        if (choices.length > 1 && choices.length < count) {
          throw new IllegalArgumentException("its fields have different numbers of bars");
        }
        one.add(choices[choices.length == 1 ? 0 : i]);
      }
      patterns.add(pattern(one));
    }
    return patterns;
  }

  /** Rewrites the spellings that 0.1.0 read in a way of its own, and applies crontab's rules. */
  private static CronPattern pattern(List<String> written) {
    List<String> fields = new ArrayList<>(written);
    fields.set(DAY, eachTerm(written.get(DAY), term -> term.matches("[0-9]+L") ? "L" : term));
    fields.set(WEEKDAY, eachTerm(written.get(WEEKDAY), UnmarkedCron::weekday));
    Weekdays weekdays = Weekdays.read(fields.get(WEEKDAY), Dialect.CRONTAB);
    return CronPattern.of(fields, CronReader.eitherDay(fields, weekdays));
  }

  private static String weekday(String term) {
    return term.matches("L(-\\w+)?")
        ? "SUN"
        : term.replaceFirst("-SUN(DAY)?", "-7").replaceFirst("^0*7/", "0/");
  }

  /** A field of which no term can match left the choice of days to the other field. */
  private static String eachTerm(String list, UnaryOperator<String> rewrite) {
    String rest =
        Stream.of(list.split(",", -1))
            .filter(term -> !NEVER_MATCHES.matcher(term).matches())
            .map(rewrite)
            .collect(joining(","));
    return rest.isEmpty() ? "*" : rest;
  }

  /** Whether every worker either gives these fields this meaning or refuses them. */
  static boolean means(List<String> written, List<CronPattern> meaning) {
    return CronReader.ifValid(() -> read(written)).filter(meaning::equals).isPresent()
        && !MISREAD_DAY.matcher(CronText.withSeconds(written).get(DAY)).matches();
  }
}
