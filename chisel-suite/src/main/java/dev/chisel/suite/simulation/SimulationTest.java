package dev.chisel.suite.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.suite.StoreUnderTest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The engine keeps its promises in hundreds of seeds, and each seed is always the same. */
@OnceForAllStores
class SimulationTest {
  private static final int SEEDS = 400;
  private static final Simulation SIMULATION = Simulation.ofTheEngine();

  @Test
  void everySeedKeepsThePromises() {
    assertThat(
            LongStream.rangeClosed(1, SEEDS)
                .mapToObj(SIMULATION::play)
                .filter(Report::failed)
                .map(Report::summary))
        .isEmpty();
  }

  @Test
  void aSeedGivesTheSameLedgerWhateverWasPlayedBeforeOrBesideIt() {
    List<Long> seeds = LongStream.rangeClosed(1, 40).boxed().toList();
    Map<Long, String> first = new HashMap<>();
    seeds.forEach(seed -> first.put(seed, SIMULATION.play(seed).transcript().get()));
    Simulation another = Simulation.ofTheEngine();

    seeds.parallelStream()
        .map(seed -> seeds.size() + 1 - seed)
        .forEach(
            seed ->
                assertThat(another.play(seed).transcript().get())
                    .as("seed " + seed)
                    .isEqualTo(first.get(seed)));

    assertThat(first.values()).doesNotHaveDuplicates();
  }

  static boolean isOnTheMemoryStore() {
    return StoreUnderTest.CURRENT instanceof StoreUnderTest.InMemory;
  }
}
