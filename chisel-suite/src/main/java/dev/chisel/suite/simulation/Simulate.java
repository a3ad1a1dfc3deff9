package dev.chisel.suite.simulation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The command {@code ./simulate}. */
public final class Simulate {
  private static final String USAGE =
      """
      ./simulate [--seeds N] [--from SEED] [--threads N] [--mutation NAME]
          Plays N seeds (default 100000, from 1), and exits with 1 if any fails.
      ./simulate --seed SEED [--mutation NAME]
          Plays one seed, and prints its handlers, its ledger and what is wrong.
      Mutations: %s
      """
          .formatted(Arrays.toString(Mutation.values()));

  private static final Set<String> OPTIONS =
      Set.of("--seeds", "--from", "--threads", "--mutation", "--seed");
  private static final int SHOWN_OF_A_KIND = 3;
  private static final int PROGRESS_EVERY = 10_000;

  private final Simulation simulation;
  private final String command;
  private final Map<String, Integer> kinds = new TreeMap<>();
  private int played;
  private int failed;

  private Simulate(@Nullable String mutation) {
    simulation =
        mutation == null ? Simulation.ofTheEngine() : Simulation.with(Mutation.valueOf(mutation));
    command = "./simulate" + (mutation == null ? "" : " --mutation " + mutation);
  }

  public static void main(String[] arguments) {
    Map<String, String> options = new HashMap<>();
    for (int i = 0; i < arguments.length; i += 2) {
      if (!OPTIONS.contains(arguments[i]) || i + 1 == arguments.length) {
        System.out.print(USAGE);
        System.exit(arguments[i].equals("--help") ? 0 : 2);
      }
      options.put(arguments[i], arguments[i + 1]);
    }
    Simulate simulate = new Simulate(options.get("--mutation"));
    boolean passed =
        options.containsKey("--seed")
            ? simulate.show(Long.parseLong(options.get("--seed")))
            : simulate.playAll(
                Long.parseLong(options.getOrDefault("--from", "1")),
                Long.parseLong(options.getOrDefault("--seeds", "100000")),
                Integer.parseInt(
                    options.getOrDefault(
                        "--threads", "" + Runtime.getRuntime().availableProcessors())));
    System.exit(passed ? 0 : 1);
  }

  private boolean show(long seed) {
    Report report = simulation.play(seed);
    System.out.println(report.transcript().get());
    report.violations().forEach(System.out::println);
    System.out.printf("Seed %d %s%n", seed, report.failed() ? "failed" : "passed");
    return !report.failed();
  }

  private boolean playAll(long from, long count, int threads) {
    long began = System.nanoTime();
    AtomicLong next = new AtomicLong(from);
    Runnable player =
        () -> {
          for (long seed = next.getAndIncrement();
              seed < from + count;
              seed = next.getAndIncrement()) {
            count(simulation.play(seed));
          }
        };
    Stream.generate(() -> CompletableFuture.runAsync(player, task -> new Thread(task).start()))
        .limit(threads)
        .toList()
        .forEach(CompletableFuture::join);
    kinds.forEach((kind, seeds) -> System.out.printf("%6d  %s%n", seeds, kind));
    System.out.printf(
        "%d of %d seeds failed, in %d s%n",
        failed, played, TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began));
    return failed == 0;
  }

  private synchronized void count(Report report) {
    if (report.failed()) {
      failed++;
      String violation = report.violations().get(0);
      String kind = violation.lines().findFirst().orElseThrow().replaceAll("[0-9]+", "N");
      if (kinds.merge(kind, 1, Integer::sum) <= SHOWN_OF_A_KIND) {
        System.out.printf("%s --seed %d%n  %s%n", command, report.seed(), violation);
      }
    }
    if (++played % PROGRESS_EVERY == 0) {
      System.out.printf("%d seeds played, %d failed%n", played, failed);
    }
  }
}
