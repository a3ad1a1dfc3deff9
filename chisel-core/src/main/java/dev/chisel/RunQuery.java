package dev.chisel;

import dev.chisel.internal.definition.QuerySpec;
import java.time.Instant;

/**
 * Which of a workflow's runs to list, count or change: those that match every option set. Runs are
 * ordered by when they were triggered. Immutable: each method returns a copy.
 */
public interface RunQuery {
  /** Matches all runs of a workflow, newest first. */
  static RunQuery of(String workflowId) {
    return QuerySpec.of(workflowId);
  }

  /** Matches runs in a status. */
  RunQuery status(RunStatus status);

  /** Matches runs with a tag. */
  RunQuery tag(String tag);

  /** Matches runs with a key. */
  RunQuery key(String key);

  /** Matches the runs that a parent started. */
  RunQuery parent(String parentRunId);

  /**
   * Matches the runs that have ended and {@linkplain Run#owedCompensations() owe compensations}.
   */
  RunQuery owingCompensations();

  /** Matches runs triggered at or after a time. */
  RunQuery createdFrom(Instant time);

  /** Matches runs triggered before a time. */
  RunQuery createdBefore(Instant time);

  /** Lists the oldest run first. Default: the newest. */
  RunQuery oldestFirst();

  /**
   * Sets the most runs to take. A page holds at most 1,000. Default: 50 for a page, and all for a
   * count or a bulk change, where it counts the runs that match and not those that change.
   */
  RunQuery limit(int limit);

  /** Continues after a page, given its {@link Page#cursor()}. */
  RunQuery after(String cursor);
}
