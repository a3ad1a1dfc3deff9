package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.internal.store.Ownership.OWNED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.internal.store.Triggered.Result.DUPLICATE;
import static dev.chisel.internal.store.Triggered.Result.KEY_REQUIRED;
import static dev.chisel.internal.store.Triggered.Result.LATE;
import static dev.chisel.internal.store.Triggered.Result.MERGED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.entries;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ending.Cause;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.RunCommands.Delivery;
import dev.chisel.internal.store.RunCommands.Signalled;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.internal.store.WorkCommands.Expected;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Links, receipts, the outbox, and the delivery of outcomes. */
interface ChildContract {
  Wait FOR_CHILDREN = new Wait(Kind.CHILDREN, NEVER, "all");

  private static Link link(Driver parents, int index) {
    return new Link(parents.id("p"), "call", index);
  }

  private static Driver children(Driver parents, Options options) {
    return parents.open("children").define(options);
  }

  private static boolean deliver(Driver parents, int index, String value, long maxBytes) {
    Delivery delivery = new Delivery(link(parents, index), bytes(value), bytes("too large"));
    return done(parents.session.runs().deliver(parents.scope, List.of(delivery), maxBytes)).get(0);
  }

  private static Expected expect(Driver parents, int... indexes) {
    List<String> names = IntStream.of(indexes).mapToObj(i -> link(parents, i).entryName()).toList();
    return done(parents.session.work().expect(parents.owner("p"), names));
  }

  @Test
  default void aChildsEndIsInTheOutboxAfterEachLeaseUntilAcknowledged(Driver store) {
    Driver children = children(store, options().keepAll(NEVER, 0));
    children.start(run("c").childOf(link(store, 3)));
    assertThat(children.head("c").parentRunId()).isEqualTo(store.id("p"));
    assertThat(children.poll(0).outcomes()).isEmpty();
    children.finish("c", FAILED);

    List<Outcome> outcomes = children.poll(0).outcomes();

    Ending ending = new Ending(FAILED, Cause.WORKER, bytes("end of c"));
    assertThat(outcomes)
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("id")
        .containsExactly(new Outcome(0, link(store, 3), children.id("c"), ending));
    assertThat(children.pollAfter(LEASE - 1).outcomes()).isEmpty();
    assertThat(children.pollAfter(1).outcomes()).usingRecursiveComparison().isEqualTo(outcomes);
    done(children.session.runs().acknowledge(children.scope, outcomes));
    assertThat(children.pollAfter(LEASE).outcomes()).isEmpty();
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void everyWayOfEndingPostsAnOutcomeEvenDuringAPause(Driver store) {
    store.setPaused(true);
    store.create(run("a").childOf(link(store, 0)), run("b").childOf(link(store, 1)).expireAfter(5));
    store.cancel("a");

    assertThat(store.pollAfter(5).outcomes())
        .map(outcome -> outcome.ending().cause())
        .containsExactlyInAnyOrder(Cause.CANCEL, Cause.EXPIRY);
  }

  @Test
  default void anOutcomesIdIsNeverUsedAgain(Driver store) {
    List<Long> ids = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      done(store.session.runs().attach(store.id("missing"), link(store, 0)));
      List<Outcome> outcomes = store.poll(0).outcomes();
      outcomes.forEach(outcome -> ids.add(outcome.id()));
      done(store.session.runs().acknowledge(store.scope, outcomes));
    }

    assertThat(ids).hasSize(3).doesNotHaveDuplicates();
  }

  @Test
  default void aReceiptNamesTheChildUntilItsOutcomeIsAcknowledged(Driver store) {
    Driver children = children(store, options().keepAll(NEVER, 0));
    children.start(run("c").childOf(link(store, 0)));
    children.complete("c");
    children.define(options().keyRequired());

    Triggered again = children.trigger(run("other").childOf(link(store, 0), T0 - 1));

    List<Outcome> outcomes = children.poll(0).outcomes();
    assertThat(again).isEqualTo(new Triggered(DUPLICATE, children.id("c")));
    assertThat(outcomes).hasSize(1);
    done(children.session.runs().acknowledge(children.scope, outcomes));
    children.create(run("other").key("k").childOf(link(store, 0)));
  }

  @Test
  default void aRequestAfterItsWorkersLeaseIsLateAndLeavesNothing(Driver store) {
    store.define(options().keyRequired());

    assertThat(store.trigger(run("c").childOf(link(store, 0), T0 - 1)))
        .isEqualTo(new Triggered(LATE, store.id("c")));
    assertThat(store.trigger(run("c").childOf(link(store, 0), T0)).result())
        .isEqualTo(KEY_REQUIRED);
    assertThat(store.backend.leftovers()).isEmpty();
    store.create(run("c").key("k").childOf(link(store, 0), T0));
  }

  @Test
  default void duplicateAndMergedRequestsAreLinkedToTheRunThatStandsForThem(Driver store) {
    store.define(options().digest(100, 10, 1000));
    store.create(run("a").deduplicate("d", 500));
    List<Draft> requests =
        List.of(
            run("a").childOf(link(store, 0)),
            run("b").deduplicate("d", 500).childOf(link(store, 1)),
            run("c").childOf(link(store, 2)));

    assertThat(store.triggerAll(requests))
        .extracting(Triggered::result)
        .containsExactly(DUPLICATE, DUPLICATE, MERGED);
    assertThat(store.triggerAll(requests)).containsOnly(new Triggered(DUPLICATE, store.id("a")));

    assertThat(store.input("a")).isEqualTo("[a,c]");
    assertThat(store.head("a").parentRunId()).isNull();
    store.cancel("a");
    assertThat(store.poll(0).outcomes())
        .map(outcome -> outcome.link().index())
        .containsExactlyInAnyOrder(0, 1, 2);
  }

