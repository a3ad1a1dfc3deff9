package dev.chisel.suite.simulation.time;

import java.util.LinkedHashSet;
import java.util.Set;

/** A simulated process. Its threads and timers stop together when it is frozen or killed. */
public final class Jvm {
  final Set<Fiber> fibers = new LinkedHashSet<>();
  private final String name;
  long frozenUntil;
  boolean dead;

  public Jvm(String name) {
    this.name = name;
  }

  public boolean isDead() {
    return dead;
  }

  public void freezeUntil(long time) {
    frozenUntil = Math.max(frozenUntil, time);
  }

  @Override
  public String toString() {
    return name;
  }
}
