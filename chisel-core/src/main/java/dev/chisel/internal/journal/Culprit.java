package dev.chisel.internal.journal;

import org.jspecify.annotations.Nullable;

/**
 * A failed step, or a failed child of a call, that failed its run.
 *
 * @param child the child's position, or null for a step
 */
public record Culprit(String name, @Nullable Integer child) {
  public static Culprit call(String name) {
    return new Culprit(name, null);
  }
}
