package dev.chisel.suite.simulation.ledger;

/** A place in the ledger, and the virtual time there in milliseconds since the start. */
public record Moment(int line, long time) {
  public static final Moment NEVER = new Moment(Integer.MAX_VALUE, Long.MAX_VALUE / 2);

  public boolean isBefore(Moment other) {
    return line < other.line;
  }

  public boolean isBetween(Moment from, Moment to) {
    return from.line < line && line < to.line;
  }
}
