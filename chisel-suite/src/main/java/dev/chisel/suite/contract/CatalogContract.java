package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.RUNNING;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Catalog.Minute;
import dev.chisel.internal.store.Catalog.Presence;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Definitions, counts, activity and workers. */
interface CatalogContract {
  @Test
  default void aDefinitionIsReadBackWhole(Driver store) {
    Options all =
        options()
            .version(7)
            .priority(-3)
            .keyRequired()
            .globalConcurrency(4)
            .concurrencyPerKey(2)
            .rate(5, 6000)
            .ratePerKey(1, NEVER)
            .keep(COMPLETED, 1, 0)
            .keep(FAILED, NEVER, 9);

    for (Options options :
        List.of(all, options().debounce(10, 20), options().digest(30, 4, 50), options())) {
      store.define(options);

      assertThat(store.state().config()).usingRecursiveComparison().isEqualTo(options.of("orders"));
      assertThat(store.state().provisional()).isFalse();
    }
  }

  @Test
  default void aProvisionalDefinitionIsStoredOnlyWhereThereIsNone(Driver store) {
    Driver fresh = store.open("fresh");
    Catalog catalog = fresh.session.catalog();

    done(catalog.define(options().version(2).of("fresh"), true));
    done(catalog.define(options().version(3).of("fresh"), true));
    assertThat(fresh.state().config().version()).isEqualTo(2);
    assertThat(fresh.state().provisional()).isTrue();
    assertThat(fresh.poll(0).definedVersion()).isZero();

    fresh.define(options().version(4));
    done(catalog.define(options().version(5).of("fresh"), true));
    assertThat(fresh.state().provisional()).isFalse();
    assertThat(fresh.poll(0).definedVersion()).isEqualTo(4);
  }

  @Test
  default void aDefinitionOfAnOlderVersionReplacesANewer(Driver store) {
    store.define(options().version(3)).define(options().version(2));

    assertThat(store.poll(0).definedVersion()).isEqualTo(2);
  }

  @Test
  default void onlyDefinedWorkflowsAreKnown(Driver store) {
    Driver unknown = store.open("unknown");
    Catalog catalog = store.session.catalog();
    done(catalog.define(options().of("provisional"), true));
    store.define(options().version(2));

    assertThat(done(catalog.setPaused(unknown.scope, true))).isFalse();
    assertThat(unknown.poll(1).definedVersion()).isZero();
    assertThat(done(catalog.workflow(unknown.scope))).isEmpty();
    assertThat(done(catalog.activity(unknown.scope))).isEmpty();
    assertThat(done(catalog.workflowIds())).containsExactlyInAnyOrder("orders", "provisional");
    assertThat(unknown.define(options()).state().paused()).isFalse();
  }

  @Test
  default void aPauseOutlastsANewDefinition(Driver store) {
    store.setPaused(true);
    store.define(options().version(2));

    assertThat(store.state().paused()).isTrue();
  }

  @Test
  default void everyStatusIsCounted(Driver store) {
    assertThat(store.state().counts()).containsOnlyKeys(RunStatus.values());
    assertThat(store.state().counts().values()).containsOnly(0L);

    store.create(
        run("a"), run("b"), run("c"), run("d"), run("e").key("k"), run("f"), run("g").delay(5));
    store.claim(3);
    store.complete("a");
    store.finish("b", FAILED);
    store.cancel("d");

    assertThat(store.state().counts())
        .isEqualTo(
            Map.of(QUEUED, 2L, RUNNING, 1L, WAITING, 1L, COMPLETED, 1L, FAILED, 1L, CANCELLED, 1L));
    assertThat(store.state().now()).isEqualTo(T0);
  }

  @Test
  default void theOldestQueuedRunIsTheOneQueuedLongestWhateverItsPlace(Driver store) {
    store.define(options().concurrencyPerKey(1));
    assertThat(store.state().oldestQueuedAt()).isEqualTo(NEVER);
    store.start(run("holder").key("k"));
    store.create(run("delayed").delay(30));
    store.advance(10);
    store.create(run("blocked").key("k").priority(9));
    store.advance(10);
    store.create(run("later"));
    store.pollAfter(20);

    assertThat(store.state().oldestQueuedAt()).isEqualTo(T0 + 10);
    store.cancel("blocked");
    assertThat(store.state().oldestQueuedAt()).isEqualTo(T0 + 20);
    store.claim(1);
    assertThat(store.state().oldestQueuedAt()).isEqualTo(T0 + 40);
  }

  @Test
  default void activityCountsEndsByMinuteAndIgnoresRemovals(Driver store) {
    store.create(run("a"), run("b"), run("c"), run("d").expireAfter(100_000).delay(NEVER));
    store.claim(2);
    store.complete("a");
    store.advance(59_999);
    store.finish("b", FAILED);
    store.advance(60_001);
    store.cancel("c");
    store.poll(0);
    store.delete("a");

    assertThat(done(store.session.catalog().activity(store.scope)))
        .containsExactly(new Minute(T0, 1, 1, 0), new Minute(T0 + 120_000, 0, 0, 2));
  }

  @Test
  default void activityCoversTheCurrentMinuteAndFiftyNineBefore(Driver store) {
    store.start(run("a"));
    store.complete("a");

    store.advance(3_599_999);
    assertThat(done(store.session.catalog().activity(store.scope))).hasSize(1);
    store.advance(1);
    assertThat(done(store.session.catalog().activity(store.scope))).isEmpty();

    store.start(run("b"));
    store.complete("b");
    assertThat(done(store.session.catalog().activity(store.scope)))
        .containsExactly(new Minute(store.now(), 1, 0, 0));
  }

  @Test
  default void aWorkerIsListedUntilItsTimeIsUpOrItLeaves(Driver store) {
    Catalog catalog = store.session.catalog();
    done(catalog.heartbeat("one", bytes("first"), 100));
    done(catalog.heartbeat("two", bytes("second"), 100));
    store.advance(99);
    done(catalog.heartbeat("one", bytes("again"), 100));
    assertThat(done(catalog.workers()))
        .extracting(Presence::workerId)
        .containsExactlyInAnyOrder("one", "two");

    store.advance(1);
    assertThat(done(catalog.workers()))
        .usingRecursiveFieldByFieldElementComparator()
        .containsExactly(new Presence("one", bytes("again"), T0 + 99));

    done(catalog.heartbeat("one", bytes("again"), 100));
    done(catalog.leave("one"));
    assertThat(done(catalog.workers())).isEmpty();
    assertThat(store.backend.leftovers()).isEmpty();
  }
}
