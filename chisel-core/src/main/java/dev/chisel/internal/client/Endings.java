package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.ChiselException;
import dev.chisel.RunStatus;
import dev.chisel.StoreException;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.StoreSession;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells those who wait for a run that it has ended. The store announces an end; asking again now
 * and then makes up for an announcement that was lost.
 *
 * <p>An own id can be used again once its run is removed, so a waiter is bound to its run's
 * sequence: by the trigger, or else by the store's first answer.
 */
public final class Endings {
  private static final long ASK_AGAIN_EVERY = 5000;
  private static final long UNKNOWN = 0;

  private final Services services;
  private final BiConsumer<String, Runnable> whenNotHere;
  private final Map<String, List<Waiter>> waiters = new ConcurrentHashMap<>();
  private final AtomicBoolean asking = new AtomicBoolean();
  private Iterator<String> unasked = Collections.emptyIterator();
  private volatile boolean closed;

  /** Takes what puts off a question about a run for as long as this engine is executing it. */
  public Endings(Services services, BiConsumer<String, Runnable> whenNotHere) {
    this.whenNotHere = whenNotHere;
    this.services = services;
  }

  /** The future may complete on the store's thread. Cancelling it forgets the waiter. */
  CompletableFuture<Ending> of(Awaited run) {
    String runId = run.id();
    if (!Ids.isRunId(runId)) {
      return completedFuture(Ending.by(Ending.Cause.MISSING));
    }
    Waiter waiter = new Waiter(run);
    waiters.merge(
        runId,
        List.of(waiter),
        (some, more) -> Stream.concat(some.stream(), more.stream()).toList());
    Futures.then(waiter.ending, ending -> forget(runId, waiter), error -> forget(runId, waiter));
    if (closed) {
      close();
    } else {
      if (asking.compareAndSet(false, true)) {
        services.threads().every(ASK_AGAIN_EVERY, this::askSome);
      }
      whenNotHere.accept(runId, () -> Futures.forget(ask(runId)));
    }
    return waiter.ending;
  }

  private void forget(String runId, Waiter waiter) {
    waiters.computeIfPresent(
        runId,
        (id, some) -> {
          List<Waiter> rest = some.stream().filter(other -> other != waiter).toList();
          return rest.isEmpty() ? null : rest;
        });
  }

  private CompletableFuture<Void> ask(String runId) {
    if (!waiters.containsKey(runId)) {
      return CompletableFuture.allOf();
    }
    return services
        .store()
        .notifications()
        .watchResults(Ids.scopeOf(runId))
        .exceptionally(unsubscribed -> null)
        .thenCompose(subscribed -> askFor(runId, waiters.getOrDefault(runId, List.of())));
  }

  /** Asks once for each run among the waiters'. */
  private CompletableFuture<Void> askFor(String runId, List<Waiter> some) {
    List<CompletableFuture<?>> answers = new ArrayList<>();
    some.stream()
        .collect(Collectors.groupingBy(waiter -> waiter.sequence))
        .forEach(
            (sequence, group) ->
                answers.add(
                    services
                        .store()
                        .runs()
                        .watchEnd(runId, sequence)
                        .thenAccept(
                            answer -> group.forEach(waiter -> onAnswer(runId, waiter, answer)))));
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new));
  }

  private void onAnswer(String runId, Waiter waiter, RunCommands.Watched answer) {
    Ending announced = waiter.announced;
    Ending ending = answer.ending();
    if (!waiter.bindTo(answer.sequence())) {
      // The waiter learned which run is its own while this question was on its way.
      Futures.forget(askFor(runId, List.of(waiter)));
    } else if (ending != null) {
      waiter.ending.complete(
          ending.cause() == Ending.Cause.MISSING && announced != null ? announced : ending);
    }
  }

  private void askSome() {
    if (!unasked.hasNext()) {
      unasked = waiters.keySet().iterator();
    }
    for (int i = 0; i < StoreSession.BATCH && unasked.hasNext(); i++) {
      Futures.forget(ask(unasked.next()));
    }
  }

  /** Takes in an announcement. Its sequence may be unknown, and its ending left out. */
  public void onEnded(String runId, long sequence, @Nullable Ending ending) {
    List<Waiter> some = waiters.get(runId);
    if (some == null) {
      return;
    }
    List<Waiter> inDoubt = new ArrayList<>();
    for (Waiter waiter : some) {
      boolean isItsRun = waiter.idIsUnique || (sequence != UNKNOWN && waiter.sequence == sequence);
      if (isItsRun && sequence != UNKNOWN) {
        waiter.bindTo(sequence);
      }
      // Any other end may be announced after the run was retried, to one who waits for the retry.
      if (isItsRun && ending != null && ending.status() == RunStatus.COMPLETED) {
        waiter.ending.complete(ending);
      } else if (isItsRun || sequence == UNKNOWN || waiter.sequence == UNKNOWN) {
        waiter.announced = ending;
        inDoubt.add(waiter);
      }
    }
    Futures.then(
        askFor(runId, inDoubt),
        answered -> {},
        storeAway -> inDoubt.forEach(waiter -> waiter.tellIfSurelyItsRun(sequence, ending)));
  }

  public void onResync() {
    if (!waiters.isEmpty()) {
      services
          .threads()
          .runChore(
              () -> {
                try {
                  Futures.joinEach(
                      List.copyOf(waiters.keySet()), id -> ask(id).thenApply(done -> id));
                } catch (StoreException e) {
                  Futures.ignore(e);
                }
              });
    }
  }

  /** Call once the store is closed, which has failed the last questions. */
  public void close() {
    closed = true;
    waiters.forEach(
        (runId, some) -> {
          ChiselException error =
              new ChiselException(
                  "The engine closed while waiting for run " + runId + ", which is unaffected.");
          some.forEach(waiter -> waiter.ending.completeExceptionally(error));
        });
  }

  /**
   * The run that a handle stands for.
   *
   * @param sequence 0 if it is not known
   * @param idIsUnique whether no other run ever has the id
   */
  record Awaited(String id, long sequence, boolean idIsUnique) {
    static Awaited byId(String id) {
      return new Awaited(id, UNKNOWN, /* idIsUnique= */ false);
    }
  }

  private static final class Waiter {
    final CompletableFuture<Ending> ending = new CompletableFuture<>();
    final boolean idIsUnique;
    volatile long sequence;

    /** The last end announced for its id, which stands in if any question finds the run gone. */
    volatile @Nullable Ending announced;

    Waiter(Awaited run) {
      idIsUnique = run.idIsUnique();
      sequence = run.sequence();
    }

    /** Returns false if it is already bound to another sequence. */
    synchronized boolean bindTo(long found) {
      if (sequence == UNKNOWN) {
        sequence = found;
      }
      return sequence == found;
    }

    void tellIfSurelyItsRun(long announcedSequence, @Nullable Ending announced) {
      if (announced != null
          && (idIsUnique || (sequence != UNKNOWN && sequence == announcedSequence))) {
        ending.complete(announced);
      }
    }
  }
}
