package dev.chisel.suite.simulation.code;

/** What is wrong with one build's handler. The next build does not inherit it. */
public record Flaw(Kind kind, int level, String call) {
  public static final Flaw NONE = new Flaw(Kind.NONE, 0, "");

  /** What is wrong at the call. */
  public enum Kind {
    NONE,
    /** The code ahead of it throws. */
    THROWS,
    /** The step's result has a type that does not fit what other builds store. */
    RETYPED,
    /** The compensation is gone. */
    DROPPED
  }

  public boolean is(Kind wanted, String name) {
    return kind == wanted && call.equals(name);
  }
}
