package dev.chisel.suite.parity;

import java.util.List;
import java.util.SplittableRandom;

/** The choices of one move, which depend on its seed alone. */
final class Dice {
  private final SplittableRandom random;

  Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int odds) {
    return below(odds) == 0;
  }

  <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  /** Returns a duration from so few that things often come due at the same time. */
  long duration() {
    return pick(List.of(1L, 10L, 10L, 20L, 50L, 100L, 300L));
  }
}
