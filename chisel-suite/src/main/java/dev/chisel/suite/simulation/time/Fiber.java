package dev.chisel.suite.simulation.time;

import org.jspecify.annotations.Nullable;

/** A simulated thread. It has a {@link Carrier} from its first turn to its end. */
public final class Fiber {
  final Jvm jvm;
  final Runnable task;
  final int number;
  @Nullable Carrier carrier;

  /** Rises each time it resumes, so that a wake-up meant for an earlier wait is ignored. */
  long waits;

  boolean interrupted;

  Fiber(Jvm jvm, Runnable task, int number) {
    this.jvm = jvm;
    this.task = task;
    this.number = number;
  }
}
