package dev.chisel.bench.speed;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Measures Chisel beside BullMQ and as its work grows, and prints each figure with its target. */
public final class Benchmark {
  private static final List<String> PARTS =
      List.of(
          "service",
          "zones",
          "throughput",
          "workers",
          "keys",
          "backlog",
          "long-runs",
          "loops",
          "timers",
          "partitions",
          "idle");

  private static final String USAGE =
      """
      usage: ./benchmark [--jdk HOME]... [--rounds N] [PART]...

        --jdk HOME   also measure on this JDK; the last one given is used for the other parts
        --rounds N   how often each contender is measured, in alternation (default 5)
        PART         any of %s (default: all)

      It needs Node and npm for BullMQ, about 3 GiB of memory, and a machine that is otherwise idle.
      """
          .formatted(String.join(", ", PARTS));

  private Benchmark() {}

  public static void main(String[] args) {
    List<Path> jdks = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"))));
    List<String> parts = new ArrayList<>();
    int rounds = 5;
    for (Iterator<String> words = List.of(args).iterator(); words.hasNext(); ) {
      String word = words.next();
      if (word.equals("--help") || word.equals("-h")) {
        System.out.print(USAGE);
        return;
      } else if (word.equals("--jdk") && words.hasNext()) {
        Path home = Path.of(words.next());
        require(Files.isExecutable(home.resolve("bin/java")), home + " has no bin/java");
        jdks.add(home);
      } else if (word.equals("--rounds") && words.hasNext()) {
        String number = words.next();
        require(number.matches("[1-9][0-9]?"), "--rounds takes a number from 1 to 99");
        rounds = Integer.parseInt(number);
      } else {
        // The part "service" has what "latency" used to measure.
        require(
            PARTS.contains(word) || word.equals("latency"),
            "Unknown or incomplete argument: " + word);
        parts.add(word);
      }
    }
    run(jdks, rounds, parts.isEmpty() ? PARTS : parts);
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      System.err.print(problem + "\n\n" + USAGE);
      System.exit(2);
    }
  }

  private static void run(List<Path> jdks, int rounds, List<String> parts) {
    try (Track track = new Track(rounds, jdks)) {
      Service service = new Service(track);
      Growth growth = new Growth(track);
      for (String part : parts) {
        track.timingCalls = !part.equals("throughput");
        switch (part) {
          case "service", "latency" -> service.onOneMachine();
          case "zones" -> service.betweenZones();
          case "throughput" -> new Batches(track).throughput();
          case "workers" -> service.idleWorkers();
          case "keys" -> growth.keys();
          case "backlog" -> growth.backlog();
          case "long-runs" -> growth.longRuns();
          case "loops" -> new Loops(track.redis, track.report).measure();
          case "timers" -> growth.timers();
          case "partitions" -> new Shards(track).partitions();
          default -> growth.idle();
        }
      }
      track.report.print();
    }
  }
}
