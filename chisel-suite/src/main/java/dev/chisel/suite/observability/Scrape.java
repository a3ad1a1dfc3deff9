package dev.chisel.suite.observability;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Arrays;
import java.util.List;

/** The text that Prometheus would fetch. */
public record Scrape(String text) {
  public static Scrape of(PrometheusMeterRegistry registry) {
    return new Scrape(registry.scrape());
  }

  /** Returns the samples of a metric that have all the labels, each given as {@code name=value}. */
  public List<String> samples(String metric, String... labels) {
    return text.lines()
        .filter(line -> line.startsWith(metric + "{") || line.startsWith(metric + " "))
        .filter(line -> Arrays.stream(labels).allMatch(label -> line.contains(quoted(label))))
        .toList();
  }

  public double sum(String metric, String... labels) {
    List<String> samples = samples(metric, labels);
    assertThat(samples).as("%s%s in%n%s", metric, List.of(labels), text).isNotEmpty();
    return samples.stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  private static String quoted(String label) {
    return label.replaceFirst("=", "=\"") + "\"";
  }
}
