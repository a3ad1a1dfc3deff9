package dev.chisel.internal.testing;

import dev.chisel.ChiselException;
import dev.chisel.Engine;
import dev.chisel.Interceptor;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunNotFoundException;
import dev.chisel.Signal;
import dev.chisel.StepAttempt;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.internal.client.Handles;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.engine.DefaultEngine;
import dev.chisel.internal.engine.EngineBuilder;
import dev.chisel.internal.engine.Parts;
import dev.chisel.internal.memory.MemoryProvider;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.text.Checks;
import dev.chisel.testing.TestEngine;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** The {@link TestEngine}. The clock moves only while nothing executes, so no lease can run out. */
public final class VirtualEngine implements TestEngine {
  private static final Duration LONGEST_SETTLING = Duration.ofMinutes(2);
  private static final long LOOK_EVERY_NANOS = 50_000;
  private static final int MOST_JUMPS = 200_000;

  private final VirtualHarness harness;
  private final Map<String, Callable<?>> replacements = new ConcurrentHashMap<>();

  /** No handler starts while a thread holds this. */
  private final Object handlersHeld = new Object();

  private final Engine engine;
  private final Parts parts;

  /** When the clock must next stop, as of the last settling. */
  private long nextDueAt = StoreSession.NEVER;

  public VirtualEngine(Instant start, Consumer<Engine.Builder> options) {
    harness = new VirtualHarness(Checks.epochMillis("start", start));
    EngineBuilder builder = new EngineBuilder(new MemoryProvider(harness.clock::get));
    builder.harness(harness).shutdownGrace(Duration.ZERO);
    Checks.present("options", options).accept(builder);
    engine = builder.interceptor(new KitInterceptor()).build();
    parts = DefaultEngine.partsOf(engine);
    engine.start();
    settle();
  }

  @Override
  public Engine engine() {
    return engine;
  }

  @Override
  public Instant now() {
    return Instant.ofEpochMilli(harness.clock.get());
  }

  @Override
  public <I, O> O run(Workflow<I, O> workflow, I input) {
    return runToItsEnd(Trigger.of(workflow, input), run -> {});
  }

  /** Waits from the start, and so gets the result though retention removes the run at once. */
  private <O> O runToItsEnd(Trigger<O> trigger, Consumer<RunHandle<O>> script) {
    RunHandle<O> run;
    CompletableFuture<O> firstEnd;
    registerWorkflowOf(trigger);
    synchronized (handlersHeld) {
      run = engine.trigger(trigger);
      firstEnd = run.resultAsync();
    }
    settle();
    script.accept(run);
    try {
      return result(run);
    } catch (RunNotFoundException removed) {
      return Futures.join(firstEnd);
    }
  }

  @Override
  public <I, O> RunHandle<O> trigger(Workflow<I, O> workflow, I input) {
    return trigger(Trigger.of(workflow, input));
  }

  @Override
  public <O> RunHandle<O> trigger(Trigger<O> trigger) {
    registerWorkflowOf(trigger);
    RunHandle<O> run = engine.trigger(trigger);
    settle();
    return run;
  }

  private void registerWorkflowOf(Trigger<?> trigger) {
    WorkflowSpec<?, ?> workflow = TriggerSpec.from(trigger).workflow();
    if (workflow != null && workflow.hasHandler()) {
      engine.register(workflow);
    }
  }

  @Override
  public <O> O result(RunHandle<O> run) {
    CompletableFuture<O> result = Checks.present("run", run).resultAsync();
    settle();
    for (int jumps = 0;
        Futures.join(parts.services.store().runs().watchEnd(run.id(), 0)).ending() == null;
        jumps++) {
      if (nextDueAt == StoreSession.NEVER || jumps == MOST_JUMPS) {
        throw new AssertionError("Time alone does not end " + run + ". " + whyStuck(run.id()));
      }
      moveTo(nextDueAt);
    }
    return Futures.join(result);
  }

  private String whyStuck(String runId) {
    WaitingFor reason = engine.getRun(runId).flatMap(Run::waitingFor).orElse(null);
    if (reason == null) {
      return "";
    }
    boolean forChild = reason.kind() == WaitingFor.Kind.CHILDREN && !reason.runIds().isEmpty();
    return reason.description() + (forChild ? " " + whyStuck(reason.runIds().get(0)) : "");
  }

  @Override
  public void advance(Duration duration) {
    long target = harness.clock.get() + Checks.nonNegativeMillis("duration", duration);
    settle();
    while (harness.clock.get() < target) {
      moveTo(Math.min(target, nextDueAt));
    }
  }

  private void moveTo(long time) {
    harness.clock.accumulateAndGet(time, Math::max);
    settle();
  }

  @Override
  public <T> boolean signal(String runId, Signal<T> signal, T value) {
    boolean sent = engine.signal(runId, signal, value);
    settle();
    return sent;
  }

  @Override
  public Run getRun(String runId) {
    settle();
    return engine.getRun(runId).orElseThrow(() -> Handles.notFound(runId));
  }

  @Override
  public void settle() {
    long deadline = System.nanoTime() + LONGEST_SETTLING.toNanos();
    long passes;
    do {
      awaitIdle(deadline);
      passes = harness.passes.get();
      long othersDueAt = parts.worker.sweepOtherWorkflows();
      parts.worker.onResync();
      awaitIdle(deadline);
      parts.feed.flush();
      awaitIdle(deadline);
      nextDueAt = Math.min(othersDueAt, parts.worker.nextDueAt());
    } while (passes != harness.passes.get() || nextDueAt <= harness.clock.get());
  }

  private void awaitIdle(long deadline) {
    while (System.nanoTime() - deadline < 0) {
      Threads threads = parts.services.threads();
      if (!threads.hasChores() && parts.worker.isIdle() && !threads.hasChores()) {
        return;
      }
      LockSupport.parkNanos(LOOK_EVERY_NANOS);
    }
    throw new AssertionError(
        "Handlers or listeners are still busy after two minutes. Does one block, or loop without a wait?");
  }

  @Override
  public void replaceStep(String name, Callable<?> body) {
    replacements.put(Checks.name("step name", name), Checks.present("body", body));
  }

  @Override
  public <I, O> O checkReplay(Workflow<I, O> workflow, I input) {
    return checkReplay(workflow, input, run -> {});
  }

  @Override
  public <I, O> O checkReplay(Workflow<I, O> workflow, I input, Consumer<RunHandle<O>> script) {
    ReplayCheck check = new ReplayCheck();
    harness.check = check;
    try {
      O result = runToItsEnd(Trigger.of(workflow, input), script);
      report(check, workflow);
      return result;
    } catch (ChiselException e) {
      report(check, workflow);
      throw e;
    } finally {
      harness.check = null;
    }
  }

  private static void report(ReplayCheck check, Workflow<?, ?> workflow) {
    Optional<String> difference = check.difference();
    if (difference.isPresent()) {
      throw new AssertionError(workflow + " failed the replay check. " + difference.get());
    }
  }

  @Override
  public void close() {
    engine.close();
  }

  private final class KitInterceptor implements Interceptor {
    @Override
    public <T> T aroundHandler(Invocation run, Callable<T> next) throws Exception {
      synchronized (handlersHeld) {
        // Entering is the wait.
      }
      return next.call();
    }

    @Override
    @SuppressWarnings("unchecked") // the engine stores and decodes it as the step's type
    public <T> T aroundStep(Invocation run, StepAttempt step, Callable<T> next) throws Exception {
      return (T) replacements.getOrDefault(step.name(), next).call();
    }
  }
}
