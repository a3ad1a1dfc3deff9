package dev.chisel.suite.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Keeps polls away from the moment that the clock moves. A call carries a test's time from when it
 * is sent, so otherwise Redis could see time run backwards from one worker's poll to another's.
 */
final class Turnstile {
  private CompletableFuture<Void> open = completedFuture(null);
  private int inFlight;

  <T> CompletableFuture<T> pass(Supplier<CompletableFuture<T>> poll) {
    synchronized (this) {
      if (!open.isDone()) {
        return open.thenComposeAsync(opened -> pass(poll));
      }
      inFlight++;
    }
    return poll.get().whenComplete((answer, error) -> leave());
  }

  synchronized void whileNoneIsInFlight(Runnable change) {
    open = new CompletableFuture<>();
    try {
      while (inFlight > 0) {
        wait();
      }
      change.run();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    } finally {
      open.complete(null);
    }
  }

  private synchronized void leave() {
    inFlight--;
    notifyAll();
  }
}
