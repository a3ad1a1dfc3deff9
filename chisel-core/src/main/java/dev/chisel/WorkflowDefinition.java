package dev.chisel;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A workflow's options. Immutable: each method checks its arguments, throws {@link
 * IllegalArgumentException} for a wrong one, and returns a copy. Workers and producers can share
 * one, and end it with {@code handler} or {@code remote}.
 *
 * <p>The limits that hold across engines are kept in the store, as the newest live code has them,
 * so a changed limit applies to runs already queued.
 *
 * @param <I> the input
 */
public interface WorkflowDefinition<I extends @Nullable Object> {
  /**
   * Sets how steps without a policy of their own, and the handler itself, are retried. Default: the
   * engine's, which is 3 retries, exponential from 2 s, with 20% jitter.
   */
  WorkflowDefinition<I> retry(Retry retry);

  /** Limits each attempt of a step that has no timeout of its own. Default: the engine's, 60 s. */
  WorkflowDefinition<I> stepTimeout(Duration timeout);

  /** Fails a run this long after its first start, waits included. Default: the engine's, none. */
  WorkflowDefinition<I> timeout(Duration timeout);

  /** Sets the runs' priority. A lower number runs first, negative numbers too. Default: 0. */
  WorkflowDefinition<I> priority(int priority);

  /** Sets how long ended runs are kept. Default: the engine's, {@link Retention#defaults()}. */
  WorkflowDefinition<I> retention(Retention retention);

  /**
   * Adds a check that throws to refuse an input. The trigger then throws {@link
   * InvalidInputException} and stores nothing. Default: none.
   */
  WorkflowDefinition<I> validate(Consumer<? super I> check);

  /** Limits the runs executing at once in one engine. Default: the engine's, 5. */
  WorkflowDefinition<I> concurrency(int max);

  /** Limits the runs executing at once across all engines; waiting runs are free. Default: none. */
  WorkflowDefinition<I> globalConcurrency(int max);

  /** Limits first starts to {@code max} in any window of {@code per}. Default: none. */
  WorkflowDefinition<I> rateLimit(int max, Duration per);

  /**
   * Gives each run a key, such as its tenant. Keys take turns to start runs, so one key's backlog
   * does not starve another. Default: none.
   */
  WorkflowDefinition<I> key(Function<? super I, String> key);

  /**
   * Limits the runs of one key between first start and end, sleeps and retries included. Runs of
   * one key and priority start in trigger order. Every run then needs a key. Default: none.
   */
  WorkflowDefinition<I> concurrencyPerKey(int max);

  /** Is {@link #rateLimit} for each key. Every run then needs a key. Default: none. */
  WorkflowDefinition<I> rateLimitPerKey(int max, Duration per);

  /**
   * Merges a key's triggers into one run with the last input. It starts once none has come for
   * {@code quiet}, or {@code atMost} after the first. Every run then needs a key. Default: none.
   */
  WorkflowDefinition<I> debounce(Duration quiet, Duration atMost);

  /**
   * Gathers a key's inputs, or all inputs if there is no key, into one run. It starts {@code
   * window} after the first, or once it is full by count or by the size limit of a value. Set this
   * last.
   */
  DigestDefinition<I> digest(Duration window, int maxItems);

  /**
   * Spreads the runs over 1 to 64 partitions, which a Redis Cluster keeps on different shards. A
   * run goes by its key, else its own id, else its deduplication key, and a trigger that has two of
   * these with different texts is refused. Priority, order and retention's count hold within each
   * partition. It rules out {@link #globalConcurrency}, {@link #rateLimit} and a digest with no
   * key.
   *
   * <p>A count above 1 is permanent, and a workflow can be given one only while it has no runs in
   * the store. {@link Engine#start} throws {@link IllegalStateException} otherwise. Default: 1.
   */
  WorkflowDefinition<I> partitions(int count);

  /**
   * Sets the version that new runs get and {@link Context#version()} returns. A worker leaves runs
   * of a higher version alone. Default: 1, or the workers' version for a remote workflow.
   */
  WorkflowDefinition<I> version(int version);

  /**
   * Adds a schedule, which fires once for each tick however many engines run. It stops once the
   * live workers no longer declare it. Default: none.
   */
  WorkflowDefinition<I> schedule(Schedule schedule, I input);

  /** Ends the definition with a handler that returns a result. */
  <O> Workflow<I, O> handler(Class<O> output, Handler<I, O> handler);

  /** Ends the definition with a handler whose result has a generic type. */
  <O> Workflow<I, O> handler(TypeRef<O> output, Handler<I, O> handler);

  /** Ends the definition with a handler that returns nothing. */
  Workflow<I, Void> handler(VoidHandler<I> handler);

  /** Ends the definition with no handler, for a service that only triggers or reads. */
  <O> Workflow<I, O> remote(Class<O> output);

  /** Is {@link #remote(Class)} for a result of a generic type. */
  <O> Workflow<I, O> remote(TypeRef<O> output);

  /** Is {@link #remote(Class)} for a workflow with no result. */
  Workflow<I, Void> remote();
}
