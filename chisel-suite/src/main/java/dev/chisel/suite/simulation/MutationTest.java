package dev.chisel.suite.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.suite.simulation.loader.EngineLoader;
import dev.chisel.suite.simulation.loader.Patch;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The simulation finds each old fault when its fix is taken out. */
@OnceForAllStores
class MutationTest {
  private static final int MOST_SEEDS = 3000;

  @ParameterizedTest
  @EnumSource
  void aSeedFailsInTheWayOfTheOldFault(Mutation mutation) {
    Simulation mutated = Simulation.with(mutation);

    Optional<Report> caught =
        LongStream.concat(
                LongStream.of(mutation.likelySeed()), LongStream.rangeClosed(1, MOST_SEEDS))
            .mapToObj(mutated::play)
            .filter(mutation::showsIn)
            .findFirst();

    assertThat(caught).as("a seed that shows " + mutation).isPresent();
    assertThat(mutated.play(caught.get().seed()).violations()).isEqualTo(caught.get().violations());
  }

  @Test
  void aMutationThatNoLongerAppliesIsRefused() {
    for (Patch stale :
        List.of(
            Patch.in("execution.Gone", "awaitBodies").doNothing(),
            Patch.in("execution.Undoing", "gone").doNothing(),
            Patch.in("execution.Undoing", "awaitBodies").skipCall("gone"))) {
      assertThatThrownBy(() -> new EngineLoader(Set.of(), List.of(stale)))
          .hasMessageContaining("no longer applies");
    }
  }
}
