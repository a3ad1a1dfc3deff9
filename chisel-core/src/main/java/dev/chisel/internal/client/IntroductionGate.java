package dev.chisel.internal.client;

import dev.chisel.internal.runtime.Futures;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds one workflow's triggers, in order, until the store has been told of the workflow. */
final class IntroductionGate {
  private final Queue<Consumer<@Nullable Throwable>> held = new ArrayDeque<>();
  private boolean opening;
  private volatile boolean open;

  /** Makes the call once the workflow is introduced. If that fails, nothing has been sent. */
  <T> CompletableFuture<T> pass(
      Supplier<CompletableFuture<Void>> introduce, Supplier<CompletableFuture<T>> call) {
    if (open) {
      return call.get();
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    boolean first;
    synchronized (this) {
      // It may have opened just now, and the caller's next trigger must not overtake this one.
      open = false;
      held.add(
          error -> {
            if (error == null) {
              Futures.then(call.get(), result::complete, result::completeExceptionally);
            } else {
              result.completeExceptionally(Submitter.unsent(error));
            }
          });
      first = !opening;
      opening = true;
    }
    if (first) {
      Futures.then(introduce.get(), done -> release(/* error= */ null), this::release);
    }
    return result;
  }

  private void release(@Nullable Throwable error) {
    while (true) {
      Consumer<@Nullable Throwable> next;
      synchronized (this) {
        next = held.poll();
        if (next == null) {
          opening = false;
          open = error == null;
          return;
        }
      }
      next.accept(error);
    }
  }
}
