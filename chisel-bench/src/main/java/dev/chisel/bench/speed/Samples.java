package dev.chisel.bench.speed;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** One figure, measured once in each round. */
final class Samples {
  private final List<Double> values = new ArrayList<>();

  void add(double value) {
    values.add(value);
    Collections.sort(values);
  }

  double median() {
    return (values.get((values.size() - 1) / 2) + values.get(values.size() / 2)) / 2;
  }

  static String number(double value) {
    return String.format(
        Locale.ROOT,
        Math.abs(value) >= 100 ? "%,.0f" : Math.abs(value) >= 10 ? "%.1f" : "%.2f",
        value);
  }

  /** Gives the median, and the least and the greatest. */
  @Override
  public String toString() {
    return "%s (%s to %s)"
        .formatted(number(median()), number(values.get(0)), number(values.get(values.size() - 1)));
  }

  /** Adds one round's figures to those of a contender. */
  static void addAll(Map<String, List<Samples>> figures, String contender, double[] values) {
    List<Samples> all =
        figures.computeIfAbsent(
            contender, name -> Stream.generate(Samples::new).limit(values.length).toList());
    for (int i = 0; i < values.length; i++) {
      all.get(i).add(values[i]);
    }
  }
}
