package dev.chisel.internal.journal;

/** Why the engine, and not the handler, has put a run aside for a moment. */
public enum Hold {
  /** It is to be undone, and the body of one of its steps still runs. */
  RUNNING_BODY,
  /** It may be what kills workers, and another such run is executing. */
  APART,
  /** It does not fit a worker's code, and is offered to the others. */
  OTHER_WORKER,
  /** A child's stored options refuse a trigger that this worker's definition of it allows. */
  CHILD_OPTIONS
}
