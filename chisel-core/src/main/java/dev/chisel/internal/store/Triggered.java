package dev.chisel.internal.store;

/**
 * What became of a {@link NewRun}.
 *
 * @param runId the run that stands for it, or the id it asked for if it was refused
 * @param sequence that run's {@link RunHead#sequence} if the new run had an own id or a short
 *     retention may remove it before {@link RunCommands#watchEnd}, else 0
 */
public record Triggered(Result result, String runId, long sequence) {
  public Triggered(Result result, String runId) {
    this(result, runId, 0);
  }

  /** Returns whether the trigger was accepted, so that the id is that of its run. */
  public boolean standsForARun() {
    return result == Result.CREATED || result == Result.MERGED || result == Result.DUPLICATE;
  }

  /** See {@link RunCommands#trigger} for when each applies. */
  public enum Result {
    CREATED,
    DUPLICATE,
    MERGED,
    UNKNOWN_WORKFLOW,
    LATE,
    MISROUTED,
    KEY_REQUIRED,
    CANNOT_GATHER
  }
}
