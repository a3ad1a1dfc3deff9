package dev.chisel.suite.simulation;

import java.util.List;
import java.util.function.Supplier;

/**
 * What came of one seed.
 *
 * @param transcript gives the builds and the ledger as text
 */
public record Report(long seed, List<String> violations, Supplier<String> transcript) {
  public boolean failed() {
    return !violations.isEmpty();
  }

  /** Returns the command that plays the seed again, and what is wrong. */
  public String summary() {
    return "./simulate --seed " + seed + "\n" + String.join("\n", violations);
  }
}
