package dev.chisel.internal.replay;

import dev.chisel.Action;
import dev.chisel.ChildRun;
import dev.chisel.Context;
import dev.chisel.ReceivedSignal;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.StepAttempt;
import dev.chisel.StepResults;
import dev.chisel.Trigger;
import dev.chisel.TypeRef;
import dev.chisel.Workflow;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.definition.SignalSpec;
import dev.chisel.internal.definition.StepSpec;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.journal.StoredProgress;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.slf4j.Logger;

/**
 * The {@link Context} of one invocation. It checks arguments, and hands each call to its own class.
 */
final class RunContext implements Context {
  private final ClaimedRun run;
  private final Invocation invocation;
  private final PlainCode plainCode;
  private final RunningAttempts attempts;
  private final DurableCalls calls;
  private final JournalWriter writer;

  RunContext(
      ClaimedRun run,
      Invocation invocation,
      PlainCode plainCode,
      RunningAttempts attempts,
      DurableCalls calls,
      JournalWriter writer) {
    this.run = run;
    this.invocation = invocation;
    this.plainCode = plainCode;
    this.attempts = attempts;
    this.calls = calls;
    this.writer = writer;
  }

  /** Makes a durable call, if the handler itself is calling and may go on. */
  private <T> T durable(String name, Supplier<T> call) {
    if (invocation.isOver() && invocation.isOnItsThread()) {
      calls.probe.onCallWhileLeaving(name);
    }
    invocation.requireNotOver();
    Attempt inside = attempts.onThisThread();
    if (inside != null || !invocation.isOnItsThread()) {
      String place =
          inside == null ? "on another thread" : "inside step " + Words.quote(inside.name());
      throw invocation.fail(
          "made the durable call %s %s. Make it in the handler itself; for steps at the same time, use ctx.parallel."
              .formatted(Words.quote(name), place));
    }
    return plainCode.callEngine(call);
  }

  private void durableWithoutResult(String name, Runnable call) {
    durable(
        name,
        () -> {
          call.run();
          return name;
        });
  }

  @Override
  public <T> T step(String name, Class<T> type, Callable<T> body) {
    return step(Step.of(name, type, body));
  }

  @Override
  public <T> T step(String name, TypeRef<T> type, Callable<T> body) {
    return step(Step.of(name, type, body));
  }

  @Override
  public void step(String name, Action body) {
    step(Step.of(name, body));
  }

  @Override
  public <T> T step(Step<T> step) {
    StepSpec<T> spec = StepSpec.from(step);
    return durable(spec.name(), () -> calls.steps.step(spec));
  }

  @Override
  public StepResults parallel(Step<?>... branches) {
    List<Step<?>> all = Arrays.asList(Checks.present("steps", branches).clone());
    return new Results(
        all.stream().map(step -> StepSpec.from(step).name()).toList(), inParallel(all, all.size()));
  }

  @Override
  @SuppressWarnings("unchecked") // each result was decoded as its step's type
  public <T> List<T> parallel(List<Step<T>> branches, int atOnce) {
    return (List<T>)
        inParallel(Checks.present("steps", branches), Checks.atLeast("atOnce", atOnce, 1));
  }

  private List<Object> inParallel(List<? extends Step<?>> branches, int atOnce) {
    List<StepSpec<?>> specs = branches.stream().<StepSpec<?>>map(StepSpec::from).toList();
    String name = specs.isEmpty() ? "parallel" : specs.get(0).name();
    return durable(name, () -> calls.inParallel(specs, atOnce));
  }

  @Override
  public void sleep(String name, Duration duration) {
    long millis = Checks.millis(Checks.present("duration", duration));
    durableWithoutResult(
        Checks.name("sleep's name", name), () -> calls.waits().sleepFor(name, millis));
  }

  @Override
  public void sleepUntil(String name, Instant time) {
    long until = Checks.epochMillis("time", time);
    durableWithoutResult(
        Checks.name("sleep's name", name), () -> calls.waits().sleep(name, () -> until));
  }

  @Override
  public <I, O> ChildRun<O> trigger(String name, Workflow<I, O> workflow, I input) {
    return trigger(name, Trigger.of(workflow, input));
  }

