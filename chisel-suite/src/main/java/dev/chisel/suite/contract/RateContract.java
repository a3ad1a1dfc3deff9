package dev.chisel.suite.contract;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rate limits, of a workflow and of each key. */
interface RateContract {
  @Test
  default void theRateLimitIsASlidingWindow(Driver store) {
    store.define(options().rate(2, 1000));
    store.create(run("a"), run("b").key("k"), run("c"), run("d"));
    store.claim(1);
    store.advance(400);
    assertThat(store.state().rateFreeAt()).isEqualTo(T0 + 400);

    assertThat(store.claimAll()).containsExactly("b");
    assertThat(store.state().rateFreeAt()).isEqualTo(T0 + 1000);
    store.advance(599);
    assertThat(store.claimAll()).isEmpty();
    store.advance(1);
    assertThat(store.claimAll()).containsExactly("c");
    assertThat(store.state().rateFreeAt()).isEqualTo(T0 + 1400);
  }

  @Test
  default void aResumedRunNeitherCountsNorWaits(Driver store) {
    store.define(options().rate(1, 1000).ratePerKey(1, 1000));
    store.start(run("a").key("k").priority(5));
    store.create(run("urgent").key("k"));
    store.sleep("a", 500);

    store.advance(500);
    assertThat(store.claimAll()).containsExactly("a");
    store.advance(500);
    assertThat(store.claimAll()).containsExactly("urgent");
  }

  @Test
  default void aKeysRateHoldsBackOnlyThatKey(Driver store) {
    store.define(options().ratePerKey(2, 1000));
    store.create(run("a1").key("a"), run("a2").key("a"), run("a3").key("a"), run("b1").key("b"));

    assertThat(store.claimAll()).containsExactly("a1", "b1", "a2");
    assertThat(store.key("a").rateFreeAt()).isEqualTo(T0 + 1000);
    assertThat(store.key("b").rateFreeAt()).isEqualTo(T0);
    store.advance(999);
    assertThat(store.claimAll()).isEmpty();
    store.create(run("earlier"));
    store.advance(1);
    assertThat(store.claimAll()).containsExactly("earlier", "a3");
  }

  @Test
  default void aKeysStartsAreRememberedAfterItsRunsAreGone(Driver store) {
    store.define(options().ratePerKey(1, 1000).keepAll(NEVER, 0));
    store.start(run("a").key("k"));
    store.complete("a");
    store.pollAfter(999);

    store.create(run("b").key("k"));

    assertThat(store.claimAll()).isEmpty();
  }

  @Test
  default void aKeyNeedsBothAPlaceAndItsRate(Driver store) {
    store.define(options().concurrencyPerKey(1).ratePerKey(1, 1000));
    store.create(run("a").key("k"), run("b").key("k"), run("c").key("k"));
    store.claimAll();

    store.complete("a");
    assertThat(store.claimAll()).isEmpty();
    store.advance(1000);
    assertThat(store.claimAll()).containsExactly("b");
    store.advance(1000);
    assertThat(store.claimAll()).isEmpty();
    store.complete("b");
    assertThat(store.claimAll()).containsExactly("c");
  }

  @Test
  default void startsBeforeALimitWasSetDoNotCount(Driver store) {
    store.start(run("a").key("k"));
    store.define(options().rate(1, 1000).ratePerKey(1, 1000));

    store.start(run("b").key("k"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  default void aChangedRateAppliesToRunsAlreadyQueued(boolean perKey, Driver store) {
    BiFunction<Integer, Long, Driver> limit =
        (max, per) ->
            store.define(perKey ? options().ratePerKey(max, per) : options().rate(max, per));
    store.triggerAll(Stream.of("a", "b", "c", "d", "e").map(name -> run(name).key("k")).toList());

    assertThat(limit.apply(1, 5000L).claimAll()).containsExactly("a");
    assertThat(limit.apply(2, 5000L).claimAll()).containsExactly("b");
    store.advance(100);
    assertThat(limit.apply(1, 100L).claimAll()).containsExactly("c");
    limit.apply(1, 1000L).advance(999);
    assertThat(store.claimAll()).isEmpty();
    assertThat(store.define(options()).claimAll()).containsExactly("d", "e");
  }

  @Test
  default void workersThatCompeteForARateGetExactlyThatRate(Driver store) {
    store.define(options().rate(7, 100));
    List<Driver> workers = List.of(store, store.openAgain(), store.openAgain());
    store.triggerAll(Values.numbered("r", 400).stream().map(Draft::run).toList());

    List<Long> starts = new ArrayList<>();
    for (int tick = 0; tick < 250; tick++) {
      workers.get(tick % 3).claim(3).forEach(name -> starts.add(store.now()));
      store.advance(20);
    }

    assertThat(starts).hasSize(7 * 50);
    for (int i = 7; i < starts.size(); i++) {
      assertThat(starts.get(i) - starts.get(i - 7)).isEqualTo(100);
    }
  }

  @Test
  default void spentWindowsAreRemoved(Driver store) {
    store.define(options().rate(5, 1000).ratePerKey(5, 2000).keepAll(NEVER, 0));
    store.start(run("a").key("k"));
    store.complete("a");
    store.define(options());

    assertThat(store.pollAfter(2000).nextDueAt()).isEqualTo(NEVER);
    assertThat(store.backend.leftovers()).isEmpty();
  }
}
