package dev.chisel;

import dev.chisel.event.Event;
import dev.chisel.internal.engine.EngineBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Triggers, reads and, once started, executes runs. Thread-safe; an application needs one.
 *
 * <p>A method that asks the store throws {@link StoreException} in bounded time when it is away. A
 * run id that is malformed is treated as one that does not exist. After {@link #close()}, methods
 * other than {@link #health()} throw {@link IllegalStateException}.
 */
public interface Engine extends AutoCloseable {
  /** Begins an engine on a store. */
  static Builder builder(Store store) {
    return new EngineBuilder(store);
  }

  /**
   * Makes a workflow known to this engine, also after it has started.
   *
   * @throws IllegalArgumentException if another workflow with that id is registered
   */
  void register(Workflow<?, ?> workflow);

  /**
   * Stores the registered workflows' options and begins executing their runs. Triggering and
   * reading do not need it. If it fails it may be called again.
   */
  void start();

  /**
   * Stops claiming, lets steps in flight finish within the shutdown grace, hands runs back for
   * other workers to take at once, waits until pending {@link #triggerAsync(Trigger) triggers} are
   * stored, and ends the engine's threads and connections. If a step's body ignores its interrupt,
   * the connections stay open on daemon threads until it returns, so that no other worker undoes
   * its run too early.
   */
  @Override
  void close();

  /**
   * Creates a run. Once this returns, the run is stored.
   *
   * @throws InvalidInputException if the input is refused; nothing is stored
   */
  <I extends @Nullable Object, O extends @Nullable Object> RunHandle<O> trigger(
      Workflow<I, O> workflow, I input);

  /** Creates a run with options. */
  <O extends @Nullable Object> RunHandle<O> trigger(Trigger<O> trigger);

  /** Creates a run without waiting for the store. A refusal fails the future. */
  <I extends @Nullable Object, O extends @Nullable Object>
      CompletableFuture<RunHandle<O>> triggerAsync(Workflow<I, O> workflow, I input);

  /** Creates a run with options without waiting for the store. */
  <O extends @Nullable Object> CompletableFuture<RunHandle<O>> triggerAsync(Trigger<O> trigger);

  /**
   * Creates runs of any workflows, and returns them in order. All inputs are checked before any is
   * stored, but a store that fails midway may have kept some: see {@link StoreException#runIds()}.
   */
  <O extends @Nullable Object> List<RunHandle<O>> triggerBatch(
      List<? extends Trigger<? extends O>> triggers);

  /** Returns a handle on a run that any process triggered, without asking the store. */
  <O extends @Nullable Object> RunHandle<O> handle(Workflow<?, O> workflow, String runId);

  /** Returns a run with its steps, or empty if there is none or retention has removed it. */
  Optional<Run> getRun(String runId);

  /** Returns a page of runs. A cursor stays good while runs are added and removed. */
  Page<RunSummary> listRuns(RunQuery query);

  /** Counts the runs that match, up to the query's limit if it has one. */
  long countRuns(RunQuery query);

  /** Returns every workflow that the store knows, by id. */
  List<WorkflowInfo> listWorkflows();

  /** Returns the started engines that the store has heard from within their lease. */
  List<WorkerInfo> listWorkers();

  /**
   * Cancels a run, in whichever process it is. One that is executing, or may have compensations or
   * children, is ended by a worker shortly after; any other has ended when this returns. A run that
   * has ended {@linkplain Run#owedCompensations() owing compensations} is queued to run them, and
   * ends cancelled.
   *
   * @return false if there is no such run, or it is already ending, or has ended and owes nothing
   */
  boolean cancelRun(String runId);

  /**
   * Queues a failed run again. What failed it, a step or a child, gets fresh attempts, and the
   * other checkpoints are kept.
   *
   * <p>A run that was cancelled or partly undone cannot go forward. If it {@linkplain
   * Run#owedCompensations() owes compensations}, those get fresh attempts instead, and it ends as
   * it did before.
   *
   * @return false if there is no such run, or it has neither failed nor ended owing compensations
   * @throws RunStateException if its compensations have run, or a step ran after the failure as one
   *     in {@code finally} does; use {@link #rerun(String)}
   */
  boolean retryRun(String runId);

  /**
   * Removes a run that has ended.
   *
   * @return false if there is no such run or it has not ended
   * @throws RunStateException if it {@linkplain Run#owedCompensations() owes compensations}
   */
  boolean deleteRun(String runId);

  /**
   * Gives up on a compensation that a run {@linkplain Run#owedCompensations() owes}, for example
   * because its work was undone by hand. It never runs, and the run's log says so. Once the run
   * owes no other, retention applies to it.
   *
   * @return false if there is no such run, or it does not owe that compensation
   */
  boolean writeOffCompensation(String runId, String name);

  /**
   * Cancels the runs that match, in batches, up to the query's limit if it has one. Runs that have
   * ended are left alone, unless the query asks for those {@linkplain RunQuery#owingCompensations()
   * owing compensations}.
   *
   * @return how many were cancelled
   */
  long cancelRuns(RunQuery query);

  /** Retries the runs that match, passing over those that cannot be, and returns how many. */
  long retryRuns(RunQuery query);

  /** Deletes the ended runs that match and owe nothing, and returns how many. */
  long deleteRuns(RunQuery query);

  /**
   * Creates a new run with the input, key, tags and priority of one that has ended.
   *
   * @throws RunNotFoundException if there is no such run
   * @throws RunStateException if it has not ended
   */
  RunHandle<Payload> rerun(String runId);

  /**
   * Is {@link #rerun(String)}, keeping the checkpoints made before a step. The old run must still
   * be there when the new one starts.
   *
   * @throws RunStateException also if it has no such step, or a compensation undid earlier work
   */
  RunHandle<Payload> rerun(String runId, String fromStep);

  /**
   * Sends a signal, which is kept until the run waits for it.
   *
   * @return false if there is no such run, or it has ended
   * @throws InvalidInputException if the value cannot be stored, or the run's inbox is full
   */
  <T> boolean signal(String runId, Signal<T> signal, T value);

  /** Sends a signal once: a repeat of its id, as from a webhook, returns true and does nothing. */
  <T> boolean signal(String runId, Signal<T> signal, T value, String signalId);

  /**
   * Stops all engines from claiming a workflow's runs. Triggers are still accepted, and runs that
   * are executing go on until they next wait.
   *
   * @throws UnknownWorkflowException if neither the store nor this engine knows the workflow
   */
  void pause(String workflowId);

  /** Undoes {@link #pause}. */
  void resume(String workflowId);

  /** Returns a workflow's counts, which are zero for one that the store does not know. */
  WorkflowStats stats(String workflowId);

  /** Returns the schedules of all workflows. */
  Schedules schedules();

  /** Asks the store whether it is well. Never throws, and never shows a credential. */
  Health health();

  /**
   * Listens to what happens in this engine. Each listener gets events in order, off the runs'
   * threads, so one that throws or blocks harms no run. One that falls 65,536 events behind loses
   * events, with a warning.
   *
   * @param type {@code Event.class} for all
   */
  <E extends Event> Subscription on(Class<E> type, Consumer<? super E> listener);

  /**
   * Listens to what happens in every started engine on the store, for a dashboard. Events may be
   * lost, each engine sends at most 2,000 a second, and failures come without stack traces. Engines
   * send nothing while nobody listens.
   */
  <E extends Event> Subscription onFleet(Class<E> type, Consumer<? super E> listener);

  /** Collects an engine's options. Each method checks its argument at once. Not thread-safe. */
  interface Builder {
    /** Registers workflows. */
    Builder register(Workflow<?, ?>... workflows);

    /**
     * Sets how long a silent worker keeps its runs. Shorter recovers from a crash sooner; longer
     * rides out longer pauses. At least 100 ms. Default: 15 s.
     */
    Builder lease(Duration lease);

    /** Sets how long {@link Engine#close()} waits for steps in flight. Default: 30 s. */
    Builder shutdownGrace(Duration grace);

    /** Sets how values become JSON. Default: {@link Codec#jackson()}. */
    Builder codec(Codec codec);

    /** Adds an interceptor, inside those added before. Default: none. */
    Builder interceptor(Interceptor interceptor);

    /**
     * Sets what makes the threads that run handlers and steps. Default: virtual threads from Java
     * 24 on, else pooled platform threads.
     */
    Builder threadFactory(ThreadFactory factory);

    /** Sets how large a run may grow. Default: {@link Limits#defaults()}. */
    Builder limits(Limits limits);

    /** Sets the retry of workflows that set none. Default: 3, exponential from 2 s, 20% jitter. */
    Builder defaultRetry(Retry retry);

    /** Sets the step timeout of workflows that set none. Default: 60 s. */
    Builder defaultStepTimeout(Duration timeout);

    /** Sets the run timeout of workflows that set none. Default: none. */
    Builder defaultTimeout(Duration timeout);

    /** Sets the concurrency of workflows that set none. Default: 5. */
    Builder defaultConcurrency(int max);

    /** Sets the retention of workflows that set none. Default: {@link Retention#defaults()}. */
    Builder defaultRetention(Retention retention);

    /** Returns the engine. Does no I/O. */
    Engine build();
  }
}
