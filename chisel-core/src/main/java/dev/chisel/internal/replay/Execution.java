package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.ChiselException;
import dev.chisel.RunStatus;
import dev.chisel.StoreException;
import dev.chisel.internal.codec.UnreadableException;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.journal.Memo;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.replay.Control.Verdict;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Takes one claimed run as far as it can go: a pass over the handler, a pass over the compensations
 * if it will not complete, and then its {@link Departure}. One thread drives it at a time; when
 * that one is stuck in application code, another carries on.
 */
public final class Execution {
  /** Past the limit, a run gets this many more workers to unwind it, and then ends as it is. */
  private static final int LOSSES_WHILE_UNWINDING = 2;

  private static final long STORE_RETRY_MILLIS = 1000;

  private final ClaimedRun run;
  private final Departure departure;
  private List<Task<?>> compensations = List.of();
  private volatile @Nullable Pass current;

  /** What a worker learns of an execution. Each is called once, in this order. */
  public interface Host {
    /** No more of the run's code is waited for. */
    void onSlotFreed();

    void onDone(Execution execution);
  }

  public Execution(
      Services services,
      Clients clients,
      ResolvedWorkflow workflow,
      Polled.Claim claim,
      Lease lease,
      Host host) {
    run = new ClaimedRun(services, clients, workflow, claim, lease);
    departure = new Departure(run, host, this, () -> drive(() -> conclude(Exit.STOPPED)));
  }

  public void start() {
    drive(this::begin);
  }

  private void drive(Runnable work) {
    run.services.threads().runUserCode(() -> guarded(work), departure::giveUp);
  }

  private void guarded(Runnable work) {
    try {
      work.run();
    } catch (Throwable e) {
      departure.giveUp(e);
    }
  }

  private void begin() {
    Polled.Claim claim = run.claim;
    if (claim.fresh()) {
      run.announce(
          about ->
              new Events.RunStarted(
                  about, Math.max(0, claim.head().startedAt() - claim.queuedAt())));
    }
    if (claim.losses() > 0) {
      run.announce(Events.RunRecovered::new);
    }
    try {
      new Preparation(run).prepare();
    } catch (StoreException e) {
      waitForStore(e);
      return;
    } catch (UnreadableException e) {
      conclude(new Exit.Unreadable(StoredFailure.of(e, null)));
      return;
    }
    Memo memo = run.journal().memo();
    if (memo.ending != null) {
      run.control.decide(new Verdict(memo.ending, memo.failure, memo.culprits));
    }
    if (claim.head().cancelRequested()) {
      run.control.decide(Verdict.CANCELLED);
    }
    run.checkDeadline();
    int pastLimit = claim.losses() - run.services.limits().maxLosses();
    if (pastLimit >= 0) {
      run.control.decide(Verdict.failed(lostWorkers()));
    }
    if (pastLimit < LOSSES_WHILE_UNWINDING) {
      replay();
    } else if (memo.ending != null || claim.head().cancelRequested()) {
      // With no replay this runs none of the run's code, but shows what is left to undo.
      unwind();
    } else {
      departure.end(requireNonNull(run.control.verdict()));
    }
  }

  private StoredFailure lostWorkers() {
    return StoredFailure.of(
        ChiselException.class,
        "The %s lost %s in a row without a checkpoint, and may be what ends them. Look for a step that exits the JVM or exhausts its memory, then retry the run."
            .formatted(run, Words.count(run.claim.losses(), "worker")));
  }

  private void replay() {
    Pass pass =
        new Pass(run, false, exit -> drive(exit == null ? this::replay : () -> conclude(exit)));
    compensations = pass.compensations;
    current = pass;
    Exit exit = pass.execute(new HandlerCall(pass)::call);
    if (exit != null) {
      Drift.report(pass, exit);
      conclude(exit);
    }
  }

  private void conclude(Exit exit) {
    Control control = run.control;
    Unwinding unwinding = new Unwinding(run, compensations);
    if (exit instanceof Exit.Failed failed) {
      control.decide(failed.verdict());
    }
    if (control.isHalted()) {
      handBack(unwinding);
    } else if (exit instanceof Exit.Unreadable unreadable) {
      unwinding.remember();
      if (control.verdict() != null) {
        unwinding.stageVerdict();
      }
      departure.failAsItIs(unreadable.failure());
    } else if (exit instanceof Exit.Threw threw && (control.verdict() == null || threwOnReplay())) {
      retryOrFail(threw, unwinding);
    } else if (control.verdict() != null) {
      unwind();
    } else if (exit instanceof Exit.Returned returned) {
      departure.complete(returned.result());
    } else {
      pause(exit, unwinding);
    }
  }

