package dev.chisel.suite.parity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.suite.Backend;
import dev.chisel.suite.MemoryBackend;
import dev.chisel.suite.StoreUnderTest;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.LongSupplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;

/** The seed is fixed so that a failure repeats. {@code -Djqwik.tries.default=2000} goes further. */
class StoreParityTest {
  @Property(seed = "1")
  void bothStoresAnswerAlikeWithinEveryLimitAndKeepNothing(@ForAll("moves") List<Long> moves) {
    List<String> expected = play(MemoryBackend::new, moves);
    List<String> actual = play(StoreUnderTest.CURRENT::onClock, moves);

    for (int i = 0; i < expected.size(); i++) {
      List<String> before = expected.subList(0, i);
      assertThat(actual.get(i))
          .as(() -> "the store's answer after\n" + tail(before) + "\n")
          .isEqualTo(expected.get(i));
    }
  }

  /** A failure shrinks by leaving moves out. */
  @Provide
  Arbitrary<List<Long>> moves() {
    return Arbitraries.randomValue(Random::nextLong)
        .list()
        .ofMaxSize(400)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  private static String tail(List<String> transcript) {
    return String.join(
        "\n", transcript.subList(Math.max(0, transcript.size() - 100), transcript.size()));
  }

  private static List<String> play(Function<LongSupplier, Backend> backends, List<Long> moves) {
    try (Table table = new Table(backends)) {
      try {
        Player player = new Player(table);
        moves.forEach(player::play);
        player.windUp();
        assertThat(table.backend.leftovers()).as("left after retention").isEmpty();
        return table.transcript;
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(
            table.session.address() + " after\n" + tail(table.transcript) + "\n" + e.getMessage(),
            e);
      }
    }
  }
}
