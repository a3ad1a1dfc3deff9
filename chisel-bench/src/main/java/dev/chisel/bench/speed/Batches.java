package dev.chisel.bench.speed;

import static java.util.Objects.requireNonNull;

import dev.chisel.bench.speed.Report.Target;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Measures Chisel and BullMQ in alternation on one workflow that is triggered in batches. */
final class Batches {
  private final Track track;

  Batches(Track track) {
    this.track = track;
  }

  void throughput() {
    for (int steps : List.of(3, 10)) {
      Map<String, List<Samples>> figures = new HashMap<>();
      for (int round = 0; round < track.rounds; round++) {
        for (Contender contender : track.contenders()) {
          Track.Trial trial =
              track.trial(
                  contender,
                  steps,
                  track.bestConcurrency(contender, steps),
                  0,
                  steps == 3 ? Track.RUNS : Track.RUNS / 2);
          Samples.addAll(figures, contender.name, new double[] {trial.rate(), trial.redisMicros()});
        }
      }
      List<Samples> theirs = requireNonNull(figures.get(Contender.BULL_MQ));
      for (Contender chisel : track.chisels) {
        List<Samples> ours = requireNonNull(figures.get(chisel.name));
        String what =
            "%d steps, %s, concurrency %d and %d"
                .formatted(
                    steps,
                    chisel.name,
                    track.bestConcurrency(chisel, steps),
                    track.bestConcurrency(track.bullMq(), steps));
        Target rate = Target.atLeast(Contender.hasVirtualThreads(chisel.name) ? 2.7 : 1.25);
        track.report.ratio("batches, runs/s, " + what, ours.get(0), theirs.get(0), rate);
        track.report.ratio(
            "batches, Redis CPU for a run, us, " + what,
            ours.get(1),
            theirs.get(1),
            Target.atMost(0.5));
      }
    }
  }
}
