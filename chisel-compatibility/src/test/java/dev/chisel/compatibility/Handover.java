package dev.chisel.compatibility;

/** A state in which some workers leave a run, and what the workers after them must make of it. */
record Handover(String state, Leaving leaving) {
  /** Brings an order into the state, and returns what remains to be done and checked. */
  interface Leaving {
    Finishing leave(TrackedOrder order) throws Exception;
  }

  /** Does whatever lets the run go on, and checks how it ends. */
  interface Finishing {
    void finish() throws Exception;
  }

  /** A name for the order, which is fit for a file. */
  String orderName() {
    return state.replaceAll("\\W+", "_");
  }
}
