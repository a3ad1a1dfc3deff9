package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.Context;
import dev.chisel.FatalException;
import dev.chisel.InvalidInputException;
import dev.chisel.StepFailedException;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.OtherWorkers;
import dev.chisel.internal.claim.Suspension;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.definition.Wrappers;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.runtime.ThreadContext;
import dev.chisel.internal.store.RunContent;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls the handler with its input, on the thread that creates this, and says how it ended. */
public final class HandlerInvocation implements Watched {
  private final Claim claim;
  private final Environment environment;
  private final OtherWorkers otherWorkers;
  private final Successor successor;
  private final WorkflowSpec<?, ?> workflow;
  private final Invocation invocation;
  private final PlainCode plainCode;
  private final StepRunner runner;
  private final DurableCalls calls;
  private final boolean searching;

  /**
   * Prepares to go forward or, if the run has a verdict, to find its compensations.
   *
   * @param previous this claim's last invocation, if it has had one
   */
  public HandlerInvocation(
      Claim claim,
      Environment environment,
      OtherWorkers otherWorkers,
      Successor successor,
      @Nullable HandlerInvocation previous) {
    this.claim = claim;
    this.environment = environment;
    this.otherWorkers = otherWorkers;
    this.successor = successor;
    workflow = claim.run().workflow().spec();
    invocation = new Invocation(claim, environment.harness().longestPause());
    plainCode =
        new PlainCode(
            invocation, claim.machine(), claim.writer(), claim.run().workflow().stepTimeout());
    RunningAttempts attempts = new RunningAttempts(environment.interceptors(), claim.writer());
    runner = new StepRunner(claim, invocation, attempts, environment, this::handOver);
    Verdict verdict = claim.machine().state().verdict();
    searching = verdict != null;

    calls =
        new DurableCalls(
            claim,
            invocation,
            runner,
            environment,
            otherWorkers,
            verdict == null ? null : searchAfter(previous));
  }

  private static Compensations.Search searchAfter(@Nullable HandlerInvocation previous) {
    return previous == null
        ? Compensations.Search.FIRST
        : previous.calls.compensations.nextSearch();
  }

  /** Returns null if another thread has taken the run over. */
  public @Nullable RunEvent invoke() {
    Exit exit = invocation.execute(this::call);
    if (exit == null) {
      return null;
    }
    environment.drift().report(claim, calls.matcher, exit);
    return ended(exit);
  }

  private RunEvent ended(Exit left) {
    Exit exit = calls.probe.conclude(left);
    // Whatever a handler does wrong after it was given null says nothing about the run.
    boolean misled =
        calls.compensations.gaveNull()
            && (exit instanceof Exit.Threw || exit instanceof Exit.Unreadable);
    // The failure of an added call is the run's own, though the calls behind it were not replayed.
    boolean replaying = invocation.isReplaying() && !calls.compensations.failedInAddedCall(exit);
    return new RunEvent.HandlerEnded(
        misled ? Exit.STOPPED : exit, replaying, calls.compensations.conclude(exit));
  }

  private Exit call() {
    ClaimedRun run = claim.run();
    Object input = input();
    calls.compensations.onStored(input);
    boolean unchecked = run.header().unchecked() && claim.journal().calls().isEmpty();
    environment.harness().onPass(run.id(), invocation.attempt());
    Context context =
        new RunContext(run, invocation, plainCode, runner.attempts, calls, claim.writer());
    Callable<Object> handler =
        Interceptors.around(
            environment.interceptors(),
            () -> workflow.invoke(context, input),
            (each, next) -> each.aroundHandler(invocation, next));
    Object result;
    try (ThreadContext unused = ThreadContext.save()) {
      result =
          plainCode.run(
              () -> {
                if (unchecked) {
                  validate(input);
                }
                requireUsableResult();
                return handler.call();
              });
    } catch (Throwable error) {
      invocation.requireNotOver();
      return exitFor(error);
    }
    invocation.requireNotOver();
    return searching ? Exit.STOPPED : exitWith(result);
  }

  /** A digest added or removed by a deploy meets runs that were stored in the other form. */
  private @Nullable Object input() {
    RunContent content = claim.run().content();
    Values values = environment.values();
    try {
      if (workflow.isDigest() && content.gathered()) {
        return values.decodeEach(content.input(), workflow.inputType());
      }
      Object one = values.decode(content.input(), workflow.inputType());
      return workflow.isDigest() ? Collections.singletonList(one) : one;
    } catch (ValueException e) {
      throw StoredValues.unreadable(e.about("The input of " + claim.run()), e.getCause());
    }
  }

  private void validate(@Nullable Object input) {
    List<?> items =
        workflow.isDigest() ? (List<?>) requireNonNull(input) : Collections.singletonList(input);
    try {
      items.forEach(item -> workflow.admit(item, /* wantKey= */ false));
    } catch (InvalidInputException e) {
      // A deploy may have relaxed the check, and the input be meant for the new code.
      Optional<Exit.Waiting> offer =
          searching
              ? Optional.empty()
              : plainCode.callEngine(() -> otherWorkers.offer(claim.store().now()));
      if (offer.isPresent()) {
        throw invocation.leave(offer.get());
      }
      throw calls.blame.on(List.of(), e);
    }
  }

  /** A run that could never store its result fails before its first effect. */
  private void requireUsableResult() {
    try {
      if (claim.journal().calls().isEmpty()) {
        environment.values().requireUsable(workflow.outputType());
      }
    } catch (ValueException e) {
      throw unusableResult(e);
    }
  }

  private FatalException unusableResult(ValueException e) {
    return new FatalException(e.about("The result of " + claim.run()), e.getCause());
  }

  private Exit exitWith(@Nullable Object result) {
    try {
      byte[] json = environment.values().encode(result, workflow.outputType());
      environment.values().decode(json, workflow.outputType());
      return environment.harness().crashesBeforeResult(claim.run().id(), json)
          ? Exit.STOPPED
          : new Exit.Returned(json);
    } catch (ValueException e) {
      return exitFor(unusableResult(e));
    }
  }

  private Exit exitFor(Throwable error) {
    Throwable cause = Wrappers.unwrap(error);
    if (calls.blame.isReport(cause)) {
      StoredFailure failure =
          cause instanceof StepFailedException step
              ? (StoredFailure) step.failure()
              : StoredFailure.of(error);
      return new Exit.Failed(calls.blame.verdict(error, failure));
    }
    StoredFailure failure = StoredFailure.of(error);
    OptionalLong delay = claim.run().workflow().retry().delayAfter(invocation.attempt(), error);
    return delay.isPresent()
        ? new Exit.Threw(failure, delay.getAsLong())
        : new Exit.Failed(calls.blame.verdict(error, failure));
  }

  /** Returns what runs the compensations that this invocation registered. */
  public CompensationRunner compensations() {
    return new CompensationRunner(
        claim, environment, successor, runner.attempts, calls.compensations.registered());
  }

  @Override
  public void watch(long nanos) {
    runner.attempts.watch(nanos);
    if (plainCode.isStuck(nanos)) {
      Exit exit = invocation.abandon();
      handOver(() -> exit);
    }
  }

  @Override
  public void letGo() {
    runner.attempts.letGo();
  }

  private void handOver(Supplier<Exit> lastActs) {
    successor.takeOver(
        () -> {
          try {
            return ended(lastActs.get());
          } catch (Suspension lost) {
            return ended(Exit.STOPPED);
          }
        });
  }
}
