package dev.chisel.suite.simulation.time;

/** Unwinds a thread of a dead {@link Jvm}. Nothing that the thread does meanwhile has an effect. */
public final class Killed extends Error {
  private static final long serialVersionUID = 1L;

  public Killed() {
    super(
        "killed",
        /* cause= */ null,
        /* enableSuppression= */ false,
        /* writableStackTrace= */ false);
  }
}
