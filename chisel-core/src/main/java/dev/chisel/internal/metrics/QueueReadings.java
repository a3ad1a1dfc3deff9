package dev.chisel.internal.metrics;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Catalog.WorkflowState;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the store says of each workflow, for gauges. The first gauge of a scrape asks about every
 * workflow at once, so a scrape waits once however many gauges it has. Without a scrape nothing is
 * asked.
 */
final class QueueReadings {
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final PartitionKeeper partitions;
  private final Map<String, Reading> byScope = new HashMap<>();

  QueueReadings(PartitionKeeper partitions) {
    this.partitions = partitions;
  }

  /** Includes a workflow in every scrape from now on, and returns what its gauges read. */
  synchronized Reading of(String scope) {
    return byScope.computeIfAbsent(scope, Reading::new);
  }

  private synchronized Question current(Reading reading) {
    if (reading.isDue()) {
      byScope.values().stream().filter(Reading::isDue).forEach(Reading::ask);
    }
    return requireNonNull(reading.question);
  }

  /** One workflow's state. */
  final class Reading {
    private final String scope;
    private @Nullable Question question;

    private Reading(String scope) {
      this.scope = scope;
    }

    /** Returns 0 while the store does not know the workflow, and NaN while it does not answer. */
    double value(ToDoubleFunction<WorkflowState> figure) {
      CompletableFuture<Optional<WorkflowState>> answer = current(this).await();
      return answer == null || answer.isCompletedExceptionally()
          ? Double.NaN
          : answer.join().map(figure::applyAsDouble).orElse(0.0);
    }

    private boolean isDue() {
      return question == null
          || (question.answer.isDone() && System.nanoTime() - question.askedAt >= FRESH_NANOS);
    }

    private void ask() {
      question =
          new Question(
              System.nanoTime(),
              partitions.readWhole(scope),
              question == null ? null : question.answer);
    }
  }

  /** The previous answer stands in while this one is late, so that a slow store leaves no gap. */
  private record Question(
      long askedAt,
      CompletableFuture<Optional<WorkflowState>> answer,
      @Nullable CompletableFuture<Optional<WorkflowState>> previous) {

    @Nullable CompletableFuture<Optional<WorkflowState>> await() {
      try {
        answer.get(askedAt + PATIENCE_NANOS - System.nanoTime(), TimeUnit.NANOSECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException | TimeoutException unanswered) {
        Futures.ignore(unanswered);
      }
      return answer.isDone() ? answer : previous;
    }
  }
}
