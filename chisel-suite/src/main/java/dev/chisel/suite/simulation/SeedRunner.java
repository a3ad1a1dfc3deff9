package dev.chisel.suite.simulation;

import dev.chisel.suite.simulation.check.Checks;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.code.Editor;
import dev.chisel.suite.simulation.code.Generator;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Printer;
import dev.chisel.suite.simulation.time.Scheduler;
import dev.chisel.suite.simulation.world.Scenario;
import dev.chisel.suite.simulation.world.World;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.Collectors;

/**
 * Plays one seed and checks it. It is loaded together with the copy of the engine that it drives.
 */
public final class SeedRunner implements LongFunction<Report> {
  /** Of a thousand seeds, those whose waits and bodies last minutes. They take most of the time. */
  private static final int PATIENT_PERMILLE = 20;

  @Override
  public Report apply(long seed) {
    Dice dice = new Dice(seed);
    boolean patient = dice.nextInt(1000) < PATIENT_PERMILLE;
    List<Build> builds = new Editor(dice, new Generator(dice, patient)).builds();
    Scheduler scheduler = new Scheduler(dice);
    Ledger ledger = new Ledger(scheduler);
    Optional<Throwable> broke =
        scheduler.run(
            () ->
                new Scenario(
                        new World(dice, scheduler, ledger, builds, patient, partitionsIn(seed)))
                    .play());
    List<String> violations =
        broke.map(error -> List.of(describe(error))).orElseGet(() -> Checks.violations(ledger));
    return new Report(seed, violations, () -> transcript(builds, ledger));
  }

  /** A quarter of the seeds have partitions: fewer than a worker has slots, or more. */
  private static int partitionsIn(long seed) {
    return seed % 8 == 3 ? 2 : seed % 8 == 7 ? 5 : 1;
  }

  private static String describe(Throwable error) {
    java.io.StringWriter trace = new java.io.StringWriter();
    error.printStackTrace(new java.io.PrintWriter(trace));
    return "Scheduler: " + trace;
  }

  private static String transcript(List<Build> builds, Ledger ledger) {
    return builds.stream().map(Build::listing).collect(Collectors.joining())
        + ledger.facts().stream().map(new Printer(ledger)::line).collect(Collectors.joining("\n"));
  }
}
