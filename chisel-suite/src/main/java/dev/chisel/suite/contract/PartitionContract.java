package dev.chisel.suite.contract;

import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.Triggered.Result;
import dev.chisel.internal.store.WorkflowConfig;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What keeps engines with different counts of partitions from splitting a key. */
interface PartitionContract {
  private static int countAfterDefining(Driver store, int count) {
    done(store.session.catalog().define(options().of("orders").forPartition(0, count), false));
    return store.state().config().partitions();
  }

  private static Result resultOf(Driver store, NewRun run) {
    return done(store.session.runs().trigger(Ids.scopeOf(run.id()), List.of(run))).get(0).result();
  }

  @Test
  default void aCountChangesOnlyFromOneAndWhileNothingOfARunIsStored(Driver store) {
    store.define(options().ratePerKey(1, 200));
    store.start(run("a").key("k"));
    assertThat(countAfterDefining(store, 4)).isOne();
    store.complete("a");
    assertThat(countAfterDefining(store, 4)).isOne();
    store.delete("a");
    assertThat(countAfterDefining(store, 4)).as("with a rate window").isOne();

    store.create(run("b").deduplicate("d", 100_000));
    store.cancel("b");
    store.delete("b");
    store.pollAfter(90_000);
    assertThat(countAfterDefining(store, 4)).as("with a deduplication key").isOne();

    store.pollAfter(90_000);
    assertThat(countAfterDefining(store, 4)).isEqualTo(4);
    assertThat(countAfterDefining(store, 1)).isEqualTo(4);
    assertThat(countAfterDefining(store, 8)).isEqualTo(4);
  }

  @Test
  default void theFirstPartitionRefusesARunThatWasRoutedByAnotherCount(Driver store) {
    NewRun run = run("a").in(store.scope);
    store.define(options());
    assertThat(resultOf(store, run.in(store.scope, 4))).isEqualTo(Result.MISROUTED);
    countAfterDefining(store, 4);

    assertThat(resultOf(store, run)).isEqualTo(Result.MISROUTED);
    assertThat(resultOf(store, run.in(store.scope, 8))).isEqualTo(Result.MISROUTED);
    Change tick = new Change("hourly", 0, store.now(), new byte[0], List.of(run), false);
    assertThat(done(store.session.schedules().save(store.scope, tick)).applied()).isFalse();
    assertThat(resultOf(store, run.in(store.scope, 4))).isEqualTo(Result.CREATED);
  }

  @Test
  default void aLaterPartitionHasItsOwnScopeAndBeginsPaused(Driver store) {
    Catalog catalog = store.session.catalog();
    WorkflowConfig later = options().of("orders").forPartition(2, 4);
    NewRun run = run("a").in(store.scope).in(later.scope(), 4);
    countAfterDefining(store, 4);
    assertThat(resultOf(store, run)).isEqualTo(Result.UNKNOWN_WORKFLOW);
    done(catalog.define(later, false));

    assertThat(done(catalog.workflow(later.scope())).orElseThrow().paused()).isTrue();
    assertThat(store.state().paused()).isFalse();
    assertThat(resultOf(store, run)).isEqualTo(Result.CREATED);
    assertThat(done(catalog.workflowIds())).containsExactly("orders");
  }
}
