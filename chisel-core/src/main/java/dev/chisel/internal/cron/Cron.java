package dev.chisel.internal.cron;

import dev.chisel.internal.text.Words;
import java.time.LocalDateTime;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A cron expression. It matches wall-clock times, and knows nothing of zones. */
public final class Cron {
  /**
   * Starts a stored expression that a 0.1.0 worker would misread, and makes that worker refuse it.
   * It is in the text because such a worker drops unknown fields when it pauses a schedule.
   */
  private static final String MARK = "@2 ";

  private final String text;
  private final String stored;
  private final List<CronPattern> patterns;

  private Cron(String text, String stored, List<CronPattern> patterns) {
    this.text = text;
    this.stored = stored;
    this.patterns = patterns;
  }

  /** Reads what a user wrote. */
  public static Cron parse(String pasted) {
    return explaining(
        pasted,
        () -> {
          String text = CronText.tidy(pasted);
          List<String> fields = CronText.fields(text);
          List<CronPattern> patterns = read(fields);
          if (patterns.stream().noneMatch(CronPattern::everMatches)) {
            throw new IllegalArgumentException("no date ever matches it");
          }
          return new Cron(
              text, UnmarkedCron.means(fields, patterns) ? text : MARK + text, patterns);
        });
  }

  /** Reads the {@link #stored} form of any version, with the meaning it had when it was stored. */
  public static Cron ofStored(String stored) {
    boolean marked = stored.startsWith(MARK);
    String text = marked ? stored.substring(MARK.length()) : stored;
    return explaining(
        text,
        () -> {
          List<String> fields = CronText.fields(text);
          return new Cron(text, stored, marked ? read(fields) : UnmarkedCron.read(fields));
        });
  }

  /** Bars belong to no dialect, so an expression with them means what it always has. */
  private static List<CronPattern> read(List<String> fields) {
    return fields.stream().anyMatch(field -> field.contains("|"))
        ? UnmarkedCron.read(fields)
        : List.of(CronReader.read(fields));
  }

  private static Cron explaining(String text, Supplier<Cron> reading) {
    try {
      return reading.get();
    } catch (IllegalArgumentException e) {
      String verdict =
          e instanceof CronReader.AmbiguousException ? "has two readings." : "is wrong:";
      throw new IllegalArgumentException(
          "The cron expression %s %s %s.".formatted(Words.quote(text), verdict, e.getMessage()), e);
    }
  }

  public String stored() {
    return stored;
  }

  public boolean coversEveryHour() {
    return patterns.stream().allMatch(CronPattern::coversEveryHour);
  }

  /** Returns the first match after a time, or null if none is left. */
  public @Nullable LocalDateTime next(LocalDateTime after) {
    LocalDateTime first = null;
    for (CronPattern pattern : patterns) {
      LocalDateTime match = pattern.next(after);
      if (match != null && (first == null || match.isBefore(first))) {
        first = match;
      }
    }
    return first;
  }

  @Override
  public String toString() {
    return text;
  }
}
