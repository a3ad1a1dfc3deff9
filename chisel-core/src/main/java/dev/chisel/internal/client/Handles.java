package dev.chisel.internal.client;

import static java.util.Objects.requireNonNull;

import dev.chisel.ChiselException;
import dev.chisel.Failure;
import dev.chisel.Run;
import dev.chisel.RunCancelledException;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunNotFoundException;
import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.WaitingFor;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes {@link RunHandle}s. */
public final class Handles {
  private static final long EXPLAIN_WITHIN_MILLIS = 250;

  private final Services services;
  private final Endings endings;
  private final Function<String, Optional<Run>> reader;

  /** Takes what reads a run, so that a timeout's message can say why it is not moving. */
  public Handles(Services services, Endings endings, Function<String, Optional<Run>> reader) {
    this.services = services;
    this.endings = endings;
    this.reader = reader;
  }

  /**
   * Returns the handle of a trigger whose run id the engine chose, so that no other run ever has
   * it.
   */
  public <O> RunHandle<O> of(String workflowId, Type output, Triggered triggered) {
    boolean idIsUnique = triggered.result() != Triggered.Result.DUPLICATE;
    return of(workflowId, output, triggered, idIsUnique);
  }

  /** Returns the handle of a trigger that named its run, whose id may be used again later. */
  public <O> RunHandle<O> ofNamed(String workflowId, Type output, Triggered triggered) {
    return of(workflowId, output, triggered, /* idIsUnique= */ false);
  }

  private <O> RunHandle<O> of(
      String workflowId, Type output, Triggered triggered, boolean idIsUnique) {
    Endings.Awaited run = new Endings.Awaited(triggered.runId(), triggered.sequence(), idIsUnique);
    return new Handle<>(workflowId, output, run, triggered.result() != Triggered.Result.CREATED);
  }

  public <O> RunHandle<O> of(String workflowId, Type output, String runId) {
    return new Handle<>(workflowId, output, Endings.Awaited.byId(runId), /* duplicate= */ false);
  }

  /** Returns a future for the application, whose callbacks run off the store's threads. */
  public <T, R> CompletableFuture<R> expose(CompletableFuture<T> source, Function<T, R> convert) {
    CompletableFuture<R> exposed = new CompletableFuture<>();
    // No callback is attached yet, so what is already known needs no other thread.
    Executor completer = source.isDone() ? Runnable::run : services.threads()::runCallback;
    Futures.then(
        source,
        value ->
            completer.execute(
                () -> {
                  try {
                    exposed.complete(convert.apply(value));
                  } catch (Throwable e) {
                    exposed.completeExceptionally(e);
                  }
                }),
        error -> completer.execute(() -> exposed.completeExceptionally(error)));
    return exposed;
  }

  /** Returns what to throw to one who waited for a run that did not complete. */
  public static ChiselException unsuccessful(
      String subject, String runId, RunStatus status, @Nullable StoredFailure failure) {
    if (status == RunStatus.FAILED && failure != null) {
      String where = failure.step().map(step -> " in step " + Words.quote(step)).orElse("");
      return new RunFailedException(subject + " failed" + where + ": " + failure, runId, failure);
    }
    String why = failure == null ? "" : ": " + failure.message();
    return new RunCancelledException(subject + " was cancelled" + why, runId);
  }

  /** A caller who gives up during a backoff would otherwise never see what is being retried. */
  private static Optional<String> whyNotEnded(Run run) {
    Optional<Failure> failure =
        run.steps().stream()
            .filter(step -> step.status() == StepRecord.Status.WAITING)
            .flatMap(step -> step.failure().stream())
            .findFirst()
            .or(run::failure);
    return run.waitingFor()
        .map(
            wait ->
                wait.kind() == WaitingFor.Kind.RETRY && failure.isPresent()
                    ? wait.description() + " It threw " + failure.get()
                    : wait.description());
  }

  public static RunNotFoundException notFound(String runId) {
    String why =
        Ids.isRunId(runId)
            ? "Retention may have removed it."
            : "That is not a run id. For an id given to Trigger.id, workflow.runId(id) returns the run's.";
    return new RunNotFoundException("There is no run " + Words.quote(runId) + ". " + why);
  }

  private final class Handle<O> implements RunHandle<O> {
    private final String workflowId;
    private final Type output;
    private final String id;
    private final Endings.Awaited run;
    private final boolean duplicate;

    Handle(String workflowId, Type output, Endings.Awaited run, boolean duplicate) {
      this.run = run;
      this.workflowId = workflowId;
      this.output = output;
      this.id = run.id();
      this.duplicate = duplicate;
    }

    @Override
    public String id() {
      return id;
    }

    @Override
    public boolean isDuplicate() {
      return duplicate;
    }

    @Override
    public O result(Duration timeout) throws InterruptedException, TimeoutException {
      long millis = Checks.nonNegativeMillis("timeout", timeout);
      CompletableFuture<Ending> ending = endings.of(run);
      try {
        return resultOf(ending.get(millis, TimeUnit.MILLISECONDS));
      } catch (ExecutionException e) {
        throw new ChiselException(String.valueOf(requireNonNull(e.getCause()).getMessage()), e);
      } catch (TimeoutException e) {
        String why = whyWaiting();
        if (ending.isDone()) {
          return resultOf(Futures.join(ending));
        }
        throw new TimeoutException(
            "The %s has not ended after %s. %s"
                .formatted(Words.run(workflowId, id), Words.duration(millis), why));
      } finally {
        ending.cancel(false);
      }
    }

    private String whyWaiting() throws InterruptedException {
      try {
        return CompletableFuture.supplyAsync(() -> reader.apply(id), services.threads()::runChore)
            .get(EXPLAIN_WITHIN_MILLIS, TimeUnit.MILLISECONDS)
            .flatMap(Handles::whyNotEnded)
            .orElse("It is executing.");
      } catch (ExecutionException e) {
        return String.valueOf(requireNonNull(e.getCause()).getMessage());
      } catch (TimeoutException e) {
        return "The store did not say why in time.";
      }
    }

    @Override
    public CompletableFuture<O> resultAsync() {
      CompletableFuture<Ending> ending = endings.of(run);
      CompletableFuture<O> result = expose(ending, this::resultOf);
      Futures.then(result, value -> {}, error -> ending.cancel(false));
      return result;
    }

    private O resultOf(Ending ending) {
      if (ending.cause() == Ending.Cause.MISSING) {
        throw notFound(id);
      }
      if (ending.status() != RunStatus.COMPLETED) {
        throw unsuccessful(
            "The " + Words.run(workflowId, id), id, ending.status(), StoredFailure.of(ending));
      }
      try {
        return services.values().decode(ending.output(), output);
      } catch (ValueException e) {
        throw new ChiselException(
            e.about("The result of " + Words.run(workflowId, id)), e.getCause());
      }
    }

    @Override
    public String toString() {
      return Words.run(workflowId, id);
    }
  }
}
