package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Options.options;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunReads.KeyState;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Keys: their lines, places and turns. */
interface KeyContract {
  @Test
  default void aKeyStartsAsManyRunsAsItHasPlacesInTriggerOrder(Driver store) {
    store.define(options().concurrencyPerKey(2));
    store.create(run("d").key("k"), run("c").key("k"), run("b").key("k"), run("a").key("k"));

    Polled polled = store.poll(10);

    assertThat(Driver.claimed(polled)).containsExactly("d", "c");
    assertThat(polled.moreToClaim()).isFalse();
    assertThat(store.status("b")).isEqualTo(QUEUED);
    store.complete("c");
    assertThat(store.claimAll()).containsExactly("b");
  }

  @Test
  default void aRunHoldsItsPlaceWhileItWaitsAndAfterItsLeaseIsLost(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.start(run("a").key("k"));
    store.create(run("b").key("k").priority(-1));

    store.sleep("a", 100);
    assertThat(store.claimAll()).isEmpty();
    store.advance(100);
    assertThat(store.claimAll()).containsExactly("a");
    store.advance(LEASE);
    assertThat(store.claimAll()).containsExactly("a");
  }

  @Test
  default void everyWayOfEndingFreesThePlace(Driver store) {
    store.define(options().concurrencyPerKey(1).keepAll(NEVER, 0));
    List<Consumer<String>> ends =
        List.of(
            name -> store.finish(name, COMPLETED),
            name -> store.finish(name, FAILED),
            name -> store.finish(name, CANCELLED),
            name -> {
              store.sleep(name, 100);
              store.cancel(name);
            },
            name -> {
              store.suspend(name, null);
              store.cancel(name);
            });
    List<String> names = Values.numbered("r", ends.size());
    store.triggerAll(names.stream().map(name -> run(name).key("k")).toList());

    for (int i = 0; i < ends.size(); i++) {
      assertThat(store.claimAll()).containsExactly(names.get(i));
      ends.get(i).accept(names.get(i));
    }
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void aRunThatEndsWithoutStartingFreesNoPlace(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.start(run("a").key("k"));
    store.create(run("b").key("k"), run("c").key("k").expireAfter(5), run("d").key("k"));

    store.cancel("b");
    store.advance(5);

    assertThat(store.claimAll()).isEmpty();
    assertThat(store.key("k")).isEqualTo(new KeyState(1, List.of(store.id("a")), store.now()));
  }

  @Test
  default void runsWithoutAKeyShareNoLimit(Driver store) {
    store.define(options().concurrencyPerKey(1).ratePerKey(1, 1000));
    store.create(run("a"), run("b"));

    assertThat(store.claimAll()).containsExactly("a", "b");
  }

  @Test
  default void keysTakeTurnsWithEachOtherAndWithRunsOfNoKey(Driver store) {
    store.create(
        run("a1").key("a"),
        run("a2").key("a"),
        run("a3").key("a"),
        run("none"),
        run("b1").key("b"),
        run("b2").key("b"));

    assertThat(store.claimAll()).containsExactly("a1", "none", "b1", "a2", "b2", "a3");
  }

  @Test
  default void aKeyCompetesWithThePriorityOfItsHead(Driver store) {
    store.create(
        run("a1").key("a").priority(5),
        run("b1").key("b").priority(3),
        run("a2").key("a").priority(1),
        run("a3").key("a").priority(1));

    assertThat(store.claimAll()).containsExactly("a2", "a3", "b1", "a1");
  }

  @Test
  default void aKeyKeepsItsTurnWhenOnlyItsHeadChanges(Driver store) {
    store.create(
        run("a1").key("a"),
        run("b1").key("b").priority(1),
        run("c1").key("c"),
        run("a2").key("a"),
        run("b2").key("b"));
    store.cancel("a1");

    assertThat(store.claim(3)).containsExactly("a2", "b2", "c1");
  }

  @Test
  default void aKeyTakesANewTurnWhenItsLineFillsAgain(Driver store) {
    store.create(run("a1").key("a"), run("b1").key("b"));
    store.cancel("a1");
    store.create(run("a2").key("a"));

    assertThat(store.claimAll()).containsExactly("b1", "a2");
  }

  @Test
  default void aKeyTakesANewTurnWhenAPlaceFrees(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.start(run("a1").key("a"));
    store.create(run("a2").key("a"), run("before"));
    store.complete("a1");
    store.create(run("after"));

    assertThat(store.claimAll()).containsExactly("before", "a2", "after");
  }

  @Test
  default void aKeyThatAlreadyCompetesKeepsItsTurnWhenAPlaceFrees(Driver store) {
    store.define(options().concurrencyPerKey(2));
    store.start(run("a1").key("a"));
    store.create(run("a2").key("a"), run("other"));
    store.complete("a1");

    assertThat(store.claimAll()).containsExactly("a2", "other");
  }

  @Test
  default void aNewerRunAtTheHeadHoldsUpOnlyItsOwnKey(Driver store) {
    store.create(
        run("a1").key("a").version(2),
        run("a2").key("a").version(1),
        run("b1").key("b").version(1));

    assertThat(Driver.claimed(store.poll(10, 1, false))).containsExactly("b1");
    assertThat(Driver.claimed(store.poll(1, 2, false))).containsExactly("a1");
    assertThat(Driver.claimed(store.poll(10, 1, false))).containsExactly("a2");
  }

  @Test
  default void aRaisedOrRemovedLimitFreesRunsAlreadyQueued(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.create(run("a").key("k"), run("b").key("k"), run("c").key("k"), run("d").key("k"));
    store.claimAll();

    assertThat(store.define(options().concurrencyPerKey(2)).claimAll()).containsExactly("b");
    assertThat(store.define(options()).claimAll()).containsExactly("c", "d");
  }

  @Test
  default void aNewLimitCountsTheRunsThatStartedWithoutOne(Driver store) {
    store.create(run("a").key("k"), run("b").key("k"), run("c").key("k"));
    store.claim(2);
    store.create(run("other").key("j"));
    store.define(options().concurrencyPerKey(1));

    assertThat(store.claimAll()).containsExactly("other");
    store.complete("a");
    assertThat(store.claimAll()).isEmpty();
    store.complete("b");
    assertThat(store.claimAll()).containsExactly("c");
  }

  @Test
  default void aKeyShowsHowManyPlacesAreHeldAndUpToTenHolders(Driver store) {
    List<String> names = Values.numbered("r", 13);
    store.triggerAll(names.stream().map(name -> run(name).key("k")).toList());
    store.claim(12);

    assertThat(store.key("k").placesHeld()).isEqualTo(12);
    assertThat(store.key("k").holders())
        .map(Driver::name)
        .hasSize(10)
        .doesNotHaveDuplicates()
        .isSubsetOf(names.subList(0, 12));
  }
}
