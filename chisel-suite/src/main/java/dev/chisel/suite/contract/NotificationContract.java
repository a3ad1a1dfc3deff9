package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ending.Cause;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.RunCommands.Delivery;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What listeners hear. A notification may be needless, so few tests ask for silence. */
interface NotificationContract {
  /** Has another session watch while something is done. */
  private static void assertWakesWithin(long delay, Driver store, Runnable operation) {
    Driver watcher = store.openAgain();
    done(watcher.session.notifications().watchWork(store.scope));

    operation.run();

    assertThat(watcher.heard().work)
        .anyMatch(work -> work.scope().equals(store.scope) && work.delay() <= delay);
    watcher.close();
  }

  @Test
  default void whateverQueuesAClaimableRunWakesWorkers(Driver store) {
    assertWakesWithin(0, store, () -> store.create(run("a").key("k")));
    store.claimOne();
    assertWakesWithin(0, store, () -> store.suspend("a", null));
    store.claimOne();
    assertWakesWithin(0, store, () -> store.pollAfter(LEASE));
    store.claimOne();
    store.suspend("a", new Wait(Kind.SIGNAL, NEVER, "note"));
    assertWakesWithin(0, store, () -> store.signal("a", "1", null));
    store.claimOne();
    store.finish("a", FAILED);
    assertWakesWithin(0, store, () -> store.retry("a"));
    store.claimOne();
    store.sleep("a", 10);
    assertWakesWithin(0, store, () -> store.pollAfter(10));
    store.claimOne();
    done(
        store
            .session
            .work()
            .suspend(store.owner("a"), Write.NOTHING, new Wait(Kind.TIMER, NEVER, "nap"), 0, true));
    assertWakesWithin(0, store, () -> store.cancel("a"));
  }

  @Test
  default void whateverLiftsALimitWakesWorkers(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.triggerAll(Stream.of("a", "b", "c", "d", "e").map(name -> run(name).key("k")).toList());
    store.claimAll();

    assertWakesWithin(0, store, () -> store.complete("a"));
    store.claimAll();
    assertWakesWithin(0, store, () -> store.define(options().globalConcurrency(2)));
    store.claimAll();
    assertWakesWithin(0, store, () -> store.sleep("b", 1000));
    store.claimAll();
    assertWakesWithin(0, store, () -> store.define(options()));
    store.setPaused(true);
    assertWakesWithin(0, store, () -> store.setPaused(false));
  }

  @Test
  default void aRunOfAnOlderVersionWakesWorkersThoughNewerOnesAreQueued(Driver store) {
    store.create(run("new").version(2), run("head").key("k").version(2), run("behind").key("k"));
    store.poll(10, 1, false);

    assertWakesWithin(0, store, () -> store.create(run("old")));
    store.poll(10, 1, false);
    assertWakesWithin(0, store, () -> store.cancel("head"));
  }

  @Test
  default void whateverBecomesDueEarlierThanAPollSaidWakesWorkersInTime(Driver store) {
    assertWakesWithin(900, store, () -> store.create(run("a").delay(900)));
    assertWakesWithin(800, store, () -> store.create(run("b").delay(NEVER).expireAfter(800)));
    assertWakesWithin(700, store, () -> store.create(run("c").delay(NEVER).deduplicate("d", 700)));
    store.start(run("sleeper"));
    assertWakesWithin(600, store, () -> store.sleep("sleeper", 600));
    assertWakesWithin(500, store, () -> ScheduleContract.save(store, "s", 0, T0 + 500, false));
    store.define(options().keepAll(400, 9));
    assertWakesWithin(400, store, () -> store.cancel("c"));
    assertWakesWithin(300, store, () -> store.define(options().keepAll(300, 9)));
  }

  @Test
  default void aRunThatARateLimitHoldsBackWakesWorkersInTime(Driver store) {
    for (Options options : List.of(options().rate(2, 1000), options().ratePerKey(2, 1000))) {
      Driver workflow = store.open(Ids.random()).define(options);
      workflow.start(run("a").key("k"));
      store.advance(400);
      workflow.start(run("b").key("k"));

      assertWakesWithin(600, workflow, () -> workflow.create(run("c").key("k")));
    }
  }

  @Test
  default void aDigestThatFillsWakesWorkers(Driver store) {
    store.define(options().digest(1000, 2, 99)).create(run("a"));

    assertWakesWithin(0, store, () -> store.trigger(run("b")));
  }

