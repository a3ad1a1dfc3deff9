package dev.chisel.internal.lifecycle;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.FatalException;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.RunEvent.Compensations;
import dev.chisel.internal.lifecycle.RunEvent.Done;
import dev.chisel.internal.lifecycle.RunEvent.Told;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LifecycleTest {
  private static final StoredFailure FAILURE = StoredFailure.of(FatalException.class, "failure");
  private static final Verdict FAILED = Verdict.failed(FAILURE);

  private static final Map<String, Exit> EXITS =
      Map.of(
          "returned", new Exit.Returned(new byte[0]),
          "threw", new Exit.Threw(FAILURE, 1),
          "failed", new Exit.Failed(FAILED),
          "unreadable", new Exit.Unreadable(StoredFailure.of(FatalException.class, "unreadable")),
          "waits", Exit.Waiting.until(1),
          "storeAway", new Exit.StoreAway("away"),
          "stopped", Exit.STOPPED,
          "abandoned", Exit.ABANDONED);

  private static final Map<String, RunEvent> EVENTS = events();

  /**
   * An exit's name stands for the handler's end. It may be followed by "/replaying" and by how it
   * stands to the compensations. With "left:" in front, it is the end of any other phase.
   */
  private static Map<String, RunEvent> events() {
    Map<String, RunEvent> events = new TreeMap<>();
    Stream.<Enum<?>[]>of(Told.values(), Done.values())
        .flatMap(Stream::of)
        .forEach(event -> events.put(event.name(), (RunEvent) event));
    events.put(
        "TIMED_OUT", new RunEvent.TimedOut(StoredFailure.of(TimeoutException.class, "timeout")));
    events.put("loaded", new RunEvent.Loaded(null));
    events.put("loadedFailed", new RunEvent.Loaded(FAILED));
    events.put("beyondUndoing", new RunEvent.BeyondUndoing(FAILED));
    EXITS.forEach(
        (name, exit) -> {
          events.put("left:" + name, new RunEvent.Left(exit));
          for (Compensations compensations : Compensations.values()) {
            String suffix = compensations == Compensations.REACHED ? "" : "/" + compensations;
            events.put(name + suffix, new RunEvent.HandlerEnded(exit, false, compensations));
            events.put(
                name + "/replaying" + suffix, new RunEvent.HandlerEnded(exit, true, compensations));
          }
        });
    return events;
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      # events, from the claim on                                          | phase         | action                 | verdict
      loaded                                                               | INVOKING      | INVOKE_HANDLER         | none
      left:waits                                                           | RELEASING     | Suspend                | none
      left:storeAway                                                       | RELEASING     | WaitForStore           | none
      left:unreadable                                                      | RELEASING     | End unreadable         | none
      CANCEL_REQUESTED left:unreadable                                     | RELEASING     | FailBeforeUndoing      | cancelled
      beyondUndoing                                                        | STOPPING_WORK | STOP_WORK              | failure
      # going forward
      loaded returned                                                      | RELEASING     | Complete               | none
      loaded returned RELEASED                                             | RELEASED      | LET_GO                 | none
      loaded waits                                                         | RELEASING     | Suspend                | none
      loaded threw                                                         | RELEASING     | RetryHandler           | none
      loaded storeAway                                                     | RELEASING     | WaitForStore           | none
      loaded abandoned                                                     | INVOKING      | INVOKE_HANDLER         | none
      # which verdict stands
      loaded failed                                                        | STOPPING_WORK | STOP_WORK              | failure
      loaded TIMED_OUT returned                                            | STOPPING_WORK | STOP_WORK              | timeout
      loaded TIMED_OUT failed                                              | STOPPING_WORK | STOP_WORK              | timeout
      TIMED_OUT loadedFailed                                               | INVOKING      | INVOKE_HANDLER         | failure
      loadedFailed TIMED_OUT stopped                                       | STOPPING_WORK | STOP_WORK              | failure
      CANCEL_REQUESTED loadedFailed                                        | INVOKING      | INVOKE_HANDLER         | cancelled
      loaded failed CANCEL_REQUESTED WORK_STOPPED COMPENSATED              | RELEASING     | End cancelled          | cancelled
      loaded returned CANCELLED_INSTEAD                                    | INVOKING      | INVOKE_HANDLER         | cancelled
      loaded CANCEL_REQUESTED waits                                        | STOPPING_WORK | STOP_WORK              | cancelled
      loaded CANCEL_REQUESTED threw                                        | STOPPING_WORK | STOP_WORK              | cancelled
      # finding the compensations
      loaded failed/WORTH_SEARCHING                                        | INVOKING      | INVOKE_HANDLER         | failure
      loadedFailed threw/replaying/OUT_OF_REACH                            | RELEASING     | RetryHandler           | failure
      loadedFailed waits/SEARCH_WAITS                                      | RELEASING     | Suspend                | failure
      loadedFailed stopped/OUT_OF_REACH                                    | OFFERING      | OFFER_TO_OTHER_WORKERS | failure
      loadedFailed stopped/OUT_OF_REACH NO_OTHER_WORKER                    | STOPPING_WORK | STOP_WORK              | failure
      loadedFailed ENGINE_CLOSING stopped/WORTH_SEARCHING                  | RELEASING     | HAND_BACK              | failure
      # code that does not fit
      loaded unreadable                                                    | OFFERING      | OFFER_TO_OTHER_WORKERS | none
      loaded unreadable left:waits                                         | RELEASING     | Suspend                | none
      loaded unreadable NO_OTHER_WORKER                                    | RELEASING     | End unreadable         | none
      CANCEL_REQUESTED loaded unreadable NO_OTHER_WORKER                   | RELEASING     | FailBeforeUndoing      | cancelled
      loaded failed/replaying NO_OTHER_WORKER                              | STOPPING_WORK | STOP_WORK              | failure
      loaded failed/replaying/OUT_OF_REACH NO_OTHER_WORKER                 | RELEASING     | End failure            | none
      loaded failed/replaying/WORTH_SEARCHING NO_OTHER_WORKER              | RELEASING     | End failure            | none
      loaded failed/replaying/WORTH_SEARCHING CANCEL_REQUESTED NO_OTHER_WORKER | INVOKING  | INVOKE_HANDLER         | cancelled
      # undoing
      loaded failed left:waits                                             | RELEASING     | Suspend                | failure
      loaded failed WORK_STOPPED                                           | COMPENSATING  | COMPENSATE             | failure
      loaded failed WORK_STOPPED left:waits                                | RELEASING     | Suspend                | failure
      loaded failed WORK_STOPPED left:abandoned                            | STOPPING_WORK | STOP_WORK              | failure
      loaded failed WORK_STOPPED COMPENSATED                               | RELEASING     | End failure            | failure
      # letting go
      loaded ENGINE_CLOSING stopped                                        | RELEASING     | HAND_BACK              | none
      loaded ENGINE_CLOSING returned                                       | RELEASING     | Complete               | none
      loaded GRACE_OVER returned                                           | RELEASING     | HAND_BACK              | none
      loaded failed WORK_STOPPED GRACE_OVER left:abandoned                 | RELEASING     | HAND_BACK              | failure
      loaded LEASE_LOST ENGINE_CLOSING returned                            | RELEASED      | LET_GO                 | none
      loaded LEASE_LOST stopped RELEASED                                   | RELEASED      | NOTHING                | none
      """)
  void eventsLeadTo(String events, RunState.Phase phase, String action, String verdict) {
    Lifecycle.Transition last = new Lifecycle.Transition(RunState.CLAIMED, NextAction.Do.NOTHING);
    for (String event : events.split(" ", -1)) {
      last = Lifecycle.next(last.state(), requireNonNull(EVENTS.get(event), event));
    }

    assertThat(
            List.of(
                last.state().phase(), describe(last.action()), describe(last.state().verdict())))
        .containsExactly(phase, action, verdict);
  }

  private static String describe(NextAction action) {
    return action instanceof NextAction.End end
        ? "End " + describe(end.verdict())
        : action instanceof Enum<?> plain ? plain.name() : action.getClass().getSimpleName();
  }

  private static String describe(Verdict verdict) {
    return verdict == null
        ? "none"
        : verdict.isCancellation() ? "cancelled" : verdict.failure().message();
  }

  @Test
  void anEventThatCannotHappenIsRefused() {
    assertThatThrownBy(() -> Lifecycle.next(RunState.CLAIMED, Done.COMPENSATED))
        .hasMessage("COMPENSATED cannot happen while LOADING");
  }

  @Test
  void fromEveryStateThatCanBeReachedEveryEventKeepsTheRules() {
    Set<RunState> seen = new HashSet<>(Set.of(RunState.CLAIMED));
    Deque<RunState> open = new ArrayDeque<>(seen);
    while (!open.isEmpty()) {
      RunState state = open.remove();
      for (RunEvent event : EVENTS.values()) {
        possible(state, event)
            .ifPresent(
                next -> {
                  assertRules(state, next);
                  if (seen.add(next.state())) {
                    open.add(next.state());
                  }
                });
      }
    }

    assertThat(seen).map(RunState::phase).contains(RunState.Phase.values());
  }

  private static Optional<Lifecycle.Transition> possible(RunState state, RunEvent event) {
    try {
      return Optional.of(Lifecycle.next(state, event));
    } catch (IllegalStateException cannotHappen) {
      return Optional.empty();
    }
  }

  private static void assertRules(RunState before, Lifecycle.Transition next) {
    NextAction action = next.action();
    if (before.verdict() != null) {
      assertThat(next.state().verdict()).isIn(before.verdict(), Verdict.CANCELLED);
      assertThat(action).isNotInstanceOf(NextAction.Complete.class);
    }
    if (before.isLost()) {
      assertThat(action).isIn(NextAction.Do.NOTHING, NextAction.Do.LET_GO);
    }
    if (action == NextAction.Do.COMPENSATE) {
      assertThat(before.phase()).isEqualTo(RunState.Phase.STOPPING_WORK);
      assertThat(before.verdict()).isNotNull();
    }
    assertThat(next.state().stop()).isGreaterThanOrEqualTo(before.stop());
  }
}
