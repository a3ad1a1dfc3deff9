package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.RUNNING;
import static dev.chisel.internal.store.Ownership.CANCEL_REQUESTED;
import static dev.chisel.internal.store.Ownership.LOST;
import static dev.chisel.internal.store.Ownership.OWNED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.entries;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ending.Cause;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads.StoredRun;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.WorkCommands.Owner;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Leases, fencing and finishing. */
interface LeaseContract {
  @Test
  default void aRunIsRecoveredWhenItsLeaseIsOver(Driver store) {
    store.start(run("a"));
    store.write("a", Values.checkpoint("step", "1"));

    store.pollAfter(LEASE - 1);
    assertThat(store.status("a")).isEqualTo(RUNNING);
    store.pollAfter(1);
    assertThat(store.status("a")).isEqualTo(QUEUED);
    assertThat(store.head("a").owner()).isNull();

    Claim claim = store.claimOne();
    assertThat(claim.fresh()).isFalse();
    assertThat(claim.losses()).isEqualTo(1);
    assertThat(store.journal("a", claim.content().journal())).containsOnly(entry("step", "1"));
  }

  @Test
  default void renewalRunsFromNowAndAnswersForEachRun(Driver store) {
    store.create(run("a"), run("b"), run("c"));
    store.claimAll();
    store.complete("b");
    store.cancel("c");
    store.advance(1000);
    List<Owner> owners =
        List.of(
            store.owner("a"), store.owner("b"), store.owner("c"), new Owner(store.id("x"), "t"));

    assertThat(done(store.session.work().renew(store.scope, owners, 20_000)))
        .containsExactly(OWNED, LOST, CANCEL_REQUESTED, LOST);

    store.advance(19_999);
    assertThat(store.claimAll()).isEmpty();
    store.advance(1);
    assertThat(store.claimAll()).containsExactly("a", "c");
  }

  @Test
  default void aLeaseThatRanOutButWasNotRecoveredIsStillGood(Driver store) {
    store.start(run("a"));
    store.advance(10 * LEASE);

    assertThat(store.write("a", Values.checkpoint("step", "1"))).isEqualTo(OWNED);
    assertThat(store.renew("a")).isEqualTo(OWNED);
    assertThat(store.claimAll()).isEmpty();
  }

  @Test
  default void aTokenThatNoLongerOwnsTheRunChangesNothing(Driver store) {
    Driver next = store.openAgain();
    store.start(run("a"));
    store.signal("a", "secret", null);

    store.pollAfter(LEASE);
    assertFencedOut(store);
    next.claimOne();
    assertFencedOut(store);
    next.sleep("a", 10);
    assertFencedOut(next);
    store.advance(10);
    next.claimOne();
    next.complete("a");
    assertFencedOut(next);
  }

  private static void assertFencedOut(Driver stale) {
    StoredRun before = stale.stored("a");
    WorkCommands work = stale.session.work();
    Owner owner = stale.owner("a");
    Write write = new Write(entries("step", "stale"), List.of(bytes("line")), true, "call", true);

    assertThat(stale.renew("a")).isEqualTo(LOST);
    assertThat(stale.write("a", write)).isEqualTo(LOST);
    assertThat(stale.inbox("a", 0).ownership()).isEqualTo(LOST);
    assertThat(done(work.expect(owner, List.of("o:x"))).ownership()).isEqualTo(LOST);
    assertThat(done(work.suspend(owner, write, null, 0, true))).isEqualTo(LOST);
    assertThat(done(work.finish(owner, write, FAILED, bytes("stale")))).isEqualTo(LOST);
    assertThat(stale.stored("a")).usingRecursiveComparison().isEqualTo(before);
    assertThat(stale.log("a")).isEmpty();
  }

  @Test
  default void lossesAddUpUntilTheRunProgressesOrSuspends(Driver store) {
    IntSupplier lossesAfterAnother =
        () -> {
          store.advance(LEASE);
          return store.claimOne().losses();
        };
    store.start(run("a"));
    assertThat(lossesAfterAnother.getAsInt()).isEqualTo(1);

    store.write("a", new Write(entries("attempt", "2"), List.of(), false, null, false));
    assertThat(lossesAfterAnother.getAsInt()).isEqualTo(2);

    store.write("a", Values.checkpoint("step", "1"));
    assertThat(lossesAfterAnother.getAsInt()).isEqualTo(1);

    store.suspend("a", null);
    assertThat(store.claimOne().losses()).isZero();
  }

  @Test
  default void recoveredRunsAreQueuedByTheEndOfTheirLeasesAheadOfDueTimers(Driver store) {
    store.create(run("z"), run("sleeper"), run("c"), run("b"));
    store.claim(2);
    store.sleep("sleeper", 10);
    store.advance(1);
    store.claim(2);
    store.advance(LEASE);

    assertThat(store.claimAll()).containsExactly("z", "b", "c", "sleeper");
  }

  @ParameterizedTest
  @EnumSource(names = {"COMPLETED", "FAILED", "CANCELLED"})
  default void finishingRecordsTheWriteAndTheEnding(RunStatus status, Driver store) {
    store.start(run("a"));
    store.advance(30);

    Ownership ownership =
        done(
            store
                .session
                .work()
                .finish(store.owner("a"), Values.checkpoint("last", "1"), status, bytes("out")));

    assertThat(ownership).isEqualTo(OWNED);
    assertThat(store.head("a"))
        .isEqualTo(
            new RunHead(
                store.id("a"),
                status,
                T0 * 1000,
                1,
                0,
                null,
                List.of(),
                null,
                T0,
                T0 + 30,
                T0,
                null,
                null,
                false,
                0));
    assertThat(store.stored("a").ending())
        .usingRecursiveComparison()
        .isEqualTo(new Ending(status, Cause.WORKER, bytes("out")));
    assertThat(store.journal("a")).containsOnly(entry("last", "1"));
    assertThat(store.pollAfter(LEASE).nextDueAt()).isEqualTo(NEVER);
    assertThat(store.status("a")).isEqualTo(status);
  }
}