  /** The handler then stopped short of its compensations, and another attempt may reach them. */
  private boolean threwOnReplay() {
    return requireNonNull(current).trail.isReplaying();
  }

  private void retryOrFail(Exit.Threw threw, Unwinding unwinding) {
    Memo memo = run.journal().memo();
    int attempt = memo.failures + 1;
    StoredFailure failure = StoredFailure.of(threw.error(), null);
    OptionalLong delay = run.workflow.retry().delayAfter(attempt, threw.error());
    if (delay.isEmpty()) {
      run.control.decide(new Verdict(RunStatus.FAILED, failure, threw.culprits()));
      unwind();
      return;
    }
    memo.failures = attempt;
    memo.failure = failure;
    run.recorder.stageMemo();
    if (run.control.verdict() != null) {
      unwinding.storeVerdict();
    }
    Wait backoff = new Wait(Wait.Kind.TIMER, run.timeAfter(delay.getAsLong()), "");
    run.announce(about -> new Events.RunRetrying(about, attempt, failure, delay.getAsLong()));
    pause(new Exit.Waiting(backoff, 0), unwinding);
  }

  private void unwind() {
    Unwinding unwinding = new Unwinding(run, compensations);
    if (unwinding.isNeeded()) {
      Pass pass =
          new Pass(
              run, true, exit -> drive(exit == null ? this::unwind : () -> handBack(unwinding)));
      current = pass;
      Exit exit = pass.execute(() -> unwinding.unwind(pass));
      if (!(exit instanceof Exit.Returned)) {
        if (exit != null) {
          pause(exit, unwinding);
        }
        return;
      }
    }
    departure.end(requireNonNull(run.control.verdict()));
  }

  private void pause(Exit exit, Unwinding unwinding) {
    if (exit instanceof Exit.Waiting waiting) {
      unwinding.remember();
      departure.suspend(waiting.until(), waiting.signalsSeen(), unwinding.isNeededIfCancelled());
    } else if (exit instanceof Exit.StoreAway away) {
      unwinding.remember();
      waitForStore(away.error());
    } else {
      handBack(unwinding);
    }
  }

  /** The replay may not have got far enough to tell whether a cancellation would need unwinding. */
  private void handBack(Unwinding unwinding) {
    unwinding.remember();
    departure.suspend(null, 0, true);
  }

  private void waitForStore(StoreException error) {
    run.recorder.log(
        org.slf4j.event.Level.WARN, null, "Waiting for the store: " + error.getMessage());
    departure.suspend(new Wait(Wait.Kind.TIMER, run.lease.now() + STORE_RETRY_MILLIS, ""), 0, true);
  }

  /** Enforces timeouts and stops. Called often by the watchdog, and never blocks. */
  public void watch(long nanos) {
    if (departure.hasBegun()) {
      return;
    }
    Pass pass = current;
    // Until the first pass the stored verdict is unread, and a timeout must not get ahead of it.
    if (pass != null) {
      run.checkDeadline();
    }
    List<Attempt> lasting = null;
    for (Attempt attempt : run.attempts.values()) {
      if (attempt.watch(nanos)) {
        lasting = lasting == null ? new ArrayList<>() : lasting;
        lasting.add(attempt);
      }
    }
    if (lasting != null) {
      run.recorder.show(lasting);
    }
    if (pass != null) {
      pass.watch(nanos);
    }
    run.recorder.sendNotes();
  }

  /** Takes in the answer to a renewal, which is out of date once the run is being given up. */
  public void onRenewed(Ownership ownership, long askedAtNanos) {
    if (ownership != Ownership.LOST) {
      run.lease.renewed(askedAtNanos);
    }
    if (!departure.hasBegun()) {
      run.hear(ownership);
    }
  }

  public Lease lease() {
    return run.lease;
  }

  public String scope() {
    return run.workflow.scope();
  }

  /** Hands the run back at its next step boundary. */
  public void drain() {
    run.control.drain();
  }

  /** Interrupts the run, and hands it back. */
  public void halt() {
    run.control.halt();
  }
}
