package dev.chisel.suite.simulation;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The command {@code ./simulate}. */
public final class Simulate {
  private static final int SHOWN_OF_A_KIND = 20;
  private static final int PROGRESS_EVERY = 10_000;

  private final Simulation simulation;
  private final String command;
  private final Map<String, Integer> kinds = new TreeMap<>();
  private int played;
  private int failed;

  private Simulate(@Nullable Mutation mutation) {
    simulation = mutation == null ? Simulation.ofTheEngine() : Simulation.with(mutation);
    command = "./simulate" + (mutation == null ? "" : " --mutation " + mutation);
  }

  public static void main(String[] arguments) {
    if (List.of(arguments).contains("--help")) {
      System.out.print(CommandLine.USAGE);
      return;
    }
    CommandLine line;
    try {
      line = CommandLine.parse(arguments);
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage() + " ./simulate --help lists the options.");
      System.exit(2);
      return;
    }

    Simulate simulate = new Simulate(line.mutation());
    boolean passed =
        line.showsLedger()
            ? simulate.show(line.from())
            : simulate.playAll(line.from(), line.seeds(), line.threads());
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
    AtomicLong next = new AtomicLong();
    Runnable player =
        () -> {
          for (long i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
            count(simulation.play(from + i));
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
