package dev.chisel.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.NextAction.Do;
import dev.chisel.internal.lifecycle.RunEvent.Compensations;
import dev.chisel.internal.lifecycle.RunEvent.Done;
import dev.chisel.internal.lifecycle.RunEvent.HandlerEnded;
import dev.chisel.internal.lifecycle.RunEvent.Told;
import dev.chisel.internal.lifecycle.RunState.Phase;
import dev.chisel.internal.lifecycle.RunState.Stop;
import org.jspecify.annotations.Nullable;

/**
 * Every decision about how a claimed run goes on or ends, as one pure function. The architecture
 * page has the diagram.
 */
public final class Lifecycle {
  private Lifecycle() {}

  /** The state after an event, and what to do in it. */
  public record Transition(RunState state, NextAction action) {}

  /**
   * Returns what follows from an event.
   *
   * @throws IllegalStateException if the event cannot happen in the state's phase
   */
  public static Transition next(RunState state, RunEvent event) {
    if (event instanceof RunEvent.Interruption interruption) {
      return new Transition(interrupted(state, interruption), Do.NOTHING);
    }
    if (state.phase() == Phase.RELEASED) {
      return new Transition(state, Do.NOTHING);
    }
    if (state.isLost()) {
      return to(state, Phase.RELEASED, Do.LET_GO);
    }
    Transition transition =
        switch (state.phase()) {
          case LOADING -> afterLoading(state, event);
          case INVOKING -> event instanceof HandlerEnded ended ? afterHandler(state, ended) : null;
          case OFFERING ->
              event == Done.NO_OTHER_WORKER ? afterOffering(state) : left(state, event);
          case STOPPING_WORK ->
              event == Done.WORK_STOPPED
                  ? to(state, Phase.COMPENSATING, Do.COMPENSATE)
                  : left(state, event);
          case COMPENSATING -> event == Done.COMPENSATED ? end(state) : left(state, event);
          case RELEASING, RELEASED -> afterRelease(state, event);
        };
    if (transition == null) {
      throw new IllegalStateException(event + " cannot happen while " + state.phase());
    }
    return transition;
  }

  private static RunState interrupted(RunState state, RunEvent.Interruption interruption) {
    if (interruption instanceof RunEvent.TimedOut timedOut) {
      // While loading, a stored verdict is still unread, and a timeout must not get ahead of it.
      return state.phase() == Phase.INVOKING
          ? state.decided(Verdict.failed(timedOut.failure()))
          : state;
    }
    return switch ((Told) interruption) {
      case CANCEL_REQUESTED -> state.decided(Verdict.CANCELLED);
      case ENGINE_CLOSING -> state.stopped(Stop.DRAINING);
      case GRACE_OVER -> state.stopped(Stop.HALTED);
      case LEASE_LOST -> state.stopped(Stop.LOST);
    };
  }

  private static @Nullable Transition afterLoading(RunState state, RunEvent event) {
    if (event instanceof RunEvent.Loaded loaded) {
      return to(state.decided(loaded.verdict()), Phase.INVOKING, Do.INVOKE_HANDLER);
    }
    if (event instanceof RunEvent.BeyondUndoing beyond) {
      return stopWork(state.decided(beyond.verdict()));
    }
    if (event instanceof RunEvent.Left left && left.exit() instanceof Exit.Unreadable unreadable) {
      return failWithoutUndoing(state, Verdict.failed(unreadable.failure()));
    }
    return left(state, event);
  }

  private static Transition afterHandler(RunState before, HandlerEnded ended) {
    Exit exit = ended.exit();
    // A failure in the middle of a replay says more about the code than about the run.
    boolean unfit =
        exit instanceof Exit.Unreadable || (exit instanceof Exit.Failed && ended.replaying());
    RunState state =
        exit instanceof Exit.Failed failed && !unfit ? before.decided(failed.verdict()) : before;
    if (state.isHalted()) {
      return release(state, Do.HAND_BACK);
    }
    if (exit instanceof Exit.StoreAway away) {
      return release(state, new NextAction.WaitForStore(away.problem()));
    }
    if (exit instanceof Exit.Abandoned) {
      return to(state, Phase.INVOKING, Do.INVOKE_HANDLER);
    }
    // With a verdict, a retry serves only to reach compensations that this attempt stopped short
    // of.
    if (exit instanceof Exit.Threw threw && (state.verdict() == null || ended.replaying())) {
      return release(state, new NextAction.RetryHandler(threw));
    }
    if (state.verdict() != null && !(exit instanceof Exit.Unreadable)) {
      return findCompensations(state, ended);
    }
    if (unfit) {
      return new Transition(state.offering(ended), Do.OFFER_TO_OTHER_WORKERS);
    }
    if (exit instanceof Exit.Returned returned) {
      return release(state, new NextAction.Complete(returned.result()));
    }
    return release(
        state,
        exit instanceof Exit.Waiting waiting ? new NextAction.Suspend(waiting) : Do.HAND_BACK);
  }

