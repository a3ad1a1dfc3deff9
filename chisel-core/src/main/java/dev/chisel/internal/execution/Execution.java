package dev.chisel.internal.execution;

import dev.chisel.StoreException;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.Lease;
import dev.chisel.internal.claim.OtherWorkers;
import dev.chisel.internal.claim.StateMachine;
import dev.chisel.internal.claim.Suspension;
import dev.chisel.internal.codec.UnreadableException;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.NextAction;
import dev.chisel.internal.lifecycle.NextAction.Do;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.replay.CompensationRunner;
import dev.chisel.internal.replay.Environment;
import dev.chisel.internal.replay.HandlerInvocation;
import dev.chisel.internal.replay.Watched;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Ownership;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Drives one claimed run: it does what {@link dev.chisel.internal.lifecycle.Lifecycle} calls for,
 * and tells it what came of that. One thread drives at a time; when that one is stuck in
 * application code, another carries on.
 */
public final class Execution {
  private final Claim claim;
  private final StateMachine machine;
  private final Lease lease;
  private final Phases phases;
  private final Environment environment;
  private final Suspects suspects;
  private final Host host;
  private final Runnable freeSlot;
  private @Nullable HandlerInvocation lastInvocation;
  private volatile @Nullable Watched watched;

  /** The worker, as an execution sees it. */
  public interface Host {
    /**
     * Leaves the workflow's runs to other workers for a moment, unless that moment has passed in
     * this round. Returns whether it is doing so now.
     */
    boolean standAside(long round);

    /** Called once, when no more of the run's code is waited for. */
    void onSlotFreed();

    /** Called once, last. */
    void onDone(Execution execution);
  }

  /** What does the work of each phase, the handler's aside. */
  record Phases(
      Preparation preparation,
      OtherWorkers otherWorkers,
      Supplier<Undoing> undoing,
      Release release) {}

  Execution(
      Claim claim,
      Lease lease,
      Phases phases,
      Environment environment,
      Suspects suspects,
      Host host,
      Runnable freeSlot) {
    this.freeSlot = freeSlot;
    this.claim = claim;
    this.machine = claim.machine();
    this.lease = lease;
    this.phases = phases;
    this.environment = environment;
    this.suspects = suspects;
    this.host = host;
  }

  public void start() {
    driveOnNewThread(phases.preparation()::prepare);
  }

  private void driveOnNewThread(Supplier<@Nullable RunEvent> first) {
    environment.threads().runUserCode(() -> drive(first), this::giveUp);
  }

  /** Goes on until an action leaves the next event to another thread. */
  private void drive(Supplier<@Nullable RunEvent> first) {
    try {
      for (RunEvent event = outcomeOf(first); event != null; ) {
        NextAction action = machine.apply(event);
        event = outcomeOf(() -> perform(action));
      }
    } catch (Throwable e) {
      giveUp(e);
    }
  }

  private static @Nullable RunEvent outcomeOf(Supplier<@Nullable RunEvent> work) {
    try {
      return work.get();
    } catch (Suspension lost) {
      return new RunEvent.Left(Exit.STOPPED);
    } catch (StoreException e) {
      return new RunEvent.Left(new Exit.StoreAway(String.valueOf(e.getMessage())));
    } catch (UnreadableException e) {
      return new RunEvent.Left(new Exit.Unreadable(StoredFailure.of(e)));
    }
  }

  private @Nullable RunEvent perform(NextAction action) {
    if (!(action instanceof Do plain)) {
      return release(action);
    }
    return switch (plain) {
      case INVOKE_HANDLER -> invokeHandler();
      case OFFER_TO_OTHER_WORKERS ->
          phases
              .otherWorkers()
              .offer(lease.now())
              .<RunEvent>map(RunEvent.Left::new)
              .orElse(RunEvent.Done.NO_OTHER_WORKER);
      case STOP_WORK -> phases.undoing().get().stopWork();
      case COMPENSATE -> compensate();
      case HAND_BACK -> release(action);
      case LET_GO -> letGo();
      case NOTHING -> null;
    };
  }

  private @Nullable RunEvent invokeHandler() {
    machine.checkDeadline();
    HandlerInvocation invocation =
        new HandlerInvocation(
            claim, environment, phases.otherWorkers(), this::takeOver, lastInvocation);
    lastInvocation = invocation;
    watched = invocation;
    return invocation.invoke();
  }

  private @Nullable RunEvent compensate() {
    Undoing undoing = phases.undoing().get();
    RunEvent event = RunEvent.Done.COMPENSATED;
    if (lastInvocation != null && !claim.journal().debts().isEmpty()) {
      CompensationRunner runner = lastInvocation.compensations();
      watched = runner;
      event = runner.run(undoing::takeOn);
    }
    if (event == RunEvent.Done.COMPENSATED) {
      undoing.showUnreached();
    }
    return event;
  }

  private void takeOver(Supplier<RunEvent> lastActs) {
    claim
        .announcer()
        .log(
            log ->
                log.warn(
                    "Code in {} ignores an interrupt, so the run goes on without its thread",
                    claim.run()));
    driveOnNewThread(lastActs);
  }

  /** The thread does not wait for the store's answer. */
  private @Nullable RunEvent release(NextAction action) {
    CompletableFuture<RunEvent.Done> answer = phases.release().send(action);
    Futures.then(
        answer,
        done -> {
          if (done == RunEvent.Done.RELEASED) {
            drive(() -> done);
          } else {
            driveOnNewThread(() -> done);
          }
        },
        this::giveUp);
    return null;
  }

  /** Any thread may drive a run that is lost, since all that is left is to let it go. */
  private void giveUp(Throwable error) {
    claim.store().giveUp(error);
    perform(machine.apply(RunEvent.Done.RELEASED));
  }

  private @Nullable RunEvent letGo() {
    Watched last = watched;
    if (last != null) {
      last.letGo();
    }
    suspects.release(claim.run());
    freeSlot.run();
    host.onDone(this);
    return null;
  }

  /** Enforces timeouts and stops. Called often by the watchdog, and never blocks. */
  public void watch(long nanos) {
    if (machine.state().isBeingReleased()) {
      return;
    }
    Watched current = watched;
    if (current != null) {
      machine.checkDeadline();
      current.watch(nanos);
    }
    claim.writer().sendNotes();
  }

  /** Takes in the answer to a renewal, which is out of date once the run is being released. */
  public void onRenewed(Ownership ownership, long askedAtNanos) {
    if (ownership != Ownership.LOST) {
      lease.renewed(askedAtNanos);
    }
    if (!machine.state().isBeingReleased()) {
      claim.store().hear(ownership);
    }
  }

  public Lease lease() {
    return lease;
  }

  public String scope() {
    return Ids.scopeOf(claim.run().id());
  }

  /** Hands the run back at its next step boundary. */
  public void drain() {
    machine.interrupt(RunEvent.Told.ENGINE_CLOSING);
  }

  /** Interrupts the run, and hands it back. */
  public void halt() {
    machine.interrupt(RunEvent.Told.GRACE_OVER);
  }
}