  @Test
  default void aLinkToARunThatHasEndedOrIsMissingIsAnsweredAtOnce(Driver store) {
    store.start(run("ended"));
    store.complete("ended");
    store.create(run("removed").deduplicate("d", 100));
    store.cancel("removed");
    store.delete("removed");

    done(store.session.runs().attach(store.id("ended"), link(store, 0)));
    store.trigger(run("ended").childOf(link(store, 1)));
    done(store.session.runs().attach(store.id("missing"), link(store, 2)));
    store.trigger(run("x").deduplicate("d", 100).childOf(link(store, 3)));

    assertThat(store.poll(0).outcomes())
        .map(
            o ->
                o.link().index()
                    + " "
                    + Driver.name(o.childRunId())
                    + " "
                    + o.ending().status()
                    + " "
                    + o.ending().cause())
        .containsExactlyInAnyOrder(
            "0 ended COMPLETED WORKER",
            "1 ended COMPLETED WORKER",
            "2 missing CANCELLED MISSING",
            "3 removed CANCELLED MISSING");
  }

  @Test
  default void aLinkIsAttachedOnceAndForgottenAtTheEnd(Driver store) {
    store.start(run("c").childOf(link(store, 0)));
    done(store.session.runs().attach(store.id("c"), link(store, 0)));
    store.finish("c", FAILED);
    store.retry("c");
    store.cancel("c");

    assertThat(store.poll(0).outcomes())
        .map(outcome -> outcome.ending().status())
        .containsExactly(FAILED);
  }

  @Test
  default void aParentIsQueuedOnceWhenItExpectsNoMore(Driver store) {
    store.start(run("p"));
    deliver(store, 0, "early", 999);

    assertThat(expect(store, 0, 1))
        .usingRecursiveComparison()
        .isEqualTo(new Expected(OWNED, entries("o:call.0", "early")));
    expect(store, 1, 2, 3);
    deliver(store, 3, "while running", 999);
    store.suspend("p", FOR_CHILDREN);
    deliver(store, 1, "one", 999);
    deliver(store, 1, "again", 999);
    deliver(store, 9, "unexpected", 999);
    assertThat(store.status("p")).isEqualTo(WAITING);

    deliver(store, 2, "two", 999);
    assertThat(store.status("p")).isEqualTo(QUEUED);
    assertThat(store.journal("p")).hasSize(5).containsEntry("o:call.1", "one");
  }

  @Test
  default void anOutcomeBetweenExpectingAndSuspendingIsNotMissed(Driver store) {
    store.start(run("p"));
    expect(store, 0);
    deliver(store, 0, "done", 999);

    store.suspend("p", FOR_CHILDREN);

    assertThat(store.status("p")).isEqualTo(QUEUED);
  }

  @Test
  default void expectationsLastUntilTheNextClaim(Driver store) {
    store.start(run("p"));
    expect(store, 0);
    store.advance(LEASE);
    store.claimOne();
    expect(store, 1);
    store.suspend("p", FOR_CHILDREN);

    deliver(store, 1, "done", 999);

    assertThat(store.status("p")).isEqualTo(QUEUED);
  }

  @Test
  default void anOutcomeDoesNotEndAnotherKindOfWait(Driver store) {
    store.start(run("p"));
    expect(store, 0);
    store.sleep("p", 100);

    deliver(store, 0, "done", 999);

    assertThat(store.status("p")).isEqualTo(WAITING);
  }

  @Test
  default void anOutcomeIsNotSettledWhileItsCallIsOpen(Driver store) {
    store.start(run("p"));
    store.write("p", Values.opening("call"));
    store.write("p", Values.checkpoint("unrelated", "1"));
    store.advance(LEASE);
    store.claimOne();

    assertThat(deliver(store, 0, "done", 999)).isFalse();
    assertThat(store.journal("p")).containsEntry("o:call.0", "done");
    store.write("p", Values.opening("another"));
    assertThat(deliver(store, 0, "done", 999)).isTrue();
    store.write("p", Values.opening("call"));
    store.write("p", Values.opening(""));
    assertThat(deliver(store, 0, "done", 999)).isTrue();
  }

  @Test
  default void anEndedParentKeepsTheOutcomeAndAMissingOneIsPassedOver(Driver store) {
    store.start(run("p"));
    store.write("p", Values.opening("call"));
    store.finish("p", FAILED);

    assertThat(deliver(store, 0, "done", 999)).isTrue();
    assertThat(store.journal("p")).containsOnly(entry("o:call.0", "done"));
    store.delete("p");
    assertThat(deliver(store, 1, "done", 999)).isTrue();
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void signalsAndOutcomesShareOneBudgetPastWhichTheFallbackIsWritten(Driver store) {
    store.start(run("p"));
    store.signal("p", "12", null);

    deliver(store, 0, "345", 7);
    deliver(store, 0, "345", 7);
    deliver(store, 1, "678", 7);
    deliver(store, 2, "67", 7);

    assertThat(store.journal("p"))
        .isEqualTo(Map.of("o:call.0", "345", "o:call.1", "too large", "o:call.2", "67"));
    assertThat(done(store.session.runs().signal(store.id("p"), "s", bytes("8"), null, 9, 7)))
        .isEqualTo(Signalled.FULL);
  }
}
