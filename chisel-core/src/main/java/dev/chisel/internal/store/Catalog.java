package dev.chisel.internal.store;

import dev.chisel.RunStatus;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The workflows and workers that the store knows. Every operation fails in bounded time. */
public interface Catalog {
  /** How many minutes of {@link #activity} are kept. */
  int ACTIVITY_MINUTES = 60;

  /** How many runs one call of {@link #reviewWaits} looks at. */
  int WAITS_IN_A_SHARE = 100;

  /**
   * Stores a workflow's options, keeping whether it is paused. A provisional definition, which
   * comes from an engine that only triggers, is stored only if there is none. Any other replaces
   * what is there. If that differs in more than its description, or was provisional, the workers
   * are woken, and where either has a timeout, a debounce or a digest, a {@linkplain #reviewWaits
   * review} of the waits begins anew.
   *
   * <p>They are stored under {@link WorkflowConfig#scope}, and a later partition begins paused.
   * Options with another count of partitions than the stored ones are ignored, unless those have
   * one partition and it holds no run, outcome, deduplication key or rate window.
   */
  CompletableFuture<Void> define(WorkflowConfig config, boolean provisional);

  /** Makes the stored options provisional, if there are any, and wakes the workers. */
  CompletableFuture<Void> makeProvisional(String scope);

  /**
   * Holds the next share of the WAITING runs, by sequence, to the stored options, and returns
   * whether more may remain. The store keeps the place, so any caller carries a review on.
   *
   * <p>A wait is only ever shortened. That of a run which has started and is not ending ends no
   * later than the start plus the timeout. A debounce or digest ends no later than its options now
   * allow, counting a debounce's last input as now, and ends now if the workflow no longer has one.
   */
  CompletableFuture<Boolean> reviewWaits(String scope, Review review);

  /** Returns the id of every workflow that was defined, in any order. */
  CompletableFuture<List<String>> workflowIds();

  CompletableFuture<Optional<WorkflowState>> workflow(String scope);

  /** Stops or resumes all claims. Returns false for an unknown workflow. */
  CompletableFuture<Boolean> setPaused(String scope, boolean paused);

  /**
   * Returns the minutes in which runs ended, oldest first, out of the current one and the 59
   * before. Removing a run does not change them.
   */
  CompletableFuture<List<Minute>> activity(String scope);

  /**
   * Lists a worker for the given time, and forgets those whose time is up. Returns the ids of the
   * workers that were live just before, in any order.
   */
  CompletableFuture<List<String>> heartbeat(String workerId, byte[] description, long timeToLive);

  CompletableFuture<Void> leave(String workerId);

  /** Returns the workers whose time is not up, in any order. */
  CompletableFuture<List<Presence>> workers();

  /**
   * A workflow at one moment.
   *
   * @param counts has every status
   * @param oldestQueuedAt the least {@link RunHead#statusSince} of a QUEUED run, else NEVER
   * @param rateFreeAt when the rate limit next allows a start, or now
   * @param owing how many runs have {@linkplain WorkCommands#finishOwing ended owing}
   */
  record WorkflowState(
      WorkflowConfig config,
      boolean provisional,
      boolean paused,
      Map<RunStatus, Long> counts,
      long oldestQueuedAt,
      long rateFreeAt,
      long now,
      long owing) {}

  /** What {@link #reviewWaits} does when no review is under way. */
  enum Review {
    /** Nothing. */
    CONTINUE,
    /** It begins one. */
    AGAIN
  }

  /** How many runs ended in the minute that begins at {@code start}. */
  record Minute(long start, long completed, long failed, long cancelled) {}

  /** A live worker. */
  record Presence(String workerId, byte[] description, long seenAt) {}
}