  @Override
  public <O> ChildRun<O> trigger(String name, Trigger<O> trigger) {
    return triggerBatch(name, Collections.singletonList(trigger)).get(0);
  }

  @Override
  public <O> List<ChildRun<O>> triggerBatch(String name, List<Trigger<O>> triggers) {
    Checks.name("trigger's name", name);
    List<TriggerSpec<?>> specs = new ArrayList<>(Checks.present("triggers", triggers).size());
    triggers.forEach(trigger -> specs.add(TriggerSpec.from(trigger)));
    return durable(name, () -> calls.trigger(name, specs));
  }

  @Override
  public <O> O await(ChildRun<O> child) {
    return awaitAll(Collections.singletonList(child)).get(0);
  }

  @Override
  public <O> List<O> awaitAll(List<ChildRun<O>> children) {
    List<Child<?>> own = new ArrayList<>();
    for (ChildRun<O> each : Checks.present("children", children)) {
      Child<?> child = Checks.ours("child", each, Child.class);
      if (!child.link().parentRunId().equals(run.id())) {
        throw new IllegalArgumentException("The " + child + " is not a child of " + run);
      }
      own.add(child);
    }
    return durable("await", () -> calls.children().await(own));
  }

  @Override
  public <T> Optional<T> awaitSignal(String name, Signal<T> signal, Duration timeout) {
    return awaitAnySignal(name, Collections.singletonList(signal), timeout)
        .flatMap(received -> received.get(signal));
  }

  @Override
  public Optional<ReceivedSignal> awaitAnySignal(
      String name, List<Signal<?>> signals, Duration timeout) {
    Checks.name("wait's name", name);
    List<SignalSpec<?>> specs = new ArrayList<>(Checks.present("signals", signals).size());
    signals.forEach(signal -> specs.add(SignalSpec.from(signal)));
    if (specs.isEmpty()
        || (specs.size() > 1
            && specs.stream().map(SignalSpec::name).distinct().count() < specs.size())) {
      throw new IllegalArgumentException(
          "The wait " + Words.quote(name) + " needs at least one signal, and each name only once");
    }
    long millis = Checks.millis(Checks.present("timeout", timeout));
    return durable(name, () -> calls.waits().awaitSignal(name, specs, millis));
  }

  @Override
  public void compensate(String name, Action undo) {
    compensate(Step.of(name, undo));
  }

  @Override
  public void compensate(Step<?> undo) {
    StepSpec<?> spec = StepSpec.from(undo);
    durableWithoutResult(spec.name(), () -> calls.compensations.register(spec));
  }

  @Override
  public void progress(long done, long total) {
    StoredProgress progress =
        new StoredProgress(
            Checks.atLeast("progress done", done, 0), Checks.atLeast("progress total", total, 0));
    if (isLive()) {
      writer.progress(progress);
    }
  }

  @Override
  public Logger logger() {
    return new RunLogger(run, attempts, writer, this::isLive);
  }

  /** Returns whether the calling code is doing something for the first time. */
  private boolean isLive() {
    return !attempts.isEmpty() || !(invocation.isReplaying() || invocation.isOver());
  }

  @Override
  public String runId() {
    return run.id();
  }

  @Override
  public String workflowId() {
    return run.workflow().id();
  }

  @Override
  public int attempt() {
    return invocation.attempt();
  }

  @Override
  public int version() {
    return run.head().version();
  }

  @Override
  public boolean isCancelled() {
    Attempt attempt = attempts.calling();
    return attempt == null ? invocation.isCancelled() : attempt.tellWhetherToStop();
  }

  @Override
  public StepAttempt currentStep() {
    Attempt attempt = attempts.calling();
    if (attempt == null) {
      throw new IllegalStateException(
          "currentStep() works only in a step's body, in "
              + run
              + ". For work on another thread, call it in the body and pass the result along.");
    }
    return attempt;
  }

  private record Results(List<String> names, List<Object> values) implements StepResults {
    @Override
    @SuppressWarnings("unchecked") // decoded as the type of the step with this name
    public <T> T get(Step<T> step) {
      int index = names.indexOf(StepSpec.from(step).name());
      if (index < 0) {
        throw new IllegalArgumentException(
            "Step " + Words.quote(step.name()) + " was not in this call to parallel");
      }
      return (T) values.get(index);
    }
  }
}
