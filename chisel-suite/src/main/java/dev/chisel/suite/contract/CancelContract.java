package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.internal.store.Ownership.CANCEL_REQUESTED;
import static dev.chisel.internal.store.Ownership.OWNED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ending.Cause;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.RunCommands.Cancelled;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Cancellation. */
interface CancelContract {
  private static void suspendWithUnwinding(Driver store, String name, Wait wait) {
    done(store.session.work().suspend(store.owner(name), Write.NOTHING, wait, 0, true));
  }

  @Test
  default void aRunWithNothingToUnwindEndsAtOnce(Driver store) {
    store.start(run("sleeping"));
    store.sleep("sleeping", 100);
    store.create(run("queued"), run("delayed").delay(100).expireAfter(200));

    for (String name : List.of("sleeping", "queued", "delayed")) {
      assertThat(store.cancel(name)).isEqualTo(Cancelled.ENDED);
      assertThat(store.stored(name).ending())
          .usingRecursiveComparison()
          .isEqualTo(Ending.by(Cause.CANCEL));
      assertThat(store.head(name).waiting()).isNull();
      assertThat(store.cancel(name)).isEqualTo(Cancelled.REFUSED);
    }
    assertThat(store.poll(10).nextDueAt()).isEqualTo(NEVER);
    assertThat(store.state().counts()).containsEntry(CANCELLED, 3L);
  }

  @Test
  default void aRunningRunIsMarkedAndItsOwnerLearnsOfItFromEveryCall(Driver store) {
    store.start(run("a"));

    assertThat(store.cancel("a")).isEqualTo(Cancelled.REQUESTED);
    assertThat(store.cancel("a")).isEqualTo(Cancelled.ALREADY_ENDING);

    assertThat(store.head("a").cancelRequested()).isTrue();
    assertThat(store.renew("a")).isEqualTo(CANCEL_REQUESTED);
    assertThat(store.inbox("a", 0).ownership()).isEqualTo(CANCEL_REQUESTED);
    assertThat(done(store.session.work().expect(store.owner("a"), List.of("x"))).ownership())
        .isEqualTo(CANCEL_REQUESTED);
    assertThat(store.write("a", Values.checkpoint("step", "1"))).isEqualTo(CANCEL_REQUESTED);
    assertThat(store.journal("a")).containsOnly(entry("step", "1"));
  }

  @Test
  default void aMarkedRunFinishesOnlyAsCancelled(Driver store) {
    store.start(run("a"));
    store.cancel("a");

    assertThat(
            done(
                store
                    .session
                    .work()
                    .finish(
                        store.owner("a"), Values.checkpoint("step", "1"), COMPLETED, bytes("1"))))
        .isEqualTo(CANCEL_REQUESTED);
    assertThat(store.finish("a", FAILED)).isEqualTo(CANCEL_REQUESTED);
    assertThat(store.journal("a")).containsOnly(entry("step", "1"));

    assertThat(store.finish("a", CANCELLED)).isEqualTo(OWNED);
    assertThat(store.stored("a").ending().cause()).isEqualTo(Cause.WORKER);
    assertThat(store.head("a").cancelRequested()).isFalse();
  }

  @Test
  default void aMarkedRunDoesNotGoToSleep(Driver store) {
    store.start(run("a"));
    store.cancel("a");

    assertThat(store.sleep("a", 1000)).isEqualTo(CANCEL_REQUESTED);
    assertThat(store.claimOne().head().cancelRequested()).isTrue();
  }

  @Test
  default void aRunThatOnceNeededUnwindingIsQueuedForAWorkerToEnd(Driver store) {
    store.start(run("a"));
    suspendWithUnwinding(store, "a", null);
    store.claimOne();
    store.sleep("a", 1000);

    assertThat(store.cancel("a")).isEqualTo(Cancelled.REQUESTED);
    assertThat(store.claimOne().head().cancelRequested()).isTrue();
  }

  @Test
  default void aQueuedRunThatIsMarkedKeepsItsTurn(Driver store) {
    store.create(run("a"), run("b"));
    store.claimAll();
    suspendWithUnwinding(store, "a", null);
    store.suspend("b", null);

    assertThat(store.cancel("a")).isEqualTo(Cancelled.REQUESTED);
    assertThat(store.claimAll()).containsExactly("a", "b");
  }

  @Test
  default void aRecoveredRunNeedsUnwinding(Driver store) {
    store.start(run("a"));
    store.pollAfter(LEASE);

    assertThat(store.cancel("a")).isEqualTo(Cancelled.REQUESTED);
  }

  @Test
  default void aRunThatIsEndingCannotBeCancelled(Driver store) {
    store.start(run("a"));
    store.write("a", Values.unwinding());

    assertThat(store.cancel("a")).isEqualTo(Cancelled.ALREADY_ENDING);
    store.sleep("a", 100);
    assertThat(store.cancel("a")).isEqualTo(Cancelled.ALREADY_ENDING);
    assertThat(store.status("a")).isEqualTo(WAITING);
  }

  @Test
  default void anEarlierRequestNeitherWakesARunThatIsEndingNorHoldsUpItsFinish(Driver store) {
    store.create(run("a"), run("b"));
    store.claimAll();
    store.cancel("a");
    store.cancel("b");

    done(
        store
            .session
            .work()
            .suspend(
                store.owner("a"),
                Values.unwinding(),
                new Wait(Kind.TIMER, store.now() + 100, "backoff"),
                0,
                true));
    assertThat(store.claimAll()).isEmpty();
    store.advance(100);
    store.claimOne();

    assertThat(store.finish("a", FAILED)).isEqualTo(OWNED);
    assertThat(
            done(
                store
                    .session
                    .work()
                    .finish(store.owner("b"), Values.unwinding(), FAILED, bytes(""))))
        .isEqualTo(OWNED);
    assertThat(store.state().counts()).containsEntry(FAILED, 2L);
  }

  @Test
  default void aParentDoesNotCancelADigestThatItOpenedForOthersToJoin(Driver store) {
    store.define(options().digest(100, 10, 1000));
    String parent = store.id("p");
    store.create(run("a").childOf(new Link(parent, "x", 0)));
    store.trigger(run("b"));

    assertThat(done(store.session.runs().cancel(store.id("a"), parent)))
        .isEqualTo(Cancelled.REFUSED);
    assertThat(store.head("a").parentRunId()).isNull();
  }

  @Test
  default void aParentCancelsOnlyTheRunsThatItCreated(Driver store) {
    String parent = store.id("p");
    store.create(
        run("own").childOf(new Link(parent, "x", 0)),
        run("foreign").childOf(new Link(store.id("q"), "y", 0)),
        run("free"));
    store.trigger(run("free").childOf(new Link(parent, "x", 1)));

    assertThat(
            Stream.of("own", "foreign", "free")
                .map(name -> done(store.session.runs().cancel(store.id(name), parent))))
        .containsExactly(Cancelled.ENDED, Cancelled.REFUSED, Cancelled.REFUSED);
  }
}
