package dev.chisel;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * A handler's way to make <i>durable calls</i>: those with a name, which are checkpointed and not
 * repeated when the handler runs again from the top.
 *
 * <p>Calls are matched by name, so a name is used once in a run; in a loop, put the index or the
 * item's id in it. Make them on the handler's thread and never inside a step's body. Breaking
 * either rule fails the run.
 *
 * <p>A run that waits more than 100 ms leaves its thread by an {@link Error}. Catch what you mean:
 *
 * <pre>{@code
 * try {
 *   ctx.step("notify", () -> mail.send(order));
 * } catch (StepFailedException e) {   // right: the step has failed for good
 *   ctx.step("page", () -> pager.send(order));
 * }
 *
 * try {
 *   ctx.sleep("wait", Duration.ofDays(1));
 * } catch (Throwable t) {             // wrong: this also runs each time the run begins to wait
 *   alert(t);
 * }
 * }</pre>
 *
 * Swallowing that error cannot harm the run: later durable calls throw it again, and the handler's
 * return is ignored.
 */
public interface Context {
  /**
   * Runs a step, with the workflow's retry and step timeout, and checkpoints its result.
   *
   * @return the value decoded from what was stored, at first execution as on replay
   * @throws StepFailedException if the step has failed for good
   */
  <T extends @Nullable Object> T step(String name, Class<T> type, Callable<T> body);

  /** Runs a step whose result has a generic type. */
  <T extends @Nullable Object> T step(String name, TypeRef<T> type, Callable<T> body);

  /** Runs a step that returns nothing. */
  void step(String name, Action body);

  /** Runs a step with options of its own. */
  <T extends @Nullable Object> T step(Step<T> step);

  /**
   * Runs steps at the same time. All settle before an error is thrown, and those that finished are
   * kept.
   *
   * @throws StepFailedException for the first in the list that failed, with the others suppressed
   */
  StepResults parallel(Step<?>... steps);

  /** Runs steps {@code atOnce} at a time, and returns their results in the list's order. */
  <T extends @Nullable Object> List<T> parallel(List<Step<T>> steps, int atOnce);

  /** Waits, counting from the first time the run gets here. Zero or less returns at once. */
  void sleep(String name, Duration duration);

  /** Waits until a time on the store's clock. The time given at first execution is kept. */
  void sleepUntil(String name, Instant time);

  /**
   * Starts a child run: exactly one, however often this run replays. Cancelling this run cancels
   * the child, unless it is {@linkplain Trigger#detached detached}.
   *
   * @throws InvalidInputException if the child's input is refused, and then on every replay too;
   *     uncaught, it fails the run
   */
  <I extends @Nullable Object, O extends @Nullable Object> ChildRun<O> trigger(
      String name, Workflow<I, O> workflow, I input);

  /** Starts a child run with options. */
  <O extends @Nullable Object> ChildRun<O> trigger(String name, Trigger<O> trigger);

  /** Starts many children as one durable call. */
  <O extends @Nullable Object> List<ChildRun<O>> triggerBatch(
      String name, List<Trigger<O>> triggers);

  /**
   * Waits for a child and returns its result.
   *
   * @throws RunFailedException if the child failed
   * @throws RunCancelledException if the child was cancelled
   */
  <O extends @Nullable Object> O await(ChildRun<O> child);

  /**
   * Waits until all the children have ended, waking once, and returns their results in order.
   * Throws as {@link #await} does for the first that did not complete.
   */
  <O extends @Nullable Object> List<O> awaitAll(List<ChildRun<O>> children);

  /**
   * Takes the oldest signal of its name that no other call has taken, waiting for one if need be.
   * Signals sent before the run gets here are kept. One that cannot be read as the signal's type is
   * passed over, with a warning.
   *
   * @return its value, or empty after the timeout
   */
  <T> Optional<T> awaitSignal(String name, Signal<T> signal, Duration timeout);

  /** Is {@link #awaitSignal} for whichever of several signals came first. */
  Optional<ReceivedSignal> awaitAnySignal(String name, List<Signal<?>> signals, Duration timeout);

  /**
   * Registers how to undo the work so far. If the run fails, times out or is cancelled, its
   * compensations run in reverse order as retried steps. One that fails does not stop the others,
   * and stays {@linkplain Run#owedCompensations() owed}. None begins while a step that was cut
   * short still runs, or while the run's children are at work.
   *
   * <p>A step that times out or is cancelled may have taken effect without returning. To undo that
   * too, register the compensation ahead of the step, and let it accept finding nothing to undo.
   */
  void compensate(String name, Action undo);

  /** Registers a compensation with a retry or a timeout of its own. */
  void compensate(Step<?> undo);

  /**
   * Reports progress for {@link Run#progress()}. May be called from any thread and inside a step.
   */
  void progress(long done, long total);

  /**
   * Returns a logger that is silent during replay, carries {@code workflowId}, {@code runId} and
   * {@code step} in the MDC, and keeps its last 1,000 lines at INFO and above for {@link
   * Run#log()}.
   */
  Logger logger();

  /** Returns this run's id. */
  String runId();

  /** Returns the workflow's id. */
  String workflowId();

  /** Returns the handler's attempt, from 1. Waits, crashes and retries of steps do not count. */
  int attempt();

  /** Returns the version that this run was triggered with. */
  int version();

  /**
   * Returns whether to stop: the run is cancelled, out of time or lost to another worker, or the
   * calling step has timed out. For long bodies that an interrupt does not reach.
   */
  boolean isCancelled();

  /**
   * Returns the attempt whose body is calling. For work on another thread, call this in the body
   * and pass the result along.
   *
   * @throws IllegalStateException outside a step's body, and on another thread in a parallel call
   *     or once another step has failed
   */
  StepAttempt currentStep();
}
