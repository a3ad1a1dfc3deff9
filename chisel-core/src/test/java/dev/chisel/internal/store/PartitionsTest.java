package dev.chisel.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionsTest {
  private static final String FIRST = Ids.scope("order");

  @Test
  void aSlotIsTheOneInTheClusterSpecification() {
    assertThat(Partitions.slot("123456789")).isEqualTo(0x31c3);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 8, 32, 33, 64})
  void slotsAreEvenlySpacedAndEachScopeTellsItsWorkflow(int count) {
    List<String> scopes = Partitions.of(FIRST, count).scopes();

    assertThat(scopes).hasSize(count).startsWith(FIRST);
    for (int i = 0; i < count; i++) {
      String runId = Ids.runId(scopes.get(i), "a");
      assertThat(Math.floorMod(Partitions.slot(scopes.get(i)) - Partitions.slot(FIRST), 16_384))
          .isEqualTo(i * 16_384 / count);
      assertThat(Ids.isRunId(runId)).isTrue();
      assertThat(Partitions.isFirst(runId)).isEqualTo(i == 0);
      assertThat(Partitions.isOf(FIRST, runId)).isTrue();
      assertThat(Partitions.isOf(Ids.scope("other"), runId)).isFalse();
    }
  }

  /** A CRC is linear, so what holds after one stem holds after all. */
  @Test
  void fourDigitsReachEverySlot() {
    Set<Integer> slots = new HashSet<>();
    for (int number = 0; number < 1 << 20 && slots.size() < 16_384; number++) {
      StringBuilder scope = new StringBuilder("i10000");
      for (int shift = 0; shift < 20; shift += 5) {
        scope.append(Ids.DIGITS.charAt((number >> shift) % 32));
      }
      slots.add(Partitions.slot(scope.toString()));
    }
    assertThat(slots).hasSize(16_384);
  }

  @Test
  void keysSpreadEvenly() {
    Partitions partitions = Partitions.of(FIRST, 8);
    Map<String, Long> counts =
        IntStream.range(0, 8000)
            .mapToObj(i -> partitions.scopeFor("customer" + i))
            .collect(Collectors.groupingBy(scope -> scope, Collectors.counting()));

    assertThat(counts.values())
        .hasSize(8)
        .allSatisfy(count -> assertThat(count).isBetween(900L, 1100L));
  }

  @Test
  void theScopesAndTheRoutingAreThoseOfTheStoredFormat() {
    Partitions partitions = Partitions.of(FIRST, 3);

    assertThat(
            String.join(" ", partitions.scopes())
                + " "
                + Stream.of("a", "b", "c", "d", "e", "f", "g", "h")
                    .map(key -> partitions.scopes().indexOf(partitions.scopeFor(key)))
                    .toList())
        .isEqualTo("7vnqx5q5kk i27mbttd30 i2jrf3d600 [0, 0, 0, 0, 2, 0, 0, 1]");
  }
}
