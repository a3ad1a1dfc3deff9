package dev.chisel.internal.runtime;

import dev.chisel.StoreException;
import dev.chisel.internal.store.StoreSession;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;

/** Waits for the store, whose operations end in bounded time or when the session closes. */
public final class Futures {
  private Futures() {}

  /** Waits without regard to interrupts, so that none can leave a transition's outcome unknown. */
  public static <T> T join(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      Throwable cause = unwrap(e);
      if (cause instanceof StoreException store) {
        // A copy, for the caller's stack trace.
        throw new StoreException(
            String.valueOf(store.getMessage()), store.mayHaveSucceeded(), store.runIds(), store);
      }
      throw cause instanceof RuntimeException unchecked ? unchecked : e;
    }
  }

  public static Throwable unwrap(Throwable error) {
    return error instanceof CompletionException && error.getCause() != null
        ? error.getCause()
        : error;
  }

  /** Starts an operation for each item, a batch at a time, and returns their results in order. */
  public static <T, R> List<R> joinEach(
      List<T> items, Function<T, CompletableFuture<R>> operation) {
    List<R> results = new ArrayList<>(items.size());
    for (List<T> batch : batches(items)) {
      batch.stream().map(operation).toList().forEach(future -> results.add(join(future)));
    }
    return results;
  }

  /** Starts an operation for each of a few items at once, and gives their results in order. */
  public static <T, R> CompletableFuture<List<R>> all(
      List<T> items, Function<T, CompletableFuture<R>> operation) {
    List<CompletableFuture<R>> futures = items.stream().map(operation).toList();
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
  }

  /** Cuts a list into parts that one operation takes. */
  public static <T> List<List<T>> batches(List<T> items) {
    List<List<T>> batches = new ArrayList<>();
    for (int from = 0; from < items.size(); from += StoreSession.BATCH) {
      batches.add(items.subList(from, Math.min(items.size(), from + StoreSession.BATCH)));
    }
    return batches;
  }

  /** Continues once a future is done. What the continuation throws is a bug, and is logged. */
  @SuppressWarnings("FutureReturnValueIgnored") // nothing can fail it
  public static <T> void then(
      CompletableFuture<T> future, Consumer<T> onResult, Consumer<Throwable> onError) {
    future.whenComplete(
        (result, error) ->
            Threads.guarded(
                () -> {
                  if (error == null) {
                    onResult.accept(result);
                  } else {
                    onError.accept(unwrap(error));
                  }
                }));
  }

  /** For an operation that is repeated or made up for if it fails. */
  public static void forget(CompletableFuture<?> future) {
    then(future, result -> {}, Futures::ignore);
  }

  /** For a failure that is made up for. The store logs its outages, so nothing is logged here. */
  public static void ignore(Throwable error) {}
}