  @Test
  default void anOutcomeWakesTheChildsWorkersAndItsDeliveryTheParents(Driver store) {
    Link link = new Link(store.id("p"), "call", 0);
    store.start(run("p"));
    done(store.session.work().expect(store.owner("p"), List.of(link.entryName())));
    store.suspend("p", new Wait(Kind.CHILDREN, NEVER, "all"));
    Driver children = store.open("children").define(options());
    children.start(run("c").childOf(link));

    assertWakesWithin(0, children, () -> children.complete("c"));
    assertWakesWithin(
        0,
        store,
        () ->
            done(
                store
                    .session
                    .runs()
                    .deliver(store.scope, List.of(new Delivery(link, bytes("1"), bytes(""))), 9)));
  }

  @Test
  default void aRequestToCancelARunningRunReachesThoseWhoWatchItsWork(Driver store) {
    done(store.session.notifications().watchWork(store.scope));
    store.start(run("a"));

    store.openAgain().cancel("a");

    assertThat(store.heard().cancels).contains(store.id("a"));
  }

  @Test
  default void aWatchedEndIsAnnouncedWithItsEndingEvenIfTheRunIsNotKept(Driver store) {
    store.define(options().keepAll(NEVER, 0));
    store.create(run("a"), run("b"), run("c").expireAfter(5));
    Driver caller = store.openAgain();
    done(caller.session.notifications().watchResults(store.scope));
    assertThat(List.of("a", "b", "c"))
        .allMatch(name -> done(caller.session.runs().watchEnd(store.id(name), 0)).ending() == null);

    store.claimOne();
    store.complete("a");
    store.cancel("b");
    store.pollAfter(5);

    assertThat(caller.heard().ends)
        .usingRecursiveFieldByFieldElementComparator()
        .contains(
            new Recorder.Ended(
                store.id("a"), new Ending(COMPLETED, Cause.WORKER, bytes("end of a"))),
            new Recorder.Ended(store.id("b"), Ending.by(Cause.CANCEL)),
            new Recorder.Ended(store.id("c"), Ending.by(Cause.EXPIRY)));
  }

  @Test
  default void aLargeEndingIsLeftOutOfTheAnnouncementAndCanBeAskedFor(Driver store) {
    store.start(run("a"));
    done(store.session.notifications().watchResults(store.scope));
    done(store.session.runs().watchEnd(store.id("a"), 0));

    done(
        store.session.work().finish(store.owner("a"), Write.NOTHING, COMPLETED, new byte[1 << 20]));

    assertThat(store.heard().ends).contains(new Recorder.Ended(store.id("a"), null));
    assertThat(done(store.session.runs().watchEnd(store.id("a"), 0)).ending().output())
        .hasSize(1 << 20);
  }

  @Test
  default void aSessionHearsNothingOfWorkflowsThatItDoesNotWatch(Driver store) {
    Driver other = store.open("other");
    done(other.session.notifications().watchWork(other.scope));
    done(other.session.notifications().watchResults(other.scope));

    store.start(run("a"));
    done(store.session.runs().watchEnd(store.id("a"), 0));
    store.cancel("a");
    store.finish("a", CANCELLED);

    Recorder heard = other.heard();
    assertThat(List.<List<?>>of(heard.work, heard.cancels, heard.ends)).allMatch(List::isEmpty);
  }

  @Test
  default void aBroadcastReachesThoseWhoListenTheSenderIncluded(Driver store) {
    Driver other = store.openAgain();
    for (Driver session : List.of(store, store, other)) {
      done(session.session.notifications().listen("events"));
    }

    store.session.notifications().broadcast("events", bytes("one"));
    store.session.notifications().broadcast("elsewhere", bytes("two"));
    assertThat(store.heard().broadcasts).containsExactly("events: one");
    assertThat(other.heard().broadcasts).containsExactly("events: one");

    other.session.notifications().unlisten("events");
    other.heard();
    store.session.notifications().broadcast("events", bytes("three"));
    assertThat(store.heard().broadcasts).contains("events: three");
    assertThat(other.heard().broadcasts).containsExactly("events: one");
  }

  @Test
  default void callsAreReportedUnderNamesThatHoldNoIds(Driver store) {
    store.start(run("a"));

    assertThat(store.heard().calls).isNotEmpty().noneMatch(name -> name.contains(store.scope));
  }
}
