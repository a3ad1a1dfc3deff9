package dev.chisel.suite.contract;

import static dev.chisel.internal.store.Catalog.WAITS_IN_A_SHARE;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.ScheduleContract.get;
import static dev.chisel.suite.contract.ScheduleContract.save;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.numbered;
import static dev.chisel.suite.contract.Values.unwinding;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Catalog.Review;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.suite.contract.Recorder.Work;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What lets workers agree on a definition, and apply it to the runs that are waiting. */
interface DeployContract {
  private static boolean review(Driver store, Review review) {
    return done(store.session.catalog().reviewWaits(store.scope, review));
  }

  private static long until(Driver store, String name) {
    return store.head(name).waiting().until();
  }

  private static void leaveSleeping(Driver store, String name) {
    store.start(run(name));
    store.sleep(name, 9000);
  }

  private static List<StoredSchedule> backups(Driver store) {
    return done(store.session.schedules().backups(store.scope));
  }

  @Test
  default void aPollReportsTheStampUnlessTheOptionsAreProvisional(Driver store) {
    store.define(options().timeout(5).stamp("abc"));
    assertThat(store.poll(0).stamp()).isEqualTo("abc");
    assertThat(store.state().config().stamp()).isEqualTo("abc");
    assertThat(store.state().config().timeout()).isEqualTo(5);

    done(store.session.catalog().makeProvisional(store.scope));

    assertThat(store.poll(0))
        .extracting(Polled::definedVersion, Polled::stamp)
        .containsExactly(0, "");
    assertThat(store.state().provisional()).isTrue();
  }

  @Test
  default void workersAreWokenWhenTheStampChangesOrIsWithdrawn(Driver store) {
    done(store.session.notifications().watchWork(store.scope));
    Work now = new Work(store.scope, 0);

    store.define(options().stamp("abc"));
    assertThat(store.heard().takeWork()).contains(now);
    store.define(options().stamp("abc"));
    assertThat(store.heard().takeWork()).isEmpty();
    done(store.session.catalog().makeProvisional(store.scope));
    assertThat(store.heard().takeWork()).contains(now);
  }

  @Test
  default void anUndefinedWorkflowHasNothingToWithdrawOrReview(Driver store) {
    Driver unknown = store.open("unknown");

    done(store.session.catalog().makeProvisional(unknown.scope));

    assertThat(review(unknown, Review.AGAIN)).isFalse();
    assertThat(done(store.session.catalog().workflow(unknown.scope))).isEmpty();
  }

  @Test
  default void aHeartbeatTellsWhoWasLiveBeforeIt(Driver store) {
    Catalog catalog = store.session.catalog();
    assertThat(done(catalog.heartbeat("one", bytes("a"), 100))).isEmpty();
    assertThat(done(catalog.heartbeat("two", bytes("b"), 200))).containsExactly("one");
    assertThat(done(catalog.heartbeat("two", bytes("b"), 200))).containsOnly("one", "two");

    store.advance(100);

    assertThat(done(catalog.heartbeat("one", bytes("a"), 100))).containsExactly("two");
  }

  @Test
  default void aNewTimeoutShortensOnlyTheWaitsOfRunsThatAreGoingForward(Driver store) {
    store.start(run("signal"));
    store.suspend("signal", new Wait(Kind.SIGNAL, NEVER, "approval"));
    store.advance(10);
    leaveSleeping(store, "long");
    store.start(run("short"));
    store.sleep("short", 50);
    store.start(run("ending"));
    store.write("ending", unwinding());
    store.sleep("ending", 9000);
    store.create(run("delayed").delay(9000));

    store.define(options().timeout(100));
    assertThat(review(store, Review.CONTINUE)).isFalse();

    assertThat(store.head("signal").waiting())
        .isEqualTo(new Wait(Kind.SIGNAL, T0 + 100, "approval"));
    assertThat(List.of("long", "short", "ending", "delayed"))
        .map(name -> until(store, name) - T0)
        .containsExactly(110L, 60L, 9010L, 9010L);
    store.advance(100);
    assertThat(store.claimAll()).containsExactlyInAnyOrder("short", "signal", "long");
  }

