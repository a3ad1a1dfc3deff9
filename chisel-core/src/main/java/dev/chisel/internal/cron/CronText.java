package dev.chisel.internal.cron;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Removes what pasting adds to an expression, and splits it into fields. */
final class CronText {
  private static final Map<String, String> MACROS =
      Map.of(
          "@YEARLY", "0 0 1 1 *",
          "@ANNUALLY", "0 0 1 1 *",
          "@MONTHLY", "0 0 1 * *",
          "@WEEKLY", "0 0 * * 0",
          "@DAILY", "0 0 * * *",
          "@MIDNIGHT", "0 0 * * *",
          "@HOURLY", "0 * * * *");

  private static final Pattern SPACE = Pattern.compile("[\\s\\h\\v\\uFEFF]+");

  /** Zero-width marks, and the backslashes that protect a star in Markdown or a Java comment. */
  private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}|\\\\(?=[*/?#])");

  private static final Pattern DASH = Pattern.compile("[\\p{Pd}\\u2212]");
  private static final Pattern STAR = Pattern.compile("[\\u2217\\u204E\\u2731]");

  /** As in "SAT # 1", where the rest is no comment. */
  private static final Pattern SPACED_HASH =
      Pattern.compile("(?<=\\w) ?# (?=[1-5]( \\d{4})?\\W*$)");

  private static final Pattern COMMENT = Pattern.compile(" #(?![0-9]).*");
  private static final Pattern WRAPPING =
      Pattern.compile("^[ \"'`(\\p{Pi}\\p{Pf}\\p{Ps}]+|[ \"'`,;.\\p{Pi}\\p{Pf}\\p{Pe}]+$");
  private static final Pattern GAP_IN_A_FIELD = Pattern.compile(" (?=[,#-])|(?<=[,/-]) ");

  private CronText() {}

  /** Returns the expression alone, in its own letter case, with one space between its fields. */
  static String tidy(String pasted) {
    String text = SPACE.matcher(pasted).replaceAll(" ");
    text = INVISIBLE.matcher(Normalizer.normalize(text, Normalizer.Form.NFKC)).replaceAll("");
    text = SPACE.matcher(text).replaceAll(" ");
    text = STAR.matcher(DASH.matcher(text).replaceAll("-")).replaceAll("*");
    text = SPACED_HASH.matcher(text).replaceFirst("#");
    text = WRAPPING.matcher(COMMENT.matcher(text).replaceFirst("")).replaceAll("");
    return GAP_IN_A_FIELD.matcher(text).replaceAll("");
  }

  /** Returns the fields of a tidy expression in upper case. A macro has five. */
  static List<String> fields(String expression) {
    String upper = expression.toUpperCase(Locale.ROOT);
    if (upper.startsWith("@") && !MACROS.containsKey(upper)) {
      throw new IllegalArgumentException(
          "the forms are @yearly, @annually, @monthly, @weekly, @daily, @midnight and @hourly."
              + " For an interval, use Schedule.every");
    }
    return upper.isEmpty() ? List.of() : List.of(MACROS.getOrDefault(upper, upper).split(" ", -1));
  }

  /** Returns the fields with seconds first, which five fields leave out. */
  static List<String> withSeconds(List<String> fields) {
    List<String> all = new ArrayList<>(fields);
    if (all.size() == 5) {
      all.add(0, "0");
    }
    return all;
  }
}
