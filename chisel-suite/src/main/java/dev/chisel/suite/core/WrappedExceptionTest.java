package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchRuntimeException;

import dev.chisel.Action;
import dev.chisel.Engine;
import dev.chisel.Failure;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RetryAfterException;
import dev.chisel.Run;
import dev.chisel.RunStatus;
import dev.chisel.Step;
import dev.chisel.StepFailedException;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The engine sees through what futures put around an exception, and a replay throws the same. */
class WrappedExceptionTest extends CoreTest {
  private static final WorkflowDefinition<String> JOB =
      defineWorkflow("job", String.class).retry(Retry.fixed(2, Duration.ZERO));

  private Action throwing(Exception cause, String how) {
    return () -> {
      effects.add("attempt");
      CompletableFuture<Object> failed = CompletableFuture.failedFuture(cause);
      switch (how) {
        case "join" -> failed.join();
        case "get" -> failed.get();
        default ->
            throw new CompletionException(
                new ExecutionException(new InvocationTargetException(cause)));
      }
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"join", "get", "nested"})
  void aWrappedFatalExceptionEndsItsStepAtOnceAndIsWhatTheFailureShows(String how) {
    Failure failure =
        failureOf(
            JOB.handler(
                (ctx, input) ->
                    ctx.step("charge", throwing(new FatalException("card stolen"), how))),
            "1");

    assertThat(effects).hasSize(1);
    assertThat(List.of(failure.type(), failure.message()))
        .containsExactly(FatalException.class.getName(), "card stolen");
  }

  @Test
  void aWrappedFatalExceptionEndsTheHandlerAtOnce() {
    failureOf(JOB.handler((ctx, input) -> throwing(new FatalException("no"), "join").run()), "1");

    assertThat(effects).hasSize(1);
  }

  @Test
  void aWrappedRetryAfterSetsTheDelay() {
    Workflow<String, Void> job =
        JOB.handler(
            (ctx, input) ->
                ctx.step("call", throwing(new RetryAfterException(ofDays(1), "slow down"), "get")));
    Engine engine = worker(job);

    Run run = awaitStatus(engine, engine.trigger(job, "1"), RunStatus.WAITING);

    assertThat(run.waitingFor().flatMap(WaitingFor::until).orElseThrow())
        .isAfter(run.createdAt().plus(ofHours(23)));
  }

  @ParameterizedTest
  @CsvSource({"the cause, 3", "the wrapper, 3", "into the wrapper, 3", "all but the cause, 1"})
  void aPredicateMayLookAtTheCauseOrAtItsWrapper(String looksAt, int attempts) {
    Predicate<Throwable> predicate =
        switch (looksAt) {
          case "the cause" -> error -> error instanceof IOException;
          case "the wrapper" -> error -> error instanceof ExecutionException;
          case "into the wrapper" -> error -> error.getCause() instanceof IOException;
          default -> error -> !(error instanceof IOException);
        };

    failureOf(
        JOB.handler(
            (ctx, input) ->
                ctx.step(
                    Step.of("call", throwing(new IOException("reset"), "get"))
                        .retry(Retry.fixed(2, Duration.ZERO).when(predicate)))),
        "1");

    assertThat(effects).hasSize(attempts);
  }

  @Test
  void aReplayThrowsWhatTheFirstExecutionThrew() {
    Workflow<String, Void> picky =
        defineWorkflow("picky", String.class)
            .validate(
                input -> {
                  throw new IllegalArgumentException("never");
                })
            .remote();
    Set<String> seen = ConcurrentHashMap.newKeySet();
    Consumer<Runnable> note =
        call -> {
          Throwable thrown = catchRuntimeException(call::run);
          effects.add("thrown");
          seen.add(
              thrown
                  + ", caused by "
                  + thrown.getCause()
                  + (thrown instanceof StepFailedException step
                      ? step.failure().stackTrace()
                      : ""));
        };
    Workflow<String, Void> job =
        JOB.handler(
            (ctx, input) -> {
              note.accept(() -> ctx.trigger("child", picky, input));
              note.accept(
                  () ->
                      ctx.step(
                          "call",
                          () -> {
                            throw new FatalException(
                                "half a pair: " + Character.MIN_SURROGATE + "x".repeat(5000));
                          }));
              ctx.sleep("replay", ofMillis(300));
            });

    run(job, "1");

    assertThat(effects.size()).isGreaterThanOrEqualTo(4);
    assertThat(seen).hasSize(2);
  }
}
