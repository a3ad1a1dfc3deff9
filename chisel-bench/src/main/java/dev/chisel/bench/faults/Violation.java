package dev.chisel.bench.faults;

/** One breach of a promise. */
record Violation(Rule rule, String subject, String detail) {
  /** What the checker holds the engine to. */
  enum Rule {
    /** An acknowledged trigger makes exactly one run. */
    ONE_RUN,
    /** A run ends once, with the status and the result that its steps produced. */
    RIGHT_ENDING,
    /** No step begins after its checkpoint was acknowledged. */
    NO_REPEAT,
    /** Every execution builds on the same checkpoints, under the same idempotency keys. */
    ONE_HISTORY,
    /** No key has more runs under way than its limit. */
    KEY_LIMIT,
    /** An acknowledged signal is consumed once and in order, and no other more than once. */
    SIGNAL_ONCE,
    /** Each registered compensation runs, in reverse order, or is listed as owed. */
    COMPENSATED,
    /** No compensation begins while a body of its run still runs in a live worker. */
    UNDO_AFTER_DO,
    /** A cancelled parent compensates after its children have. */
    CHILDREN_FIRST,
    /** A run that kills its workers fails for that, and no other run does. */
    POISON_ALONE,
    /** Nothing of a run is left after retention. */
    NOTHING_LEFT
  }

  @Override
  public String toString() {
    return rule + " " + subject + ": " + detail;
  }
}
