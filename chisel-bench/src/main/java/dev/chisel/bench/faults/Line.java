package dev.chisel.bench.faults;

/**
 * One fact in the ledger. Its place in the file orders it among the facts of all processes.
 *
 * @param step the step's number in its run, where there is one
 */
record Line(
    Fact fact,
    String process,
    String runId,
    String job,
    int step,
    int attempt,
    String value,
    String key) {
  /** What happened, and what {@code value} and {@code key} then hold. */
  enum Fact {
    /** A trigger returned. The value is {@link #DUPLICATE} or empty; the key is the run's. */
    TRIGGERED,
    /** A signal with this value was acknowledged. */
    SIGNALLED,
    /** A signal with this value failed, and may have been stored. */
    MAYBE_SIGNALLED,
    /** A cancel was acknowledged. */
    CANCELLED,
    /** A worker entered the run's handler. The value is the edition of its code. */
    INVOKED,
    /** User code is about to hand over to the engine, which may then begin this step. */
    ASKED,
    /**
     * A step's first instruction. The value is the run's chain so far, with its idempotency key.
     */
    BEGAN,
    /** A step's last instruction. The value is its result, which no other execution has. */
    RETURNED,
    /** A step's last instruction, when it throws. */
    THREW,
    /** A step has been interrupted, and carries on. */
    INTERRUPTED,
    /** A worker announced that it had lost the run's lease. */
    LEASE_LOST,
    /** A worker announced that a step's checkpoint is stored. */
    CHECKPOINTED,
    /** A worker announced that the run's end is stored. */
    ENDED,
    /** The caller who waited for the run was given this chain. */
    OBSERVED,
    /** After all faults, the store holds this chain, and the key is the run's status. */
    STORED,
    /** After all faults, the store lists this step as a compensation that the run owes. */
    OWED,
    /** A worker has reached Redis. The value is {@link #LATE} or empty. */
    IN_TOUCH,
    /** The process has been stopped. */
    FROZEN,
    /** The process is about to be continued. */
    THAWED
  }

  /** Marks a first trigger that the store took for a repetition. */
  static final String DUPLICATE = "duplicate";

  /** Marks a worker that was out of touch for so long that it may have lost its leases. */
  static final String LATE = "late";

  static Line parse(String text) {
    String[] parts = text.split("\t", -1);
    return new Line(
        Fact.valueOf(parts[0]),
        parts[1].intern(),
        parts[2],
        parts[3],
        Integer.parseInt(parts[4]),
        Integer.parseInt(parts[5]),
        parts[6],
        parts[7]);
  }

  String format() {
    return String.join("\t", fact.name(), process, runId, job, "" + step, "" + attempt, value, key)
        + "\n";
  }
}
