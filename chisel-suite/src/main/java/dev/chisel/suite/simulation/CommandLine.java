package dev.chisel.suite.simulation;

import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The options of {@code ./simulate}.
 *
 * @param showsLedger whether one seed was named, to be printed in full
 */
record CommandLine(
    long from, long seeds, int threads, @Nullable Mutation mutation, boolean showsLedger) {
  static final String USAGE =
      """
      ./simulate [--seeds N] [--from SEED] [--threads N] [--mutation NAME]
          Plays N seeds (default 100000, from 1), and exits with 1 if any fails.
      ./simulate --seed SEED [--mutation NAME]
          Plays one seed, and prints its handlers, its ledger and what is wrong.
      A mutation takes one fix out of the engine:
          %s
      """
          .formatted(mutations("\n    "));

  private static final Set<String> OPTIONS =
      Set.of("--seeds", "--from", "--threads", "--mutation", "--seed");
  private static final long HIGHEST_SEED = Long.MAX_VALUE / 2;
  private static final int MOST_THREADS = 1024;

  /**
   * Reads a command's arguments.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  static CommandLine parse(String... arguments) {
    Map<String, String> options = new HashMap<>();
    for (int i = 0; i < arguments.length; i += 2) {
      String option = arguments[i];
      require(OPTIONS.contains(option), "There is no option \"" + option + "\".");
      require(i + 1 < arguments.length, option + " needs a value.");
      require(options.put(option, arguments[i + 1]) == null, option + " is given twice.");
    }

    boolean one = options.containsKey("--seed");
    for (String other : List.of("--seeds", "--from", "--threads")) {
      require(
          !one || !options.containsKey(other),
          "--seed plays one seed, so it does not go with " + other + ".");
    }
    return new CommandLine(
        number(options, one ? "--seed" : "--from", HIGHEST_SEED).orElse(1L),
        number(options, "--seeds", HIGHEST_SEED).orElse(one ? 1L : 100_000L),
        number(options, "--threads", MOST_THREADS)
            .map(Long::intValue)
            .orElse(Runtime.getRuntime().availableProcessors()),
        Optional.ofNullable(options.get("--mutation")).map(CommandLine::mutation).orElse(null),
        one);
  }

  private static Optional<Long> number(Map<String, String> options, String option, long most) {
    String text = options.get(option);
    if (text == null) {
      return Optional.empty();
    }
    require(
        text.matches("0*[1-9][0-9]*"),
        "%s takes a whole number from 1, not \"%s\".".formatted(option, text));
    require(
        new BigInteger(text).compareTo(BigInteger.valueOf(most)) <= 0,
        option + " takes at most " + most + ".");
    return Optional.of(Long.parseLong(text));
  }

  private static Mutation mutation(String name) {
    return Stream.of(Mutation.values())
        .filter(each -> each.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "There is no mutation \"%s\". There are %s.".formatted(name, mutations(", "))));
  }

  private static String mutations(String separator) {
    return Stream.of(Mutation.values()).map(Mutation::name).collect(Collectors.joining(separator));
  }

  private static void require(boolean holds, String problem) {
    if (!holds) {
      throw new IllegalArgumentException(problem);
    }
  }
}
