package dev.chisel.internal.engine;

import dev.chisel.ChiselException;
import dev.chisel.Engine;
import dev.chisel.Health;
import dev.chisel.InvalidInputException;
import dev.chisel.Page;
import dev.chisel.Payload;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunSummary;
import dev.chisel.Schedules;
import dev.chisel.Signal;
import dev.chisel.Subscription;
import dev.chisel.Trigger;
import dev.chisel.WorkerInfo;
import dev.chisel.Workflow;
import dev.chisel.WorkflowInfo;
import dev.chisel.WorkflowStats;
import dev.chisel.event.Event;
import dev.chisel.internal.client.Draft;
import dev.chisel.internal.client.Submission;
import dev.chisel.internal.definition.QuerySpec;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The {@link Engine}: its life cycle, and otherwise a facade over its {@link Parts}. */
public final class DefaultEngine implements Engine {
  private final Parts parts;
  private final long shutdownGrace;
  private final ReentrantLock lifecycle = new ReentrantLock();
  private volatile boolean closing;
  private volatile boolean closed;

  DefaultEngine(EngineBuilder options) {
    parts = new Parts(options);
    shutdownGrace = options.shutdownGrace;
  }

  /** Returns the parts behind an engine, for the test kit and the metrics. */
  public static Parts partsOf(Engine engine) {
    return Checks.ours("engine", engine, DefaultEngine.class).parts;
  }

  /** Steps in flight during the shutdown grace may still use the engine. */
  private Parts open() {
    if (closed) {
      throw new IllegalStateException("The engine is closed");
    }
    return parts;
  }

  @Override
  public void register(Workflow<?, ?> workflow) {
    ResolvedWorkflow resolved = open().directory.resolve(WorkflowSpec.from(workflow));
    parts.schedules.check(resolved.spec());
    changeLifecycle(
        () -> {
          if (parts.directory.register(resolved) && resolved.spec().hasHandler()) {
            try {
              parts.worker.add(resolved);
            } catch (IllegalStateException refused) {
              parts.directory.unregister(resolved);
              throw refused;
            }
          }
        });
  }

  @Override
  public void start() {
    changeLifecycle(
        () -> {
          if (!parts.worker.isStarted()) {
            parts.worker.start();
            parts.feed.offer();
          }
        });
  }

  private void changeLifecycle(Runnable change) {
    requireNotClosing();
    lifecycle.lock();
    try {
      requireNotClosing();
      change.run();
    } finally {
      lifecycle.unlock();
    }
  }

  private void requireNotClosing() {
    if (closing) {
      throw new IllegalStateException("The engine is closed");
    }
  }

  @Override
  public void close() {
    closing = true;
    lifecycle.lock();
    try {
      if (!closed) {
        parts.worker.stop(shutdownGrace);
        closed = true;
        parts.submitter.awaitPending();
        parts.abandonedBodies.closeWhenNoneRuns(parts.services.store()::close);
        parts.endings.close();
        parts.services.threads().close();
      }
    } finally {
      lifecycle.unlock();
    }
  }

  @Override
  public <I, O> RunHandle<O> trigger(Workflow<I, O> workflow, I input) {
    return trigger(Trigger.of(workflow, input));
  }

  @Override
  public <O> RunHandle<O> trigger(Trigger<O> trigger) {
    return handle(trigger, Futures.join(parts.submitter.submit(request(trigger))));
  }

  @Override
  public <I, O> CompletableFuture<RunHandle<O>> triggerAsync(Workflow<I, O> workflow, I input) {
    return triggerAsync(Trigger.of(workflow, input));
  }

  @Override
  public <O> CompletableFuture<RunHandle<O>> triggerAsync(Trigger<O> trigger) {
    try {
      return parts.handles.expose(
          parts.submitter.submitAsync(request(trigger)), triggered -> handle(trigger, triggered));
    } catch (ChiselException refused) {
      return CompletableFuture.failedFuture(refused);
    }
  }

  @Override
  public <O> List<RunHandle<O>> triggerBatch(List<? extends Trigger<? extends O>> triggers) {
    List<Trigger<?>> all = new ArrayList<>(Checks.present("triggers", triggers));
    List<Submission> requests = new ArrayList<>(all.size());
    for (Trigger<?> trigger : all) {
      try {
        requests.add(request(trigger));
      } catch (InvalidInputException e) {
        throw new InvalidInputException(
            "Nothing was stored, because of the trigger at index "
                + requests.size()
                + ". "
                + e.getMessage(),
            e.field().orElse(null),
            e.getCause());
      }
    }
    List<Triggered> answers = open().submitter.submitAll(requests);
    return IntStream.range(0, all.size())
        .<RunHandle<O>>mapToObj(i -> handle(all.get(i), answers.get(i)))
        .toList();
  }