  private static Transition findCompensations(RunState state, HandlerEnded ended) {
    if (ended.compensations() == Compensations.REACHED) {
      return stopWork(state);
    }
    if (state.isDraining()) {
      return release(state, Do.HAND_BACK);
    }
    if (ended.compensations() == Compensations.WORTH_SEARCHING) {
      return to(state, Phase.INVOKING, Do.INVOKE_HANDLER);
    }
    if (ended.compensations() == Compensations.SEARCH_WAITS
        && ended.exit() instanceof Exit.Waiting waiting) {
      return release(state, new NextAction.Suspend(waiting));
    }
    return new Transition(state.offering(ended), Do.OFFER_TO_OTHER_WORKERS);
  }

  /** No worker's code does better than this one's. */
  private static Transition afterOffering(RunState state) {
    HandlerEnded unfit = requireNonNull(state.unfit());
    if (unfit.exit() instanceof Exit.Unreadable unreadable) {
      return failWithoutUndoing(state, Verdict.failed(unreadable.failure()));
    }
    if (state.verdict() != null) {
      // A cancellation may have come since the handler failed, and then nothing has been searched.
      return unfit.compensations() == Compensations.WORTH_SEARCHING
          ? to(state, Phase.INVOKING, Do.INVOKE_HANDLER)
          : stopWork(state);
    }
    Verdict failed = ((Exit.Failed) unfit.exit()).verdict();
    // Undoing only a part would leave a run that can be neither finished nor undone in order.
    return unfit.compensations() == Compensations.REACHED
        ? stopWork(state.decided(failed))
        : failWithoutUndoing(state, failed);
  }

  private static Transition failWithoutUndoing(RunState state, Verdict failed) {
    return release(
        state,
        state.verdict() == null
            ? new NextAction.End(failed)
            : new NextAction.FailBeforeUndoing(requireNonNull(failed.failure())));
  }

  private static @Nullable Transition left(RunState state, RunEvent event) {
    if (!(event instanceof RunEvent.Left left)) {
      return null;
    }
    if (left.exit() instanceof Exit.Waiting waiting) {
      return release(state, new NextAction.Suspend(waiting));
    }
    if (left.exit() instanceof Exit.StoreAway away) {
      return release(state, new NextAction.WaitForStore(away.problem()));
    }
    if (left.exit() instanceof Exit.Unreadable unreadable) {
      return failWithoutUndoing(state, Verdict.failed(unreadable.failure()));
    }
    if (left.exit() instanceof Exit.Abandoned
        && state.phase() == Phase.COMPENSATING
        && !state.isHalted()) {
      return stopWork(state);
    }
    return release(state, Do.HAND_BACK);
  }

  private static @Nullable Transition afterRelease(RunState state, RunEvent event) {
    if (event == Done.CANCELLED_INSTEAD) {
      return to(state.decided(Verdict.CANCELLED), Phase.INVOKING, Do.INVOKE_HANDLER);
    }
    return event == Done.RELEASED ? to(state, Phase.RELEASED, Do.LET_GO) : null;
  }

  private static Transition stopWork(RunState state) {
    return to(state, Phase.STOPPING_WORK, Do.STOP_WORK);
  }

  private static Transition end(RunState state) {
    return release(state, new NextAction.End(requireNonNull(state.verdict())));
  }

  private static Transition release(RunState state, NextAction action) {
    return to(state, Phase.RELEASING, action);
  }

  private static Transition to(RunState state, Phase phase, NextAction action) {
    return new Transition(state.in(phase), action);
  }
}
