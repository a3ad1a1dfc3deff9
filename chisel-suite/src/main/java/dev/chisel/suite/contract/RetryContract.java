package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunCommands.Cancelled;
import dev.chisel.internal.store.RunCommands.Delivery;
import dev.chisel.internal.store.RunCommands.Signalled;
import dev.chisel.internal.store.RunHead;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reviving a failed run. */
interface RetryContract {
  @Test
  default void aRetriedRunIsFreshAndKeepsItsJournalSignalsAndLog(Driver store) {
    store.start(run("a").expireAfter(10));
    store.signal("a", "1", "hook");
    store.write("a", Values.checkpoint("kept", "1"));
    store.write("a", Values.logging(List.of("line")));
    store.advance(LEASE);
    store.claimOne();
    store.finish("a", FAILED);
    store.advance(5);

    assertThat(done(store.session.runs().retry(store.id("a"), 0, false))).isTrue();

    assertThat(store.head("a"))
        .isEqualTo(
            new RunHead(
                store.id("a"),
                QUEUED,
                T0 * 1000,
                1,
                0,
                null,
                List.of(),
                null,
                T0,
                store.now(),
                NEVER,
                null,
                null,
                false,
                1));
    assertThat(store.stored("a").ending()).isNull();
    Claim claim = store.claimOne();
    assertThat(claim.fresh()).isTrue();
    assertThat(claim.losses()).isZero();
    assertThat(store.journal("a")).isEqualTo(Map.of("kept", "1"));
    assertThat(store.log("a")).containsExactly("line");
    assertThat(store.inbox("a", 0).total()).isEqualTo(1);
    assertThat(store.signal("a", "1", "hook")).isEqualTo(Signalled.DUPLICATE);
  }

  @Test
  default void onlyAFailedRunWithThatManyRetriesIsRetried(Driver store) {
    store.create(run("failed"), run("completed"), run("cancelled"), run("running"), run("queued"));
    store.claim(4);
    store.finish("failed", FAILED);
    store.complete("completed");
    store.finish("cancelled", CANCELLED);

    assertThat(List.of("completed", "cancelled", "running", "queued")).noneMatch(store::retry);
    assertThat(done(store.session.runs().retry(store.id("failed"), 1, false))).isFalse();
    assertThat(store.status("failed")).isEqualTo(FAILED);
  }

  @Test
  default void aRetriedRunGoesToTheBackOfItsLineAndCountsAgainstTheRate(Driver store) {
    store.define(options().concurrencyPerKey(1).rate(2, 1000));
    store.start(run("a").key("k"));
    store.create(run("b").key("k"));
    store.finish("a", FAILED);
    store.retry("a");

    assertThat(store.claimAll()).containsExactly("b");
    store.complete("b");
    assertThat(store.claimAll()).isEmpty();
    store.advance(1000);
    assertThat(store.claimAll()).containsExactly("a");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  default void aRetryClearsTheMarksAndSaysAnewWhetherToUnwind(boolean unwind, Driver store) {
    store.start(run("a"));
    store.advance(LEASE);
    store.claimOne();
    store.cancel("a");
    store.write("a", Values.unwinding());
    store.finish("a", FAILED);

    done(store.session.runs().retry(store.id("a"), 0, unwind));

    assertThat(store.cancel("a")).isEqualTo(unwind ? Cancelled.REQUESTED : Cancelled.ENDED);
  }

  @Test
  default void aCallThatWasOpenAtTheFailureIsOpenAgainAfterARetry(Driver store) {
    store.start(run("a"));
    store.write("a", Values.opening("call"));
    store.finish("a", FAILED);
    store.retry("a");
    Delivery outcome = new Delivery(new Link(store.id("a"), "call", 0), bytes("1"), bytes(""));

    assertThat(done(store.session.runs().deliver(store.scope, List.of(outcome), 9)))
        .containsExactly(false);
  }

  @Test
  default void aRetriedRunIsOutOfRetentionsReach(Driver store) {
    store.define(options().keepAll(100, 1));
    store.create(run("a"), run("b"));
    store.claimAll();
    store.finish("a", FAILED);
    store.retry("a");
    store.finish("b", FAILED);
    store.pollAfter(100);

    assertThat(store.status("a")).isEqualTo(QUEUED);
  }
}
