package dev.chisel.internal.journal;

import org.jspecify.annotations.Nullable;

/**
 * A compensation that a run has registered. It is owed until it completes or is settled otherwise.
 *
 * @param number rises with each compensation of the run, from 1
 * @param after the order of the last call before it was registered, or {@link #UNKNOWN}
 * @param before the name of the call that followed it, if that is known
 */
public record Debt(int number, int after, @Nullable String before) {
  /** Version 0.1.0 stored only a compensation's name. */
  public static final int UNKNOWN = -1;
}
