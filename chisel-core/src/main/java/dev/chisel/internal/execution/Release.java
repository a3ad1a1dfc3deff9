package dev.chisel.internal.execution;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.internal.claim.Announcer;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.client.Endings;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.journal.ExecutionRecord;
import dev.chisel.internal.journal.Hold;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.NextAction;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import dev.chisel.internal.text.Words;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Gives a run up, by suspending or ending it, and tells those who wait for its end. */
final class Release {
  private static final byte[] NO_OUTPUT = {};
  private static final long STORE_RETRY_MILLIS = 1000;

  private final Claim claim;
  private final ClaimedRun run;
  private final Journal journal;
  private final WorkCommands work;
  private final WorkCommands.Owner owner;
  private final StoreSession store;
  private final Endings endings;
  private final Runnable freeSlot;

  Release(
      Claim claim,
      StoreSession store,
      WorkCommands.Owner owner,
      Endings endings,
      Runnable freeSlot) {
    this.claim = claim;
    this.run = claim.run();
    this.journal = claim.journal();
    this.store = store;
    this.work = store.work();
    this.freeSlot = freeSlot;
    this.owner = owner;
    this.endings = endings;
  }

  /** Sends the call that an action stands for. The future may complete on the store's thread. */
  CompletableFuture<RunEvent.Done> send(NextAction action) {
    if (action instanceof NextAction.Complete complete) {
      return finish(
          RunStatus.COMPLETED, complete.result(), /* failure= */ null, UnaryOperator.identity());
    }
    if (action instanceof NextAction.End end) {
      return end(end.verdict());
    }
    if (action instanceof NextAction.FailBeforeUndoing fail) {
      return finish(
          RunStatus.FAILED, Documents.write(fail.failure()), fail.failure(), stageState());
    }
    if (action instanceof NextAction.Suspend suspend) {
      return suspend(suspend.waiting());
    }
    if (action instanceof NextAction.RetryHandler retry) {
      return suspend(backoff(retry.threw()));
    }
    if (action instanceof NextAction.WaitForStore away) {
      claim.writer().log(Level.WARN, "Waiting for the store: " + away.problem());
      return suspend(Exit.Waiting.until(claim.store().now() + STORE_RETRY_MILLIS));
    }
    return suspend(/* waiting= */ null);
  }

  private Exit.Waiting backoff(Exit.Threw threw) {
    int attempt = journal.execution().handlerAttempt();
    journal.execution().handlerThrew(threw.failure());
    Exit.Waiting backoff = Exit.Waiting.until(claim.store().timeAfter(threw.delay()));
    claim
        .announcer()
        .announce(about -> new Events.RunRetrying(about, attempt, threw.failure(), threw.delay()));
    return backoff;
  }

  /** With no wait, the run is queued for any worker at once. */
  private CompletableFuture<RunEvent.Done> suspend(Exit.@Nullable Waiting waiting) {
    Hold hold = waiting == null ? null : waiting.hold();
    journal.execution().heldFor(hold);
    if (waiting == null) {
      journal.execution().keepSuspicion();
    } else if (hold != Hold.APART) {
      journal.execution().clearSuspicion();
    }
    UnaryOperator<Write> marks = stageState();
    Wait wait = waiting == null ? null : bounded(waiting.until());
    int signalsSeen = waiting == null ? 0 : waiting.signalsSeen();
    // A run whose replay was cut short may have compensations that are not stored yet.
    boolean needsWorker =
        waiting == null || hold != null || !journal.isWhole() || journal.needsUndoingIfCancelled();
    return leave(
            write ->
                work.suspend(
                    owner,
                    claim.loader().keepCopy(marks.apply(write)),
                    wait,
                    signalsSeen,
                    needsWorker))
        .thenApply(
            ownership -> {
              claim.store().hear(ownership);
              return RunEvent.Done.RELEASED;
            });
  }

