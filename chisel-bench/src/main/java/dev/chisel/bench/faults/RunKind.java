package dev.chisel.bench.faults;

import dev.chisel.RunStatus;
import java.util.List;

/** The kinds of workflow in the mix, and how each must end. */
enum RunKind {
  STEPS(3, RunStatus.COMPLETED),
  RETRIES(3, RunStatus.COMPLETED),
  SLEEPS(2, RunStatus.COMPLETED),
  KEYED(2, RunStatus.COMPLETED),
  SIGNALS(2, RunStatus.COMPLETED),
  PARENT(2, RunStatus.COMPLETED),
  SAGA(2, RunStatus.FAILED),
  /** Only ever triggered by a parent. */
  CHILD(2, RunStatus.COMPLETED);

  static final List<RunKind> TRIGGERED =
      List.of(STEPS, RETRIES, SLEEPS, KEYED, SIGNALS, PARENT, SAGA);
  static final int RUNS_PER_KEY = 2;
  static final int CHILDREN = 2;

  /** A saga's step 2 fails, and these undo its steps 1 and 0. */
  static final List<Integer> COMPENSATIONS = List.of(3, 4);

  private final int results;
  private final RunStatus ending;

  RunKind(int results, RunStatus ending) {
    this.results = results;
    this.ending = ending;
  }

  static RunKind ofJob(String job) {
    return valueOf(job.substring(0, job.indexOf('-')));
  }

  String job(Object suffix) {
    return name() + "-" + suffix;
  }

  /** How many steps put a result into the chain. */
  int results() {
    return results;
  }

  RunStatus ending() {
    return ending;
  }
}
