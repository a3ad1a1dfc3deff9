package dev.chisel.bench.faults;

import dev.chisel.bench.faults.Violation.Rule;
import dev.chisel.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;

/**
 * One seeded series of runs and faults on one deployment. The seed fixes the runs and the order,
 * targets and lengths of the faults; how they interleave is up to the machine.
 *
 * @param kinds the faults to draw from; each comes once before any comes again
 */
record Experiment(
    Deployment.Kind deploymentKind,
    long seed,
    int workers,
    int runs,
    int faults,
    List<Fault> kinds,
    Sabotage sabotage) {

  static final Duration PATIENCE = Duration.ofMinutes(3);

  /** What an experiment did and found. */
  record Result(
      int triggers,
      Map<Fault, Integer> faults,
      long repliesDropped,
      long attemptsRepeated,
      int stepsInFlight,
      int bodiesAwaited,
      long compensationsOwed,
      List<Violation> violations) {}

  /** Runs the experiment, leaving its ledger and logs in {@code directory}. */
  Result run(Path directory, Consumer<String> progress) throws IOException, InterruptedException {
    Path ledger = Files.createDirectories(directory).resolve("ledger.tsv");
    Files.write(ledger, new byte[0]);
    List<Violation> violations = new ArrayList<>();
    Injector injector;
    try (Deployment deployment = deploymentKind.start();
        Jvms jvms =
            new Jvms(
                new JvmSettings(deployment.url(), deploymentKind.hasReplicas(), ledger, "harness"),
                sabotage.writePatches(directory),
                lostWorkers())) {
      ChildJvm producer = jvms.startProducer(seed);
      injector = new Injector(deployment, jvms, producer, new Random(seed));
      for (int i = 0; i < workers; i++) {
        jvms.startWorker();
      }
      jvms.awaitWorkers();
      producer.awaitLine(Producer.READY, PATIENCE);
      List<Fault> plan = plan();
      for (int stage = 0;
          stage < faults && !producer.output().contains(Producer.STALLED);
          stage++) {
        producer.send(Long.toString(share(stage + 1) - share(stage)));
        producer.awaitLine(Producer.halfway(stage), PATIENCE);
        progress.accept("fault " + (stage + 1) + " of " + faults + ": " + plan.get(stage));
        injector.inject(plan.get(stage));
      }
      producer.send(Producer.FINISH);
      producer.awaitLine(Producer.FINISHED, PATIENCE);
      injector.disarm();
      producer.output().stream()
          .filter(line -> line.startsWith(FinalReading.MISCOUNT))
          .forEach(line -> violations.add(new Violation(Rule.ONE_RUN, "the store", line)));
      if (sabotage == Sabotage.NONE) {
        jvms.killAll();
        jvms.startWorkerWithBriefRetention();
        violations.addAll(LeftoverKeys.awaitNone(deployment));
      }
    }
    Checker checker = new Checker(Ledger.read(ledger));
    violations.addAll(checker.violations());
    int expected = runs + injector.counts().getOrDefault(Fault.POISON_RUN, 0);
    if (checker.triggers() != expected) {
      violations.add(
          new Violation(
              Rule.ONE_RUN,
              "the producer",
              checker.triggers() + " of " + expected + " triggers returned"));
    }
    return new Result(
        checker.triggers(),
        injector.counts(),
        injector.repliesDropped(),
        checker.attemptsRepeated(),
        checker.stepsInFlight(),
        checker.bodiesAwaited(),
        checker.compensationsOwed(),
        violations);
  }

  /** Without poison runs, no run is to blame for a lost worker. With them, it is the default. */
  private int lostWorkers() {
    return kinds.contains(Fault.POISON_RUN) ? 5 : 1_000;
  }

  private long share(int stages) {
    return (long) runs * stages / faults;
  }

  private List<Fault> plan() {
    Random random = new Random(seed + deploymentKind.name().hashCode());
    List<Fault> plan = new ArrayList<>();
    while (plan.size() < faults) {
      List<Fault> deck = new ArrayList<>(kinds);
      Collections.shuffle(deck, random);
      plan.addAll(deck);
    }
    return plan;
  }
}
