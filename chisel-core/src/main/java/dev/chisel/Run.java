package dev.chisel;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A run at one moment, with everything stored about it. */
public interface Run extends RunSummary {
  /** Returns its input, which for a digest is an array. */
  Payload input();

  /** Returns its result once it has completed; JSON {@code null} if the handler returns nothing. */
  Optional<Payload> result();

  /** Returns why it failed or expired, or why the handler is about to be retried. */
  Optional<Failure> failure();

  /** Returns its durable calls in the order they began. A step shows once it has lasted 50 ms. */
  List<StepRecord> steps();

  /**
   * Returns the names of the compensations that a failed or cancelled run registered and that have
   * not completed, in the order in which they are due to run. Empty until the run has ended.
   * Retention keeps a run for as long as it owes any.
   *
   * @see Engine#retryRun
   * @see Engine#writeOffCompensation
   */
  List<String> owedCompensations();

  /** Returns the step that is executing, or the first of several. */
  Optional<StepRecord> currentStep();

  /** Returns the handler's attempt, from 1. */
  int attempt();

  /** Returns what it last passed to {@link Context#progress}. */
  Optional<Progress> progress();

  /** Returns why it is not moving, if it is queued or waiting. */
  Optional<WaitingFor> waitingFor();

  /** Returns the last 1,000 lines of {@link Context#logger()}, oldest first. */
  List<LogLine> log();

  /** Returns what was passed to {@link Trigger#id}. */
  Optional<String> externalId();

  /** Returns the run that this is a {@linkplain Engine#rerun(String) rerun} of. */
  Optional<String> rerunOf();

  /** Returns the schedule that started it. */
  Optional<String> scheduleId();

  /** Returns whether it was cancelled and a worker has yet to end it. */
  boolean isCancelRequested();

  /** How far a run has got. */
  interface Progress {
    /** Returns the units done. */
    long done();

    /** Returns the units in all. */
    long total();
  }

  /** One line of a run's log. */
  interface LogLine {
    /** Returns when it was logged. */
    Instant time();

    /** Returns INFO, WARN or ERROR. */
    org.slf4j.event.Level level();

    /** Returns the step whose body logged it. */
    Optional<String> step();

    /** Returns its text, cut to 2,000 characters. */
    String message();
  }
}
