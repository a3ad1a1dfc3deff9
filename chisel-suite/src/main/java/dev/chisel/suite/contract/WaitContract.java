package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.internal.store.Ownership.OWNED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Suspending. */
interface WaitContract {
  @ParameterizedTest
  @EnumSource(names = {"TIMER", "SIGNAL", "CHILDREN"})
  default void aWaitOfAnyKindEndsAtItsTime(Kind kind, Driver store) {
    store.start(run("a"));
    done(store.session.work().expect(store.owner("a"), List.of("o:call.0")));
    store.advance(5);
    Wait wait = new Wait(kind, T0 + 10 * LEASE, "why");

    assertThat(store.suspend("a", wait)).isEqualTo(OWNED);

    assertThat(store.head("a"))
        .isEqualTo(
            new RunHead(
                store.id("a"),
                WAITING,
                T0 * 1000,
                1,
                0,
                null,
                List.of(),
                null,
                T0,
                T0 + 5,
                T0,
                wait,
                null,
                false,
                0));
    store.pollAfter(10 * LEASE - 6);
    assertThat(store.status("a")).isEqualTo(WAITING);
    store.pollAfter(1);
    assertThat(store.status("a")).isEqualTo(QUEUED);
    assertThat(store.head("a").waiting()).isNull();
  }

  @Test
  default void aRunIsQueuedAtOnceIfThereIsNoWaitOrItIsOver(Driver store) {
    store.create(run("none"), run("now"), run("past"), run("childless"));
    store.claimAll();

    store.suspend("none", null);
    store.sleep("now", 0);
    store.sleep("past", -1000);
    store.suspend("childless", new Wait(Kind.CHILDREN, NEVER, "all"));

    assertThat(store.state().counts()).containsEntry(QUEUED, 4L);
    assertThat(store.head("past").waiting()).isNull();
  }

  @Test
  default void aWaitThatEndedEarlyLeavesNoTimerBehind(Driver store) {
    store.start(run("a"));
    store.suspend("a", new Wait(Kind.SIGNAL, T0 + 100, "note"));
    store.signal("a", "1", null);
    store.claimOne();
    store.sleep("a", 500);

    assertThat(store.pollAfter(100).nextDueAt()).isEqualTo(T0 + 500);
    assertThat(store.status("a")).isEqualTo(WAITING);
  }

  @Test
  default void aWaitWithoutATimeNeedsNoPoll(Driver store) {
    store.start(run("a"));
    store.suspend("a", new Wait(Kind.SIGNAL, NEVER, "note"));

    assertThat(store.poll(1).nextDueAt()).isEqualTo(NEVER);
    assertThat(store.head("a").waiting().until()).isEqualTo(NEVER);
  }
}