  private Submission request(Trigger<?> trigger) {
    Draft draft = open().drafter.draft(trigger, Map.of());
    return draft.request(draft.runId(Ids::random), null);
  }

  private <O> RunHandle<O> handle(Trigger<?> trigger, Triggered triggered) {
    TriggerSpec<?> spec = TriggerSpec.from(trigger);
    return spec.options().runId == null
        ? parts.handles.of(spec.workflowId(), spec.outputType(), triggered)
        : parts.handles.ofNamed(spec.workflowId(), spec.outputType(), triggered);
  }

  @Override
  public <O> RunHandle<O> handle(Workflow<?, O> workflow, String runId) {
    WorkflowSpec<?, ?> spec = WorkflowSpec.from(workflow);
    if (Ids.isRunId(Checks.present("run id", runId)) && !Partitions.isOf(spec.scope(), runId)) {
      throw new IllegalArgumentException(
          "Run " + runId + " is not of workflow " + Words.quote(spec.id()));
    }
    return open().handles.of(spec.id(), spec.outputType(), runId);
  }

  @Override
  public Optional<Run> getRun(String runId) {
    return open().runs.get(runId);
  }

  @Override
  public Page<RunSummary> listRuns(RunQuery query) {
    return open().runs.list(query);
  }

  @Override
  public long countRuns(RunQuery query) {
    return open().runs.count(query);
  }

  @Override
  public List<WorkflowInfo> listWorkflows() {
    return open().fleet.workflows();
  }

  @Override
  public List<WorkerInfo> listWorkers() {
    return open().fleet.workers();
  }

  @Override
  public boolean cancelRun(String runId) {
    return open().control.cancel(Collections.singletonList(runId)) == 1;
  }

  @Override
  public boolean retryRun(String runId) {
    return open().control.retry(runId);
  }

  @Override
  public boolean deleteRun(String runId) {
    return open().control.delete(runId);
  }

  @Override
  public boolean writeOffCompensation(String runId, String name) {
    return open().control.writeOff(runId, Checks.name("compensation's name", name));
  }

  @Override
  public long cancelRuns(RunQuery query) {
    return open()
        .runs
        .forEachBatch(
            query,
            QuerySpec.from(query).asksForOwing()
                ? parts.control::cancel
                : parts.control::cancelActive);
  }

  @Override
  public long retryRuns(RunQuery query) {
    return open().runs.forEachBatch(query, parts.control::retryWherePossible);
  }

  @Override
  public long deleteRuns(RunQuery query) {
    return open().runs.forEachBatch(query, parts.control::deleteWherePossible);
  }

  @Override
  public RunHandle<Payload> rerun(String runId) {
    return rerun(open().reruns.request(runId, null));
  }

  @Override
  public RunHandle<Payload> rerun(String runId, String fromStep) {
    return rerun(open().reruns.request(runId, Checks.name("step name", fromStep)));
  }

  private RunHandle<Payload> rerun(Submission request) {
    return parts.handles.of(
        request.workflowId(), Payload.class, Futures.join(parts.submitter.submit(request)));
  }

  @Override
  public <T> boolean signal(String runId, Signal<T> signal, T value) {
    return open().control.signal(runId, signal, value, null);
  }

  @Override
  public <T> boolean signal(String runId, Signal<T> signal, T value, String signalId) {
    return open().control.signal(runId, signal, value, Checks.name("signal id", signalId));
  }

  @Override
  public void pause(String workflowId) {
    open().control.setPaused(workflowId, true);
  }

  @Override
  public void resume(String workflowId) {
    open().control.setPaused(workflowId, false);
  }

  @Override
  public WorkflowStats stats(String workflowId) {
    return open().fleet.stats(workflowId);
  }

  @Override
  public Schedules schedules() {
    return open().schedules;
  }

  @Override
  public Health health() {
    return parts.fleet.health(parts.worker.isStarted(), closing);
  }

  @Override
  public <E extends Event> Subscription on(Class<E> type, Consumer<? super E> listener) {
    return open().services.events().on(type, listener);
  }

  @Override
  public <E extends Event> Subscription onFleet(Class<E> type, Consumer<? super E> listener) {
    return open().feed.on(type, listener);
  }
}
