package dev.chisel.suite.simulation;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/** The seed's source of choices. */
public final class Dice extends Random {
  private static final long serialVersionUID = 1L;

  public Dice(long seed) {
    // Neighbouring seeds would otherwise begin with nearly the same numbers.
    super(new java.util.SplittableRandom(seed).nextLong());
  }

  public boolean percent(int chance) {
    return nextInt(100) < chance;
  }

  /** Returns a number between two others, both included. */
  public int between(int least, int most) {
    return nextInt(least, most + 1);
  }

  public int oneOf(int... numbers) {
    return numbers[nextInt(numbers.length)];
  }

  public <T> T pick(List<T> items) {
    return items.get(nextInt(items.size()));
  }

  public <T> Optional<T> any(Stream<T> items) {
    List<T> all = items.toList();
    return all.isEmpty() ? Optional.empty() : Optional.of(pick(all));
  }
}
