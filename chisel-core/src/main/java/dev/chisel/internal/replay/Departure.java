package dev.chisel.internal.replay;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.journal.Memo;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import dev.chisel.internal.text.Words;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives a run up, by suspending or ending it. The thread does not wait for the store's answer: the
 * slot is freed once the call is sent, so the next claim can share its round trip.
 */
final class Departure {
  private static final byte[] NO_OUTPUT = {};

  private final ClaimedRun run;
  private final Execution.Host host;
  private final Execution execution;
  private final Runnable onCancelledInstead;
  private final AtomicBoolean slotFreed = new AtomicBoolean();
  private final AtomicBoolean done = new AtomicBoolean();
  private volatile boolean begun;

  Departure(ClaimedRun run, Execution.Host host, Execution execution, Runnable onCancelledInstead) {
    this.run = run;
    this.host = host;
    this.execution = execution;
    this.onCancelledInstead = onCancelledInstead;
  }

  boolean hasBegun() {
    return begun;
  }

  /** With no wait, the run is queued for another worker at once. */
  void suspend(@Nullable Wait wait, int signalsSeen, boolean needsUnwinding) {
    // A run that is going forward must be woken to time out, whatever it waits for.
    boolean timesOutFirst = wait != null && !run.isUnwinding() && run.deadline() < wait.until();
    Wait bounded =
        wait != null && timesOutFirst ? new Wait(wait.kind(), run.deadline(), wait.label()) : wait;
    WorkCommands work = run.services.store().work();
    send(
        false,
        write -> work.suspend(run.lease.owner(), write, bounded, signalsSeen, needsUnwinding),
        ownership -> leave());
  }

  void complete(byte[] result) {
    finish(RunStatus.COMPLETED, result, null, false);
  }

  /** Ends a run that has been unwound. */
  void end(Control.Verdict verdict) {
    Memo memo = run.journal().memo();
    memo.ending = null;
    memo.failure = null;
    memo.culprits = verdict.culprits();
    memo.compensated =
        run.journal().calls().values().stream()
            .anyMatch(call -> call.kind == StepRecord.Kind.COMPENSATION);
    run.recorder.stageMemo();
    StoredFailure failure = verdict.failure();
    finish(
        verdict.status(), failure == null ? NO_OUTPUT : Documents.write(failure), failure, false);
  }

  /** Fails a run that cannot be replayed, and so cannot be unwound even if it is cancelled. */
  void failAsItIs(StoredFailure failure) {
    finish(RunStatus.FAILED, Documents.write(failure), failure, true);
  }

  private void finish(
      RunStatus status, byte[] output, @Nullable StoredFailure failure, boolean regardless) {
    WorkCommands work = run.services.store().work();
    send(
        regardless,
        write -> work.finish(run.lease.owner(), write, status, output),
        ownership -> {
          if (ownership == Ownership.CANCEL_REQUESTED) {
            begun = false;
            onCancelledInstead.run();
            return;
          }
          if (ownership == Ownership.OWNED) {
            announce(status, failure);
            run.clients
                .endings()
                .onEnded(
                    run.id(),
                    run.claim.head().sequence(),
                    new Ending(status, Ending.Cause.WORKER, output));
          }
          leave();
        });
  }

  private void announce(RunStatus status, @Nullable StoredFailure failure) {
    long took = Math.max(0, run.lease.now() - run.claim.head().startedAt());
    if (failure != null) {
      ClaimedRun.LOG.warn("The {} failed: {}", run, Words.oneLine(failure.toString()));
      run.announce(about -> new Events.RunFailed(about, took, failure));
    } else if (status == RunStatus.COMPLETED) {
      run.announce(about -> new Events.RunCompleted(about, took));
    } else {
      run.announce(Events.RunCancelled::new);
    }
  }

  private void send(
      boolean ending,
      Function<Write, CompletableFuture<Ownership>> call,
      Consumer<Ownership> onAnswer) {
    if (run.control.isLost()) {
      leave();
      return;
    }
    begun = true;
    CompletableFuture<Ownership> answer = run.recorder.sendLast(ending, call);
    freeSlot();
    Futures.then(
        answer,
        ownership -> {
          run.hear(ownership);
          onAnswer.accept(ownership);
        },
        this::giveUp);
  }

  void giveUp(Throwable error) {
    run.giveUp(error);
    leave();
  }

  private void freeSlot() {
    if (slotFreed.compareAndSet(false, true)) {
      host.onSlotFreed();
    }
  }

  private void leave() {
    begun = true;
    if (!run.attempts.isEmpty()) {
      // Branches outlive a pass that lost its run, and no watchdog looks at them from here on.
      run.control.halt();
      run.attempts.values().forEach(Attempt::interrupt);
    }
    freeSlot();
    if (done.compareAndSet(false, true)) {
      host.onDone(execution);
    }
  }
}