  @Test
  default void aReviewGoesAShareAtATimeAndAnySessionCarriesItOn(Driver store) {
    List<String> names = numbered("r", WAITS_IN_A_SHARE + 1);
    names.forEach(name -> leaveSleeping(store, name));
    store.define(options().timeout(100));

    assertThat(review(store, Review.CONTINUE)).isTrue();
    assertThat(names).filteredOn(name -> until(store, name) == T0 + 100).hasSize(WAITS_IN_A_SHARE);

    assertThat(review(store.openAgain().define(options().timeout(100)), Review.CONTINUE)).isFalse();
    assertThat(names).allMatch(name -> until(store, name) == T0 + 100);
  }

  @Test
  default void aRunParkedAfterAReviewIsFoundByTheNext(Driver store) {
    store.define(options().timeout(100));
    review(store, Review.CONTINUE);
    leaveSleeping(store, "a");
    review(store, Review.CONTINUE);
    assertThat(until(store, "a")).isEqualTo(T0 + 9000);

    review(store, Review.AGAIN);
    assertThat(until(store, "a")).isEqualTo(T0 + 100);

    leaveSleeping(store, "b");
    done(store.session.catalog().makeProvisional(store.scope));
    review(store.define(options().timeout(100)), Review.CONTINUE);
    assertThat(until(store, "b")).isEqualTo(T0 + 100);
  }

  @Test
  default void anOpenDebounceEndsAsTheNewOptionsAllow(Driver store) {
    store.define(options().debounce(5000, 9000)).create(run("a"));
    store.advance(100);

    review(store.define(options().debounce(500, 9000)), Review.CONTINUE);
    assertThat(until(store, "a")).isEqualTo(T0 + 600);
    review(store.define(options().debounce(500, 300)), Review.CONTINUE);
    assertThat(until(store, "a")).isEqualTo(T0 + 300);
    review(store.define(options()), Review.CONTINUE);
    assertThat(store.claimAll()).containsExactly("a");
  }

  @Test
  default void anOpenDigestEndsAsTheNewOptionsAllow(Driver store) {
    store.define(options().digest(9000, 10, 1000)).create(run("a").key("k"), run("b").key("l"));
    store.trigger(run("c").key("k"));

    review(store.define(options().digest(300, 2, 1000)), Review.CONTINUE);

    assertThat(store.claimAll()).containsExactly("a");
    assertThat(until(store, "b")).isEqualTo(T0 + 300);
  }

  @Test
  default void aBackupFollowsTheSavesThatAskForOneAndOutlastsItsSchedule(Driver store) {
    Change change = new Change("s", 0, T0 + 5, bytes("spec"), List.of(), false);
    done(store.session.schedules().save(store.scope, change.backedUp()));
    save(store, "s", get(store, "s").revision(), T0 + 6, false);
    done(store.session.schedules().dropBackup(store.scope, "s"));
    assertThat(backups(store)).map(StoredSchedule::nextAt).containsExactly(T0 + 5);

    done(store.session.schedules().retire(store.scope, "s"));
    done(store.session.schedules().retire(store.scope, "s"));

    assertThat(get(store, "s")).isNull();
    assertThat(store.pollAfter(10).schedules()).isEmpty();
    assertThat(backups(store)).map(StoredSchedule::nextAt).containsExactly(T0 + 6);
    done(store.session.schedules().dropBackup(store.scope, "s"));
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void removingAScheduleRemovesItsBackup(Driver store) {
    save(store, "s", 0, T0, false);
    done(store.session.schedules().retire(store.scope, "s"));

    assertThat(done(store.session.schedules().remove(store.scope, "s"))).isFalse();

    assertThat(backups(store)).isEmpty();
  }

  @Test
  default void noTickIsDueWhileTheWorkflowIsPaused(Driver store) {
    done(store.session.notifications().watchWork(store.scope));
    save(store, "s", 0, T0, false);
    store.setPaused(true);
    assertThat(store.poll(0))
        .extracting(Polled::schedules, Polled::nextDueAt)
        .containsExactly(List.of(), NEVER);
    store.heard().takeWork();

    store.setPaused(false);

    assertThat(store.heard().takeWork()).contains(new Work(store.scope, 0));
    assertThat(store.poll(0).schedules()).hasSize(1);
  }
}
