package dev.chisel.bench.faults;

import static dev.chisel.Workflow.defineWorkflow;
import static java.util.Objects.requireNonNull;

import dev.chisel.Action;
import dev.chisel.ChildRun;
import dev.chisel.Context;
import dev.chisel.Failure;
import dev.chisel.FatalException;
import dev.chisel.Retention;
import dev.chisel.Retry;
import dev.chisel.Signal;
import dev.chisel.StepAttempt;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.bench.faults.Line.Fact;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** A workflow for each {@link RunKind}, whose steps write what they do to the ledger. */
final class Workloads {
  static final Signal<String> PARCEL = Signal.of("parcel", String.class);
  static final String LAST_PARCEL = "last";
  static final Retention BRIEFLY = keeping(Duration.ofMillis(500));

  /** Long enough for a run to give up its thread. */
  private static final Duration NAP = Duration.ofMillis(120);

  private static final int STEP_MILLIS = 8;

  /** A run's input. */
  record Job(String name, String key) {}

  private final Ledger ledger;
  private final AtomicLong executions = new AtomicLong();
  private final Map<RunKind, Workflow<Job, String>> workflows = new EnumMap<>(RunKind.class);

  Workloads(Ledger ledger, Retention retention) {
    this.ledger = ledger;
    for (RunKind kind : RunKind.values()) {
      WorkflowDefinition<Job> definition =
          defineWorkflow("faults/" + kind, Job.class)
              .retry(Retry.fixed(3, NAP))
              .concurrency(12)
              // Children vanish early, since a parent must not depend on their retention.
              .retention(kind == RunKind.CHILD ? BRIEFLY : retention);
      if (kind == RunKind.KEYED) {
        definition = definition.key(Job::key).concurrencyPerKey(RunKind.RUNS_PER_KEY);
      }
      workflows.put(
          kind, definition.handler(String.class, (ctx, job) -> new Execution(ctx, job).run(kind)));
    }
  }

  static Retention keeping(Duration age) {
    int count = Integer.MAX_VALUE;
    return Retention.defaults().completed(age, count).failed(age, count).cancelled(age, count);
  }

  static int stepNumber(String stepName) {
    return Integer.parseInt(stepName.substring("step-".length()));
  }

  /** The chain that a saga put into its failure; else the message, which is no run's chain. */
  static String chainOf(Failure failure) {
    return failure.message().replaceAll("(?s).*<(.*)>.*", "$1").replaceAll("\\s", " ");
  }

  Workflow<Job, String> of(RunKind kind) {
    return requireNonNull(workflows.get(kind));
  }

  Workflow<?, ?>[] all() {
    return workflows.values().toArray(Workflow<?, ?>[]::new);
  }

  /** One invocation of a handler. */
  private final class Execution {
    private final Context ctx;
    private final Job job;
    private Chain chain = Chain.EMPTY;

    Execution(Context ctx, Job job) {
      this.ctx = ctx;
      this.job = job;
    }

    String run(RunKind kind) {
      step(0, () -> {});
      switch (kind) {
        case STEPS -> step(1, () -> {});
        case RETRIES -> step(1, this::failTwice);
        case SLEEPS, KEYED -> ctx.sleep("nap", NAP);
        case SIGNALS -> receiveParcels();
        case PARENT -> awaitChildren();
        case SAGA -> failAfterSecondStep();
        case CHILD -> {}
      }
      step(kind.results() - 1, () -> {});
      return chain.toString();
    }

    private void failTwice() throws IOException {
      if (ctx.currentStep().attempt() < 3) {
        ask(1);
        throw new IOException("Not yet");
      }
    }

    private void receiveParcels() {
      String parcel = "";
      for (int i = 0; !parcel.startsWith(LAST_PARCEL); i++) {
        parcel = ctx.awaitSignal("parcel-" + i, PARCEL, Duration.ofHours(1)).orElseThrow();
        chain = chain.plusSignal(parcel);
      }
    }

    private void awaitChildren() {
      List<ChildRun<String>> children =
          ctx.triggerBatch(
              "children",
              IntStream.range(0, RunKind.CHILDREN)
                  .mapToObj(
                      i ->
                          Trigger.of(
                              of(RunKind.CHILD), new Job(RunKind.CHILD.job(i + job.name()), "")))
                  .toList());
      List<String> results = ctx.awaitAll(children);
      for (int i = 0; i < children.size(); i++) {
        chain = chain.plusChild(children.get(i).id(), results.get(i));
      }
    }

    private void failAfterSecondStep() {
      int first = RunKind.COMPENSATIONS.get(0);
      int second = RunKind.COMPENSATIONS.get(1);
      compensate(second, () -> {});
      step(1, () -> {});
      compensate(first, () -> ask(second));
      step(
          2,
          () -> {
            ask(first);
            throw new FatalException("<" + chain + ">");
          });
    }

    private void compensate(int number, Action work) {
      Chain before = chain;
      // A run that resumes while unwinding comes by here last.
      ask(number);
      ctx.compensate("step-" + number, () -> effect(number, before, work));
    }

    /** Marks the last moment in user code before the engine may begin a step. */
    private void ask(int number) {
      note(Fact.ASKED, number, 0, "", "");
    }

    private void step(int number, Action work) {
      Chain before = chain;
      ask(number);
      chain =
          chain.plus(ctx.step("step-" + number, String.class, () -> effect(number, before, work)));
    }

    private String effect(int number, Chain before, Action work) throws Exception {
      StepAttempt attempt = ctx.currentStep();
      note(Fact.BEGAN, number, attempt.attempt(), before.toString(), attempt.idempotencyKey());
      // Like a call to another service, this takes time and does not fail when interrupted.
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(STEP_MILLIS));
      work.run();
      String result = ledger.process() + "." + executions.incrementAndGet();
      note(Fact.RETURNED, number, attempt.attempt(), result, "");
      return result;
    }

    private void note(Fact fact, int step, int attempt, String value, String key) {
      ledger.append(
          new Line(fact, ledger.process(), ctx.runId(), job.name(), step, attempt, value, key));
    }
  }
}
