package dev.chisel.bench.speed;

import static java.util.Objects.requireNonNull;

import dev.chisel.bench.speed.Report.Target;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** Measures Chisel and BullMQ in alternation on a {@linkplain ServiceLoad service's load}. */
final class Service {
  private static final int RUNS = 20_000;
  private static final int LONE_RUNS = 1_000;

  private final Track track;
  private final Report report;

  Service(Track track) {
    this.track = track;
    this.report = track.report;
  }

  /** Each round starts new processes, since how soon a JVM is at its best is part of the result. */
  void onOneMachine() {
    Map<String, List<Samples>> figures = new LinkedHashMap<>();
    for (int round = 0; round < track.rounds; round++) {
      for (Supplier<Contender> start : track.newContenders()) {
        try (Contender contender = start.get()) {
          Samples.addAll(
              figures,
              contender.name,
              during(
                  contender,
                  track.redis.port(),
                  0,
                  () -> {
                    contender.ask("spread", RUNS);
                    Track.Trial early = spread(contender, RUNS);
                    contender.ask("spread", 3 * RUNS);
                    Track.Trial warm = spread(contender, 2 * RUNS);
                    double[] lone = lone(contender, 2 * LONE_RUNS);
                    return new double[] {
                      early.rate(),
                      early.redisMicros(),
                      warm.rate(),
                      warm.redisMicros(),
                      lone[0],
                      lone[1]
                    };
                  }));
        }
      }
    }
    List<Samples> theirs = requireNonNull(figures.remove(Contender.BULL_MQ));
    figures.forEach(
        (name, ours) -> {
          Target rate = Target.atLeast(Contender.hasVirtualThreads(name) ? 1.5 : 1.1);
          report.ratio(
              "service, runs/s from the 20,000th, " + name, ours.get(0), theirs.get(0), rate);
          report.ratio(
              "service, Redis CPU for a run from the 20,000th, us, " + name,
              ours.get(1),
              theirs.get(1),
              Target.atMost(0.75));
          report.ratio(
              "service, runs/s from the 100,000th, " + name, ours.get(2), theirs.get(2), rate);
          report.ratio(
              "service, Redis CPU for a run from the 100,000th, us, " + name,
              ours.get(3),
              theirs.get(3),
              Target.atMost(0.75));
          report.ratio(
              "a lone run, p50, ms, " + name, ours.get(4), theirs.get(4), Target.atMost(1));
          report.ratio(
              "a lone run, p99, ms, " + name, ours.get(5), theirs.get(5), Target.atMost(1));
        });
  }

  void betweenZones() {
    Map<String, List<Samples>> figures = new LinkedHashMap<>();
    try (SlowLink link = new SlowLink(track.redis.port())) {
      for (int round = 0; round < track.rounds; round++) {
        int warmUp = round == 0 ? 4 * RUNS : RUNS / 4;
        for (Contender contender : track.contenders()) {
          Samples.addAll(
              figures,
              contender.name,
              during(
                  contender,
                  link.port(),
                  0,
                  () -> {
                    contender.ask("spread", warmUp);
                    return new double[] {
                      spread(contender, RUNS).rate(), lone(contender, LONE_RUNS / 4)[0]
                    };
                  }));
        }
      }
    }
    List<Samples> theirs = requireNonNull(figures.remove(Contender.BULL_MQ));
    figures.forEach(
        (name, ours) -> {
          report.ratio(
              "service over a round trip of 1 ms, runs/s, " + name,
              ours.get(0),
              theirs.get(0),
              Target.atLeast(1));
          report.ratio(
              "a lone run over a round trip of 1 ms, p50, ms, " + name,
              ours.get(1),
              theirs.get(1),
              Target.atMost(1));
        });
  }

  /** The runs come one at a time from an engine that executes none. */
  void idleWorkers() {
    Samples one = new Samples();
    Samples ten = new Samples();
    redisMicrosWithWorkers(10);
    for (int round = 0; round < track.rounds; round++) {
      one.add(redisMicrosWithWorkers(1));
      ten.add(redisMicrosWithWorkers(10));
    }
    report.ratio(
        "Redis CPU for a run with ten idle workers, against one, us", ten, one, Target.atMost(1.2));
  }

  private double redisMicrosWithWorkers(int workers) {
    Contender chisel = track.chisel();
    return during(
        chisel,
        track.redis.port(),
        workers,
        () -> {
          chisel.ask("lone", LONE_RUNS);
          return Track.measure(
                  track.redis, 3 * LONE_RUNS, () -> chisel.ask("lone", 3 * LONE_RUNS)[0])
              .redisMicros();
        });
  }

  private <T> T during(Contender contender, int port, int workersApart, Supplier<T> measurement) {
    track.redis.command("FLUSHALL");
    contender.ask("openService", port, workersApart);
    T result = measurement.get();
    contender.ask("closeService");
    return result;
  }

  private Track.Trial spread(Contender contender, int runs) {
    Track.Trial trial = Track.measure(track.redis, runs, () -> contender.ask("spread", runs)[0]);
    System.out.printf(
        Locale.ROOT,
        "  %s, a service's load: %.0f runs/s, %.0f us of Redis%n",
        contender.name,
        trial.rate(),
        trial.redisMicros());
    return trial;
  }

  private static double[] lone(Contender contender, int runs) {
    contender.ask("lone", runs);
    return contender.ask("lone", runs);
  }
}
