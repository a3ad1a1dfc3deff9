package dev.chisel.bench.faults;

import dev.chisel.RunStatus;
import java.util.List;

/** The kinds of run in the mix, and how each must end. */
enum RunKind {
  STEPS(3, RunStatus.COMPLETED),
  RETRIES(3, RunStatus.COMPLETED),
  SLEEPS(2, RunStatus.COMPLETED),
  KEYED(2, RunStatus.COMPLETED),
  SIGNALS(2, RunStatus.COMPLETED),
  /** Sleeps between its signals, with a journal so large that workers keep copies of it. */
  LOOPS(3, RunStatus.COMPLETED),
  PARENT(2, RunStatus.COMPLETED),
  /** Only ever triggered by a parent. */
  CHILD(2, RunStatus.COMPLETED),
  SAGA(2, RunStatus.FAILED),
  /** A saga whose first compensation fails for good. */
  OWING_SAGA(2, RunStatus.FAILED),
  /** A saga whose last step times out, and ignores the interrupt. */
  TIMED_OUT_SAGA(0, RunStatus.FAILED),
  /** A saga that is cancelled at any point. Its last step ignores the interrupt. */
  CANCELLED_SAGA(0, RunStatus.CANCELLED),
  CANCELLED_PARENT(0, RunStatus.CANCELLED),
  /** Like a cancelled saga, but triggered and cancelled by its parent. */
  CANCELLED_CHILD(0, RunStatus.CANCELLED),
  /** A saga whose last step halts the JVM. It is a fault, and not part of the mix. */
  POISON(0, RunStatus.FAILED);

  static final List<RunKind> TRIGGERED =
      List.of(
          STEPS,
          RETRIES,
          SLEEPS,
          KEYED,
          SIGNALS,
          LOOPS,
          PARENT,
          SAGA,
          OWING_SAGA,
          TIMED_OUT_SAGA,
          CANCELLED_SAGA,
          CANCELLED_PARENT);
  static final int RUNS_PER_KEY = 2;
  static final int CHILDREN = 2;

  /** The compensations of a saga's steps, each registered ahead of its step. */
  static final int UNDO_STEP_2 = 3;

  static final int UNDO_STEP_1 = 4;

  /** In the order in which they must run. */
  static final List<Integer> COMPENSATIONS = List.of(UNDO_STEP_2, UNDO_STEP_1);

  private final int results;
  private final RunStatus ending;

  RunKind(int results, RunStatus ending) {
    this.results = results;
    this.ending = ending;
  }

  static RunKind ofJob(String job) {
    return valueOf(job.substring(0, job.indexOf('-')));
  }

  /** The job of the parent that triggered a child's job. */
  static String parentOf(String childJob) {
    return childJob.substring(childJob.indexOf('/') + 1);
  }

  String job(int number) {
    return name() + "-" + number;
  }

  String childJob(int number, String parentJob) {
    return job(number) + "/" + parentJob;
  }

  /** The kind whose workflow runs this one. A poison run has neighbours in its own workflow. */
  RunKind workflow() {
    return this == POISON ? STEPS : this;
  }

  /** How many steps put a result into the chain that the run ends with; 0 if it ends with none. */
  int results() {
    return results;
  }

  RunStatus ending() {
    return ending;
  }
}
