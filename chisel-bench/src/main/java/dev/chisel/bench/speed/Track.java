package dev.chisel.bench.speed;

import dev.chisel.testbed.ChildProcess;
import dev.chisel.testbed.RedisServer;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Redis server and the contenders of one benchmark, and the trial that they all run. */
final class Track implements AutoCloseable {
  static final int RUNS = 30_000;

  private static final List<Integer> CONCURRENCIES = List.of(64, 256, 1024);

  final int rounds;
  final RedisServer redis = server();
  final List<Contender> chisels;
  final Report report = new Report();

  private final List<Path> jdks;
  private final Map<String, Integer> best = new HashMap<>();
  private @Nullable Contender bullMq;

  /** Whether script calls are timed. Not beside BullMQ, since it changes how Redis is scheduled. */
  boolean timingCalls;

  Track(int rounds, List<Path> jdks) {
    this.rounds = rounds;
    this.jdks = jdks.stream().distinct().toList();
    this.chisels = this.jdks.stream().map(Contender::chisel).toList();
    System.out.printf(
        "Redis %s, %d cores, %d rounds%n",
        redis.info("redis_version"), Runtime.getRuntime().availableProcessors(), rounds);
  }

  static RedisServer server() {
    return RedisServer.with("slowlog-log-slower-than 2000", "slowlog-max-len 100000");
  }

  Contender chisel() {
    return chisels.get(chisels.size() - 1);
  }

  Contender bullMq() {
    if (bullMq == null) {
      bullMq = Contender.bullMq();
    }
    return bullMq;
  }

  List<Contender> contenders() {
    return Stream.concat(chisels.stream(), Stream.of(bullMq())).toList();
  }

  /** Returns what starts each contender in a process of its own. */
  List<Supplier<Contender>> newContenders() {
    return Stream.<Supplier<Contender>>concat(
            jdks.stream().map(jdk -> () -> Contender.chisel(jdk)), Stream.of(Contender::bullMq))
        .toList();
  }

  /** Takes what makes some runs and returns their rate. */
  static Trial measure(RedisServer server, int runs, DoubleSupplier rate) {
    double cpuBefore = cpuSeconds(server);
    return new Trial(rate.getAsDouble(), (cpuSeconds(server) - cpuBefore) * 1e6 / runs);
  }

  /** Warms a contender up, and finds the concurrency at which it is fastest. */
  int bestConcurrency(Contender contender, int steps) {
    return best.computeIfAbsent(
        contender.name + steps,
        key -> {
          int runs = RUNS * 3 / steps / 2;
          trial(contender, steps, 256, 0, 2 * runs);
          Map<Integer, Double> rates = new HashMap<>();
          CONCURRENCIES.forEach(
              each -> rates.put(each, trial(contender, steps, each, 0, runs).rate()));
          return Collections.max(rates.entrySet(), Map.Entry.comparingByValue()).getKey();
        });
  }

  /** Runs the workload on an empty store. */
  Trial trial(Contender contender, int steps, int concurrency, int keys, int runs) {
    redis.command("FLUSHALL");
    return trial(redis, contender, steps, concurrency, keys, runs);
  }

  Trial trial(
      RedisServer server, Contender contender, int steps, int concurrency, int keys, int runs) {
    return during(
        server,
        contender,
        new long[] {steps, concurrency, keys},
        () -> {
          Trial trial = measure(server, runs, () -> contender.ask("throughput", runs)[0]);
          System.out.printf(
              Locale.ROOT,
              "  %s, %d steps, concurrency %d, %d keys: %.0f runs/s, %.0f us of Redis%n",
              contender.name,
              steps,
              concurrency,
              keys,
              trial.rate(),
              trial.redisMicros());
          return trial;
        });
  }

  /** Measures something while a worker with the given steps, concurrency and keys is open. */
  <T> T during(RedisServer server, Contender contender, long[] shape, Supplier<T> measurement) {
    boolean timed = timingCalls && renice(server, -20);
    server.command("SLOWLOG", "RESET");
    contender.ask("open", server.port(), shape[0], shape[1], shape[2]);
    T result = measurement.get();
    contender.ask("close");
    if (timed && renice(server, 0)) {
      report.callsWereTimed();
      server.command("SLOWLOG", "GET", 100_000).items().stream()
          .filter(
              entry ->
                  entry
                      .items()
                      .get(3)
                      .items()
                      .get(0)
                      .text()
                      .toUpperCase(Locale.ROOT)
                      .startsWith("EVAL"))
          .forEach(entry -> report.slowCall(entry.items().get(2).number() / 1000.0));
    }
    return result;
  }

  /**
   * The slow log counts elapsed time, which is CPU time only while nothing preempts Redis. Returns
   * false where the system does not allow that.
   */
  private static boolean renice(RedisServer server, int niceness) {
    List<String> command = List.of("renice", "" + niceness, "-p", "" + server.process().pid());
    try (ChildProcess renice = ChildProcess.start(command)) {
      return renice.awaitExit(Duration.ofSeconds(10)) == 0;
    } catch (UncheckedIOException notInstalled) {
      return false;
    }
  }

  private static double cpuSeconds(RedisServer server) {
    return Double.parseDouble(server.info("used_cpu_user"))
        + Double.parseDouble(server.info("used_cpu_sys"));
  }

  @Override
  public void close() {
    chisels.forEach(Contender::close);
    Optional.ofNullable(bullMq).ifPresent(Contender::close);
    redis.close();
  }

  /** One measurement: runs a second, and Redis CPU for a run. */
  record Trial(double rate, double redisMicros) {}
}
