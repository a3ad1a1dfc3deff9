package dev.chisel.bench.faults;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The command behind {@code ./faults}. Exits with 1 on a violation and 2 on a bad option. */
public final class FaultHarness {
  private static final int WORKERS = 3;
  private static final int SHOWN_FOR_EACH_RULE = 5;
  private static final String USAGE =
      """
      Usage: ./faults [option value]...
        --seed 1           fixes the runs and the faults
        --runs 100000      triggers, shared among the deployments
        --faults 240       faults, shared among the deployments
        --deployment all   or standalone, sentinel, cluster, replicated_cluster
        --sabotage none    or fencing, idempotence: breaks a script, so that the check must fail
        --redis any        or path, bundled (Redis 6.2)
        --out chisel-bench/target/faults   where the ledgers and logs go""";

  private final Map<String, String> options = new HashMap<>();

  private FaultHarness(String[] arguments) {
    // The usage text is the one list of the options and their defaults.
    USAGE
        .lines()
        .skip(1)
        .map(line -> line.strip().split(" +", 3))
        .forEach(words -> options.put(words[0], words[1]));
    List<String> words =
        Stream.of(arguments)
            .flatMap(word -> Stream.of(word.split("(?<=^--\\w{1,20})=", 2)))
            .toList();
    for (int i = 0; i < words.size(); i += 2) {
      if (!options.containsKey(words.get(i))) {
        throw new IllegalArgumentException("Unknown option " + words.get(i));
      } else if (i + 1 == words.size()) {
        throw new IllegalArgumentException(words.get(i) + " needs a value");
      }
      options.put(words.get(i), words.get(i + 1).strip());
    }
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    if (List.of(arguments).contains("--help")) {
      System.out.println(USAGE);
      return;
    }
    try {
      System.exit(new FaultHarness(arguments).run() ? 0 : 1);
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage() + "\n" + USAGE);
      System.exit(2);
    }
  }

  private boolean run() throws IOException, InterruptedException {
    List<Deployment.Kind> deployments =
        text("--deployment").equalsIgnoreCase("all")
            ? List.of(Deployment.Kind.values())
            : List.of(choice("--deployment", Deployment.Kind.class));
    if (!text("--redis").equalsIgnoreCase("any")) {
      System.setProperty("chisel.redis", text("--redis"));
    }
    boolean clean = true;
    for (int i = 0; i < deployments.size(); i++) {
      Deployment.Kind deployment = deployments.get(i);
      String name = deployment.name().toLowerCase(Locale.ROOT);
      Experiment experiment =
          new Experiment(
              deployment,
              number("--seed", 0),
              WORKERS,
              (number("--runs", deployments.size()) + i) / deployments.size(),
              (number("--faults", deployments.size()) + i) / deployments.size(),
              deployment.faults(),
              choice("--sabotage", Sabotage.class));
      Path directory = Path.of(text("--out"), name);
      long start = System.nanoTime();
      Experiment.Result result =
          experiment.run(directory, news -> System.err.println(name + ": " + news));
      System.out.printf(
          "%s: %d violations in %d runs, %d s%n  faults: %s%n  replies dropped: %d, attempts repeated: %d, begun late by a frozen worker: %d%n  interrupted steps awaited: %d, compensations owed: %d%n  ledger and logs: %s%n",
          name,
          result.violations().size(),
          result.triggers(),
          TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start),
          result.faults(),
          result.repliesDropped(),
          result.attemptsRepeated(),
          result.stepsInFlight(),
          result.bodiesAwaited(),
          result.compensationsOwed(),
          directory);
      result.violations().stream()
          .collect(Collectors.groupingBy(Violation::rule, TreeMap::new, Collectors.toList()))
          .forEach(FaultHarness::show);
      clean &= result.violations().isEmpty();
    }
    return clean;
  }

  private static void show(Violation.Rule rule, List<Violation> violations) {
    System.out.println("  " + violations.size() + " of " + rule + ", such as:");
    violations.stream()
        .limit(SHOWN_FOR_EACH_RULE)
        .forEach(violation -> System.out.println("    " + violation));
  }

  private String text(String option) {
    return requireNonNull(options.get(option));
  }

  private int number(String option, int least) {
    String digits = text(option).replaceAll("[_,]", "");
    if (!digits.matches("\\d{1,9}") || Integer.parseInt(digits) < least) {
      throw new IllegalArgumentException(
          option + " must be a whole number from " + least + " to 999999999, not " + text(option));
    }
    return Integer.parseInt(digits);
  }

  private <E extends Enum<E>> E choice(String option, Class<E> type) {
    return Stream.of(type.getEnumConstants())
        .filter(constant -> constant.name().equalsIgnoreCase(text(option)))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException(option + " cannot be " + text(option)));
  }
}
