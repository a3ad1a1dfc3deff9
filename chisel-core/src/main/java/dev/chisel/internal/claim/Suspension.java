package dev.chisel.internal.claim;

/**
 * Takes a thread out of a handler. It carries nothing: the reason is noted before it is thrown, so
 * catching it changes nothing.
 */
public final class Suspension extends Error {
  private static final long serialVersionUID = 1L;

  public Suspension() {
    super(
        "The run is leaving its thread to wait or to stop. Let this error pass.",
        /* cause= */ null,
        /* enableSuppression= */ false,
        /* writableStackTrace= */ false);
  }
}