  /** The slot is freed as the call is sent, so that the next claim shares its round trip. */
  private CompletableFuture<Ownership> leave(Function<Write, CompletableFuture<Ownership>> call) {
    return claim
        .writer()
        .sendWith(
            write ->
                store.together(
                    Ids.scopeOf(run.id()),
                    () -> {
                      CompletableFuture<Ownership> answer = call.apply(write);
                      freeSlot.run();
                      return answer;
                    }));
  }

  /** Stages what the next worker must know, and returns how to mark the write. */
  private UnaryOperator<Write> stageState() {
    Verdict verdict = claim.machine().state().verdict();
    if (verdict != null || !journal.execution().hasListedEnough()) {
      journal.execution().listCompensations(journal.debts().names());
    }
    // Without the journal a verdict cannot be stored, and the store must then keep the request.
    if (verdict == null || !journal.isWhole()) {
      return endingIfDamaged();
    }
    journal.execution().decided(verdict);
    return Write::asEnding;
  }

  /** A damaged journal cannot be replayed, so no cancellation may hold up its run's end. */
  private UnaryOperator<Write> endingIfDamaged() {
    return journal.damage() == null ? UnaryOperator.identity() : Write::asEnding;
  }

  /** A run that is going forward must be woken to time out, whatever it waits for. */
  private Wait bounded(Wait wait) {
    boolean timesOutFirst = journal.execution().verdict() == null && run.deadline() < wait.until();
    return timesOutFirst && journal.execution().hold().filter(Hold.APART::equals).isEmpty()
        ? new Wait(wait.kind(), run.deadline(), wait.label())
        : wait;
  }

  private CompletableFuture<RunEvent.Done> end(Verdict verdict) {
    ExecutionRecord record = journal.execution();
    record.listCompensations(journal.debts().names());
    record.ended(
        verdict,
        journal.calls().values().stream()
            .anyMatch(call -> call.kind == StepRecord.Kind.COMPENSATION));
    record.clearSuspicion();
    record.stopOffering();
    StoredFailure failure = verdict.failure();
    return finish(
        verdict.status(),
        failure == null ? NO_OUTPUT : Documents.write(failure),
        failure,
        endingIfDamaged());
  }

  private CompletableFuture<RunEvent.Done> finish(
      RunStatus status,
      byte[] output,
      @Nullable StoredFailure failure,
      UnaryOperator<Write> marks) {
    List<String> owed = status == RunStatus.COMPLETED ? List.of() : journal.debts().owed();
    return leave(
            write ->
                owed.isEmpty()
                    ? work.finish(owner, marks.apply(write), status, output)
                    : work.finishOwing(owner, marks.apply(write), status, output))
        .thenApply(
            ownership -> {
              if (ownership == Ownership.CANCEL_REQUESTED) {
                return RunEvent.Done.CANCELLED_INSTEAD;
              }
              claim.store().hear(ownership);
              if (ownership == Ownership.OWNED) {
                announce(status, failure, owed);
                endings.onEnded(
                    run.id(),
                    run.head().sequence(),
                    new Ending(status, Ending.Cause.WORKER, output));
              }
              return RunEvent.Done.RELEASED;
            });
  }

  private void announce(RunStatus status, @Nullable StoredFailure failure, List<String> owed) {
    Announcer announcer = claim.announcer();
    long took = Math.max(0, claim.store().now() - run.head().startedAt());
    if (failure != null) {
      announcer.log(log -> log.warn("The {} failed: {}", run, Words.oneLine(failure.toString())));
      announcer.announce(about -> new Events.RunFailed(about, took, failure));
    } else if (status == RunStatus.COMPLETED) {
      announcer.announce(about -> new Events.RunCompleted(about, took));
    } else {
      announcer.announce(Events.RunCancelled::new);
    }
    if (!owed.isEmpty()) {
      announcer.log(
          log ->
              log.error(
                  "The {} has ended owing {}, first {}. Fix the cause and retry the run, or write off what it owes.",
                  run,
                  Words.count(owed.size(), "compensation"),
                  Words.quote(owed.get(0))));
    }
  }
}
