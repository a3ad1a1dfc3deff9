package dev.chisel.bench.faults;

import static dev.chisel.bench.faults.RunKind.UNDO_STEP_1;
import static dev.chisel.bench.faults.RunKind.UNDO_STEP_2;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;

import dev.chisel.Action;
import dev.chisel.ChildRun;
import dev.chisel.Context;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.Step;
import dev.chisel.StepAttempt;
import dev.chisel.Trigger;
import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Workloads.Job;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** One invocation of a handler, whose steps write what they do to the ledger. */
final class Invocation {
  private static final int STEP_MILLIS = 8;
  private static final int SLOW_STEP_MILLIS = 200;
  private static final AtomicLong EXECUTIONS = new AtomicLong();

  private final Workloads workloads;
  private final Ledger ledger;
  private final Context ctx;
  private final Job job;
  private Chain chain = Chain.EMPTY;

  Invocation(Workloads workloads, Ledger ledger, Context ctx, Job job) {
    this.workloads = workloads;
    this.ledger = ledger;
    this.ctx = ctx;
    this.job = job;
  }

  String run(int edition) {
    RunKind kind = RunKind.ofJob(job.name());
    note(Fact.INVOKED, 0, 0, Integer.toString(edition), "");
    if (Workloads.isEdited(edition)) {
      // A run that began on another edition has no checkpoint for this, above its compensations.
      ctx.step("audit", () -> {});
    }
    step(0, () -> {});
    switch (kind) {
      case STEPS -> step(1, () -> {});
      case RETRIES -> step(1, this::failTwice);
      case SLEEPS, KEYED -> ctx.sleep("nap", Workloads.NAP);
      case SIGNALS -> receiveParcels(turn -> {});
      case LOOPS -> loop();
      case PARENT -> awaitChildren(RunKind.CHILD);
      case CHILD -> {}
      case SAGA, OWING_SAGA -> saga(kind, stepOf(2, this::fail));
      case TIMED_OUT_SAGA -> timeOut(kind);
      case CANCELLED_SAGA, CANCELLED_CHILD -> awaitCancel(kind);
      case CANCELLED_PARENT -> {
        undoableStepOne();
        awaitChildren(RunKind.CANCELLED_CHILD);
      }
      case POISON -> saga(kind, stepOf(2, () -> Runtime.getRuntime().halt(9)));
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

  private void loop() {
    ctx.step("ballast", String.class, () -> "x".repeat(5000));
    ctx.sleep("nap", Workloads.NAP);
    step(1, this::failTwice);
    receiveParcels(turn -> ctx.sleep("nap-" + turn, Workloads.NAP));
  }

  private void receiveParcels(IntConsumer beforeEach) {
    String parcel = "";
    for (int i = 0; !parcel.startsWith(Workloads.LAST_PARCEL); i++) {
      beforeEach.accept(i);
      parcel = ctx.awaitSignal("parcel-" + i, Workloads.PARCEL, ofHours(1)).orElseThrow();
      chain = chain.plusSignal(parcel);
    }
  }

  private void awaitChildren(RunKind kind) {
    List<ChildRun<String>> children =
        ctx.triggerBatch(
            "children",
            IntStream.range(0, RunKind.CHILDREN)
                .mapToObj(i -> new Job(kind.childJob(i, job.name()), "", job.lingerMillis()))
                .map(child -> Trigger.of(workloads.of(kind), child))
                .toList());
    List<String> results = ctx.awaitAll(children);
    for (int i = 0; i < children.size(); i++) {
      chain = chain.plusChild(children.get(i).id(), results.get(i));
    }
  }

  private void timeOut(RunKind kind) {
    Duration half = ofMillis(SLOW_STEP_MILLIS / 2);
    saga(kind, stepOf(2, this::ignoreInterrupts).timeout(half).retry(Retry.none()));
    throw new FatalException("The step returned before a busy worker noticed its timeout");
  }

  private void awaitCancel(RunKind kind) {
    saga(kind, stepOf(2, this::ignoreInterrupts));
    ctx.sleep("until cancelled", ofDays(1));
  }

  private void saga(RunKind kind, Step<String> stepTwo) {
    undoableStepOne();
    compensate(
        UNDO_STEP_2,
        () -> {
          ask(UNDO_STEP_1);
          if (kind == RunKind.OWING_SAGA) {
            throw new FatalException("This cannot be undone");
          }
        });
    ask(2);
    chain = chain.plus(ctx.step(stepTwo));
  }

  private void undoableStepOne() {
    compensate(UNDO_STEP_1, () -> {});
    step(1, () -> {});
  }

  private void fail() {
    ask(UNDO_STEP_2);
    throw new FatalException("<" + chain + ">");
  }

  /** Like blocking I/O, which an interrupt does not end. */
  private void ignoreInterrupts() {
    long end = System.nanoTime() + ofMillis(SLOW_STEP_MILLIS).toNanos();
    boolean interrupted = false;
    while (end - System.nanoTime() > 0) {
      if (Thread.interrupted() && !interrupted) {
        interrupted = true;
        note(Fact.INTERRUPTED, 2, 0, "", "");
        end = System.nanoTime() + ofMillis(job.lingerMillis()).toNanos();
      }
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }

  private void compensate(int number, Action work) {
    Chain before = chain;
    // A run that resumes while unwinding comes by here last.
    ask(number);
    ctx.compensate(Workloads.stepName(number), () -> effect(number, before, work));
  }

  /** Marks the last moment in user code before the engine may begin a step. */
  private void ask(int number) {
    note(Fact.ASKED, number, 0, "", "");
  }

  private void step(int number, Action work) {
    ask(number);
    chain = chain.plus(ctx.step(stepOf(number, work)));
  }

  /** The chain stands still while the handler waits for the step. */
  private Step<String> stepOf(int number, Action work) {
    return Step.of(Workloads.stepName(number), String.class, () -> effect(number, chain, work));
  }

  private String effect(int number, Chain before, Action work) throws Exception {
    StepAttempt attempt = ctx.currentStep();
    note(Fact.BEGAN, number, attempt.attempt(), before.toString(), attempt.idempotencyKey());
    // Like a call to another service, this takes time and does not fail when interrupted.
    LockSupport.parkNanos(ofMillis(STEP_MILLIS).toNanos());
    try {
      work.run();
    } catch (Exception e) {
      note(Fact.THREW, number, attempt.attempt(), "", "");
      throw e;
    }
    String result = ledger.process() + "." + EXECUTIONS.incrementAndGet();
    note(Fact.RETURNED, number, attempt.attempt(), result, "");
    return result;
  }

  private void note(Fact fact, int step, int attempt, String value, String key) {
    ledger.append(
        new Line(fact, ledger.process(), ctx.runId(), job.name(), step, attempt, value, key));
  }
}
