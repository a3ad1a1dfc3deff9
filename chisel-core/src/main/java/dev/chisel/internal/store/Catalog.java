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

  /**
   * Stores a workflow's options, keeping whether it is paused. A provisional definition, which
   * comes from an engine that only triggers, is stored only if there is none. Any other replaces
   * what is there.
   */
  CompletableFuture<Void> define(WorkflowConfig config, boolean provisional);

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

  /** Lists a worker for the given time, and forgets those whose time is up. */
  CompletableFuture<Void> heartbeat(String workerId, byte[] description, long timeToLive);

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

  /** How many runs ended in the minute that begins at {@code start}. */
  record Minute(long start, long completed, long failed, long cancelled) {}

  /** A live worker. */
  record Presence(String workerId, byte[] description, long seenAt) {}
}
