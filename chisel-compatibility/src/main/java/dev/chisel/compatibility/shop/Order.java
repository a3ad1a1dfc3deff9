package dev.chisel.compatibility.shop;

/**
 * The input of every workflow.
 *
 * @param waitMillis how long each of its sleeps and backoffs lasts
 */
public record Order(String name, String customer, Middle middle, long waitMillis) {
  /** What an order does between charging and shipping. */
  public enum Middle {
    NOTHING,
    SLEEP,
    /** Waits for two notes, each for up to a day. */
    SIGNALS,
    /** Waits for a note for as long as a sleep lasts. */
    SIGNAL_OR_TIMEOUT,
    PARALLEL_STEPS,
    /** Awaits two parcels that each sleep. */
    SLEEPING_CHILDREN,
    /** Awaits two parcels that each wait for two notes. */
    SIGNALLED_CHILDREN
  }
}
