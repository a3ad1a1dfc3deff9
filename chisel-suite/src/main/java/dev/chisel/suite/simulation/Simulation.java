package dev.chisel.suite.simulation;

import dev.chisel.suite.simulation.loader.EngineLoader;
import dev.chisel.suite.simulation.loader.Patch;
import java.util.List;
import java.util.Set;
import java.util.function.LongFunction;
import org.slf4j.LoggerFactory;

/** A copy of the engine on virtual time, on which seeds can be played. Thread-safe. */
public final class Simulation {
  private final LongFunction<Report> runner;

  @SuppressWarnings("unchecked")
  private Simulation(List<Patch> patches) {
    // Until SLF4J has started, each thread would have an MDC of its own kind.
    LoggerFactory.getILoggerFactory();
    try {
      runner =
          (LongFunction<Report>)
              new EngineLoader(Set.of(Report.class), patches)
                  .loadClass(SeedRunner.class.getName())
                  .getConstructor()
                  .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  public static Simulation ofTheEngine() {
    return new Simulation(List.of());
  }

  /**
   * Returns a simulation of the engine with one fix taken out.
   *
   * @throws IllegalStateException if the mutation no longer applies
   */
  public static Simulation with(Mutation mutation) {
    return new Simulation(mutation.patches());
  }

  public Report play(long seed) {
    return runner.apply(seed);
  }
}
