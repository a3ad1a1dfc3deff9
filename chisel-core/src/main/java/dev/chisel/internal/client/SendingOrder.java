package dev.chisel.internal.client;

import dev.chisel.internal.runtime.Futures;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one workflow's triggers in order when some were misrouted and must be sent again.
 *
 * <p>From the first refusal on, new triggers wait. Once the count is learned and every call in
 * flight has been answered, all that wait are sent by their numbers.
 */
final class SendingOrder {
  private final AtomicLong numbers = new AtomicLong();
  private final Queue<Waiting> waiting =
      new PriorityQueue<>(Comparator.comparingLong(Waiting::number));
  private int inFlight;
  private boolean learning;
  private boolean releasing;
  private @Nullable Throwable notLearned;

  long nextNumber() {
    return numbers.incrementAndGet();
  }

  /** Sends a new trigger, at once unless earlier ones wait. */
  <T> CompletableFuture<T> send(long number, Supplier<CompletableFuture<T>> call) {
    synchronized (this) {
      if (releasing || !waiting.isEmpty()) {
        return hold(number, call);
      }
      inFlight++;
    }
    try {
      return call.get();
    } finally {
      onAnswered();
    }
  }

  /** Sends a refused trigger again once the count has been learned. */
  <T> CompletableFuture<T> sendAgain(
      long number, Supplier<CompletableFuture<T>> call, Supplier<CompletableFuture<Void>> learn) {
    CompletableFuture<T> result;
    boolean asks;
    synchronized (this) {
      asks = !learning;
      learning = true;
      result = hold(number, call);
    }
    if (asks) {
      Futures.then(learn.get(), done -> onLearned(/* error= */ null), this::onLearned);
    }
    return result;
  }

  private <T> CompletableFuture<T> hold(long number, Supplier<CompletableFuture<T>> call) {
    CompletableFuture<T> result = new CompletableFuture<>();
    waiting.add(
        new Waiting(
            number,
            error -> {
              if (error == null) {
                Futures.then(call.get(), result::complete, result::completeExceptionally);
              } else {
                result.completeExceptionally(Submitter.unsent(error));
              }
            }));
    return result;
  }

  synchronized void onSent() {
    inFlight++;
  }

  /** Call once whatever the answer refused has been passed to {@link #sendAgain}. */
  void onAnswered() {
    synchronized (this) {
      if (--inFlight > 0 || waiting.isEmpty()) {
        return;
      }
    }
    release();
  }

  synchronized boolean isIdle() {
    return inFlight == 0 && waiting.isEmpty();
  }

  private void onLearned(@Nullable Throwable error) {
    synchronized (this) {
      learning = false;
      notLearned = error;
    }
    release();
  }

  private void release() {
    synchronized (this) {
      if (releasing || inFlight > 0) {
        return;
      }
      releasing = true;
    }
    while (true) {
      Waiting next;
      Throwable error;
      synchronized (this) {
        next = learning ? null : waiting.poll();
        error = notLearned;
        if (next == null) {
          releasing = false;
          return;
        }
      }
      next.send.accept(error);
    }
  }

  private record Waiting(long number, Consumer<@Nullable Throwable> send) {}
}
