package dev.chisel.redis.internal.lane;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.StoreException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits an operation on a list into parts that each fit in a batch. */
public final class Parts {
  private Parts() {}

  /** Returns one request for each part, in order. */
  public static <I, T> List<OperationRequest<List<T>>> split(
      List<I> items,
      ToIntFunction<I> microsOf,
      ToLongFunction<I> bytesOf,
      Function<List<I>, OperationRequest<List<T>>> requestOf) {
    List<OperationRequest<List<T>>> parts = new ArrayList<>();
    int from = 0;
    while (from < items.size()) {
      int to = from;
      int micros = 0;
      long bytes = 0;
      while (to < items.size() && micros < Batch.MOST_MICROS && bytes < Batch.MOST_BYTES) {
        micros += microsOf.applyAsInt(items.get(to));
        bytes += bytesOf.applyAsLong(items.get(to++));
      }
      parts.add(requestOf.apply(List.copyOf(items.subList(from, to))).costing(micros, bytes));
      from = to;
    }
    return parts;
  }

  /** Waits for every part, so that a failure can say whether any may have taken effect. */
  static <T> CompletableFuture<List<T>> join(List<OperationRequest<List<T>>> parts) {
    if (parts.size() == 1) {
      return parts.get(0).future;
    }
    CompletableFuture<List<T>> joined = completedFuture(List.of());
    for (int i = 0; i < parts.size(); i++) {
      joined = i == 0 ? parts.get(0).future : both(joined, parts.get(i).future, Parts::concat);
    }
    return joined;
  }

  /** Combines two transitions that were sent together. */
  public static <T extends @Nullable Object> CompletableFuture<T> both(
      CompletableFuture<T> first, CompletableFuture<T> second, BiFunction<T, T, T> combine) {
    CompletableFuture<T> result = new CompletableFuture<>();
    failureOf(first)
        .thenAcceptBoth(
            failureOf(second),
            (one, other) -> {
              if (one.isEmpty() && other.isEmpty()) {
                result.complete(combine.apply(first.join(), second.join()));
                return;
              }
              StoreException failure = one.or(() -> other).orElseThrow();
              boolean partly = one.isEmpty() || other.isEmpty();
              String note = partly ? ". Another part of the same call did take effect" : "";
              boolean mayHave =
                  partly || one.get().mayHaveSucceeded() || other.get().mayHaveSucceeded();
              result.completeExceptionally(
                  new StoreException(failure.getMessage() + note, mayHave, failure.getCause()));
            })
        .exceptionally(
            bug -> {
              result.completeExceptionally(new StoreException(bug.toString(), true, bug));
              return null;
            });
    return result;
  }

  private static CompletableFuture<Optional<StoreException>> failureOf(CompletableFuture<?> part) {
    return part.handle((value, failure) -> Optional.ofNullable((StoreException) failure));
  }

  public static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
