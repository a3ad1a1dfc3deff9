package dev.chisel.bench.faults;

/** The ways in which the harness breaks things. */
enum Fault {
  KILL_WORKER,
  FREEZE_WORKER,
  /** One step of a rolling deploy. */
  DEPLOY,
  /** A run that halts the JVM of each worker that executes it. */
  POISON_RUN,
  KILL_REDIS,
  FLUSH_SCRIPTS,
  DROP_REPLIES,
  BLACKHOLE,
  /** Only where there are replicas. */
  FAIL_OVER,
  /** Only in a Cluster without replicas. */
  MOVE_SLOT
}
