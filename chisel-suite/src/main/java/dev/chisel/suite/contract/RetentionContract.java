package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.entries;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.Write;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Removing runs. */
interface RetentionContract {
  @Test
  default void eachFinalStatusIsKeptForItsOwnTimeFromItsEnd(Driver store) {
    store.define(options().keep(COMPLETED, 100, 9).keep(FAILED, 200, 9).keep(CANCELLED, 300, 9));
    store.create(run("completed"), run("failed"), run("cancelled"));
    store.claim(2);
    store.advance(1000);
    store.complete("completed");
    store.finish("failed", FAILED);
    store.cancel("cancelled");

    for (String name : List.of("completed", "failed", "cancelled")) {
      store.pollAfter(99);
      assertThat(store.exists(name)).isTrue();
      store.pollAfter(1);
      assertThat(store.exists(name)).isFalse();
    }
  }

  @Test
  default void anEndRemovesThoseThatEndedFirstPastTheCountWithTiesGoingById(Driver store) {
    store.define(options().keepAll(NEVER, 2));
    List<String> names = List.of("a", "b", "c", "z", "failed");
    store.triggerAll(names.stream().map(Draft::run).toList());
    store.claimAll();
    store.finish("failed", FAILED);
    store.complete("z");
    store.advance(1);

    store.complete("c", "b");
    assertThat(names).filteredOn(store::exists).containsExactly("a", "b", "c", "failed");
    store.complete("a");
    assertThat(names).filteredOn(store::exists).containsExactly("b", "c", "failed");
  }

  @Test
  default void aChangedRetentionAppliesToRunsThatHaveEnded(Driver store) {
    store.define(options().keepAll(100, 9));
    store.create(run("a"), run("b"));
    store.claimAll();
    store.complete("a", "b");

    store.define(options()).pollAfter(1000);
    assertThat(List.of("a", "b")).allMatch(store::exists);
    store.define(options().keepAll(NEVER, 1)).poll(0);
    assertThat(List.of("a", "b")).filteredOn(store::exists).containsExactly("b");
    store.define(options().keepAll(1000, 1)).poll(0);
    assertThat(store.exists("b")).isFalse();
  }

  @Test
  default void aDeleteAlsoRemovesRunsPastALoweredCount(Driver store) {
    store.create(run("a"), run("b"), run("c"));
    store.claimAll();
    store.complete("a", "b", "c");
    store.define(options().keepAll(NEVER, 1));

    assertThat(store.delete("c")).isTrue();

    assertThat(List.of("a", "b", "c")).filteredOn(store::exists).containsExactly("b");
  }

  @Test
  default void onlyARunThatHasEndedIsDeleted(Driver store) {
    store.create(run("ended"), run("running"), run("queued"), run("waiting").delay(5));
    store.claim(2);
    store.complete("ended");

    assertThat(List.of("running", "queued", "waiting"))
        .noneMatch(store::delete)
        .allMatch(store::exists);
    assertThat(store.delete("ended")).isTrue();
    assertThat(store.delete("ended")).isFalse();
    assertThat(store.state().counts()).containsEntry(COMPLETED, 0L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"age", "count", "delete"})
  default void nothingIsLeftOfARunThatUsedEverything(String removal, Driver store) {
    Options limits = options().concurrencyPerKey(1).rate(5, 50).ratePerKey(5, 50).digest(10, 5, 99);
    store.define(
        limits.keepAll(removal.equals("age") ? 100 : NEVER, removal.equals("count") ? 0 : 9));
    Link link = new Link(store.id("p"), "call", 0);
    store.create(
        run("a").key("k").tags("x", "y").deduplicate("d", 50).expireAfter(500).childOf(link));
    store.trigger(run("b").key("k"));
    store.advance(10);
    store.claimOne();
    store.signal("a", "1", "hook");
    store.write("a", new Write(entries("step", "1"), List.of(bytes("line")), true, "own", false));
    done(store.session.work().expect(store.owner("a"), List.of("o:own.0")));
    done(store.session.runs().watchEnd(store.id("a"), 0));
    assertThat(store.backend.leftovers()).isNotEmpty();

    store.complete("a");
    if (removal.equals("delete")) {
      store.delete("a");
    }
    done(
        store
            .session
            .runs()
            .acknowledge(store.scope, store.pollAfter(RunCommands.MERGED_ID_KEPT).outcomes()));

    assertThat(store.backend.leftovers()).isEmpty();
  }
}
