package dev.chisel.internal.claim;

import static java.util.Objects.requireNonNull;

import dev.chisel.Engine;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.text.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The bodies of steps that still run in this engine though their runs have moved on. The store has
 * a note of each, so that no worker undoes a run while one may yet have its effect. A note lapses
 * with the worker: a thread renews them for as long as there are any, even once the engine is
 * closed.
 */
public final class AbandonedBodies {
  /** How long undoing waits for a body, and so how long a closed engine speaks for one. */
  public static final long LONGEST_WAIT = TimeUnit.MINUTES.toMillis(15);

  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  private static final long SHORTEST_NOTE = 3000;
  private static final int RENEWALS_IN_A_NOTE = 3;
  private static final long LAST_ANSWER_MILLIS = 1000;

  private final WorkCommands work;
  private final String workerId;
  private final long noteLasts;
  private final Map<String, Note> notes = new HashMap<>();
  private CompletableFuture<Void> lastRemoval = CompletableFuture.allOf();
  private boolean renewing;
  private @Nullable Runnable whenNoneRuns;
  private long closedAtNanos;

  public AbandonedBodies(WorkCommands work, String workerId, long lease) {
    this.work = work;
    this.workerId = workerId;
    this.noteLasts = Math.max(SHORTEST_NOTE, lease);
  }

  /**
   * Notes a body for its run and the run's parent. Returns what to call when the body has ended.
   */
  public synchronized Runnable add(RunHead run) {
    List<String> runIds = Stream.of(run.id(), run.parentRunId()).filter(Objects::nonNull).toList();
    for (String runId : runIds) {
      Note note = notes.computeIfAbsent(runId, absent -> new Note());
      note.bodies++;
      note.addedAtNanos = System.nanoTime();
      renew(runId, note);
    }
    if (!renewing) {
      renewing = true;
      Thread thread =
          new Thread(
              null,
              this::keepRenewing,
              "chisel-abandoned-bodies",
              0,
              /* inheritThreadLocals= */ false);
      thread.setDaemon(true);
      thread.start();
    }
    return () -> runIds.forEach(this::remove);
  }

  private synchronized void remove(String runId) {
    if (--requireNonNull(notes.get(runId)).bodies == 0) {
      notes.remove(runId);
      lastRemoval = work.noteRunningBody(runId, workerId, 0);
      notifyAll();
    }
  }

  /**
   * Returns whether a body of the run still runs here, having waited for it until it has been
   * abandoned for so many milliseconds.
   */
  public synchronized boolean stillRuns(String runId, long patience) {
    for (Note note = notes.get(runId); note != null; note = notes.get(runId)) {
      long left = patience - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - note.addedAtNanos);
      if (left <= 0) {
        return true;
      }
      pause(left);
    }
    return false;
  }

  /** Closes the store: at once, or when the last body has ended or nobody waits for it any more. */
  public void closeWhenNoneRuns(Runnable closeStore) {
    synchronized (this) {
      if (!notes.isEmpty()) {
        whenNoneRuns = closeStore;
        closedAtNanos = System.nanoTime();
        return;
      }
    }
    closeAfterLastRemoval(closeStore);
  }

  private void keepRenewing() {
    Runnable closeStore;
    List<String> givenUp;
    synchronized (this) {
      while (!notes.isEmpty()
          && (whenNoneRuns == null
              || TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - closedAtNanos) < LONGEST_WAIT)) {
        pause(noteLasts / RENEWALS_IN_A_NOTE);
        notes.forEach(this::renew);
      }
      renewing = false;
      closeStore = whenNoneRuns;
      whenNoneRuns = null;
      givenUp = List.copyOf(notes.keySet());
    }
    if (!givenUp.isEmpty()) {
      LOG.error(
          "The engine was closed {} ago, and a step's body still runs for {}. Compensations no longer wait for it, so check those runs by hand.",
          Words.duration(LONGEST_WAIT),
          givenUp);
    }
    if (closeStore != null) {
      closeAfterLastRemoval(closeStore);
    }
  }

  private void closeAfterLastRemoval(Runnable closeStore) {
    CompletableFuture<Void> removal;
    synchronized (this) {
      removal = lastRemoval;
    }
    if (!removal.isDone()) {
      removal
          .exceptionally(lapsesAnyway -> null)
          .completeOnTimeout(null, LAST_ANSWER_MILLIS, TimeUnit.MILLISECONDS)
          .join();
    }
    closeStore.run();
  }

  /** An outage must not pile renewals up. */
  private void renew(String runId, Note note) {
    if (note.renewal.isDone()) {
      note.renewal = work.noteRunningBody(runId, workerId, noteLasts);
    }
  }

  @SuppressWarnings("WaitNotInLoop") // both callers loop
  private void pause(long millis) {
    try {
      wait(millis);
    } catch (InterruptedException e) {
      // The engine never stops its own code by an interrupt, and the caller looks again.
    }
  }

  private static final class Note {
    int bodies;
    long addedAtNanos;
    CompletableFuture<Void> renewal = CompletableFuture.allOf();
  }
}
