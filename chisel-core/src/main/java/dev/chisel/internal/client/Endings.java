package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.ChiselException;
import dev.chisel.RunStatus;
import dev.chisel.StoreException;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.StoreSession;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells those who wait for a run that it has ended. The store announces an end; asking again now
 * and then makes up for an announcement that was lost.
 */
public final class Endings {
  private static final long ASK_AGAIN_EVERY = 5000;

  private final Services services;
  private final BiConsumer<String, Runnable> whenNotHere;
  private final Map<String, List<CompletableFuture<Ending>>> waiters = new ConcurrentHashMap<>();
  private final AtomicBoolean asking = new AtomicBoolean();
  private Iterator<String> unasked = Collections.emptyIterator();
  private volatile boolean closed;

  /** Takes what puts off a question about a run for as long as this engine is executing it. */
  public Endings(Services services, BiConsumer<String, Runnable> whenNotHere) {
    this.whenNotHere = whenNotHere;
    this.services = services;
  }

  /** The future may complete on the store's thread. Cancelling it forgets the waiter. */
  CompletableFuture<Ending> of(String runId) {
    if (!Ids.isRunId(runId)) {
      return completedFuture(Ending.by(Ending.Cause.MISSING));
    }
    CompletableFuture<Ending> waiter = new CompletableFuture<>();
    waiters.merge(
        runId,
        List.of(waiter),
        (some, more) -> Stream.concat(some.stream(), more.stream()).toList());
    Futures.then(waiter, ending -> {}, error -> forget(runId, waiter));
    if (closed) {
      close();
    } else {
      if (asking.compareAndSet(false, true)) {
        services.threads().every(ASK_AGAIN_EVERY, this::askSome);
      }
      whenNotHere.accept(runId, () -> onEnded(runId, null));
    }
    return waiter;
  }

  private void forget(String runId, CompletableFuture<Ending> waiter) {
    waiters.computeIfPresent(
        runId,
        (id, some) -> {
          List<CompletableFuture<Ending>> rest = some.stream().filter(w -> w != waiter).toList();
          return rest.isEmpty() ? null : rest;
        });
  }

  private CompletableFuture<?> watch(String runId) {
    StoreSession store = services.store();
    return store
        .notifications()
        .watchResults(Ids.scopeOf(runId))
        .exceptionally(unsubscribed -> null)
        .thenCompose(subscribed -> store.runs().watchEnd(runId))
        .thenAccept(ending -> ending.ifPresent(known -> tell(runId, known)));
  }

  private void ask(String runId) {
    Futures.forget(watch(runId));
  }

  private void askSome() {
    if (!unasked.hasNext()) {
      unasked = waiters.keySet().iterator();
    }
    for (int i = 0; i < StoreSession.BATCH && unasked.hasNext(); i++) {
      ask(unasked.next());
    }
  }

  public void onEnded(String runId, @Nullable Ending ending) {
    if (!waiters.containsKey(runId)) {
      return;
    }
    if (ending == null) {
      ask(runId);
    } else if (ending.status() == RunStatus.FAILED) {
      confirm(runId, ending);
    } else {
      tell(runId, ending);
    }
  }

  /** A failure may be announced after the run was retried, to someone who waits for the retry. */
  private void confirm(String runId, Ending announced) {
    Futures.then(
        services.store().runs().watchEnd(runId),
        stored ->
            stored.ifPresent(
                known -> tell(runId, known.cause() == Ending.Cause.MISSING ? announced : known)),
        error -> tell(runId, announced));
  }

  private void tell(String runId, Ending ending) {
    List<CompletableFuture<Ending>> told = waiters.remove(runId);
    if (told != null) {
      told.forEach(waiter -> waiter.complete(ending));
    }
  }

  public void onResync() {
    if (!waiters.isEmpty()) {
      services
          .threads()
          .runChore(
              () -> {
                try {
                  Futures.joinEach(
                      List.copyOf(waiters.keySet()), id -> watch(id).thenApply(done -> id));
                } catch (StoreException e) {
                  Futures.ignore(e);
                }
              });
    }
  }

  public void close() {
    closed = true;
    waiters.forEach(
        (runId, some) -> {
          ChiselException error =
              new ChiselException(
                  "The engine closed while waiting for run " + runId + ", which is unaffected.");
          some.forEach(waiter -> waiter.completeExceptionally(error));
        });
  }
}
