package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.RUNNING;
import static dev.chisel.internal.store.Ownership.LOST;
import static dev.chisel.internal.store.Ownership.OWNED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.StoreException;
import dev.chisel.internal.store.Ending.Cause;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunCommands.Cancelled;
import dev.chisel.internal.store.RunCommands.Signalled;
import dev.chisel.internal.store.RunReads.KeyState;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.WorkCommands.Owner;
import dev.chisel.internal.store.Write;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What holds for every operation of a session. */
interface SessionContract {
  @Test
  default void aHealthyStoreIsProbedWithoutWarningsAsOftenAsAsked(Driver store) {
    assertThat(done(store.session.probe())).isEmpty();
    assertThat(done(store.session.probe())).isEmpty();
    assertThat(store.session.address()).isNotBlank();
  }

  @Test
  default void sessionsSeeEachOthersRunsAndOutliveEachOther(Driver store) {
    Driver other = store.openAgain();
    other.create(run("a"));
    other.close();

    assertThat(store.claimAll()).containsExactly("a");
  }

  @Test
  default void aClosedSessionFailsItsFuturesAndStoresNothing(Driver store) {
    Driver other = store.openAgain();
    other.close();

    List<CompletableFuture<?>> calls =
        List.of(
            other.session.runs().trigger(store.scope, List.of(run("a").in(store.scope))),
            other.session.work().write(new Owner(store.id("a"), "t"), Write.NOTHING),
            other.session.reads().run(store.id("a")),
            other.session.catalog().workers(),
            other.session.schedules().get(store.scope, "s"),
            other.session.probe());

    for (CompletableFuture<?> call : calls) {
      assertThatThrownBy(() -> done(call)).cause().isInstanceOf(StoreException.class);
    }
    assertThat(store.exists("a")).isFalse();
  }

  @Test
  default void triggersFromOneThreadTakeEffectInOrderWithoutWaitingForEachOther(Driver store) {
    List<String> names = Values.numbered("r", 100);
    List<CompletableFuture<?>> calls = new ArrayList<>();
    for (int i = names.size() - 1; i >= 0; i--) {
      calls.add(
          store.session.runs().trigger(store.scope, List.of(run(names.get(i)).in(store.scope))));
    }
    CompletableFuture<Cancelled> cancel = store.session.runs().cancel(store.id(names.get(0)), null);
    calls.forEach(Values::done);

    assertThat(done(cancel)).isEqualTo(Cancelled.ENDED);
    assertThat(store.claimAll()).hasSize(99).isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Test
  default void aWorkersCallsTakeEffectInOrderWithoutWaitingForEachOther(Driver store) {
    store.start(run("a"));
    WorkCommands work = store.session.work();
    List<CompletableFuture<Ownership>> calls = new ArrayList<>();
    for (int i = 1; i <= 200; i++) {
      calls.add(work.write(store.owner("a"), Values.checkpoint("step", "" + i)));
    }
    calls.add(work.finish(store.owner("a"), Write.NOTHING, COMPLETED, bytes("1")));
    CompletableFuture<Ownership> late =
        work.write(store.owner("a"), Values.checkpoint("step", "0"));

    assertThat(calls).map(Values::done).containsOnly(OWNED);
    assertThat(done(late)).isEqualTo(LOST);
    assertThat(store.journal("a")).containsOnly(entry("step", "200"));
  }

  @Test
  default void sessionsThatPollAtOnceNeverClaimOneRunTwice(Driver store) {
    List<String> names = Values.numbered("r", 400);
    store.triggerAll(names.stream().map(Draft::run).toList());

    List<CompletableFuture<List<String>>> workers = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      Driver worker = store.openAgain();
      Supplier<List<String>> drain =
          () ->
              Stream.generate(() -> worker.claim(3))
                  .takeWhile(some -> !some.isEmpty())
                  .flatMap(List::stream)
                  .toList();
      workers.add(CompletableFuture.supplyAsync(drain, task -> new Thread(task).start()));
    }

    assertThat(workers.stream().map(Values::done).flatMap(List::stream).sorted()).isEqualTo(names);
  }

  @Test
  default void emptyListsGetEmptyAnswers(Driver store) {
    assertThat(done(store.session.runs().trigger(store.scope, List.of()))).isEmpty();
    assertThat(done(store.session.runs().deliver(store.scope, List.of(), 10))).isEmpty();
    assertThat(done(store.session.work().renew(store.scope, List.of(), 10))).isEmpty();
    assertThat(done(store.session.runs().acknowledge(store.scope, List.of()))).isNull();
  }

  @Test
  default void askingAboutWhatDoesNotExistStoresNothing(Driver store) {
    for (Driver workflow : List.of(store, store.open("undefined"))) {
      RunCommands runs = workflow.session.runs();
      Owner owner = new Owner(workflow.id("x"), "t");

      assertThat(workflow.exists("x")).isFalse();
      assertThat(workflow.cancel("x")).isEqualTo(Cancelled.REFUSED);
      assertThat(workflow.delete("x")).isFalse();
      assertThat(workflow.signal("x", "v", "id")).isEqualTo(Signalled.NOT_ACTIVE);
      assertThat(workflow.log("x")).isEmpty();
      assertThat(workflow.key("k")).isEqualTo(new KeyState(0, List.of(), store.now()));
      assertThat(workflow.poll(5).nextDueAt()).isEqualTo(NEVER);
      assertThat(done(runs.retry(workflow.id("x"), 0, true))).isFalse();
      assertThat(done(runs.watchEnd(workflow.id("x"), 0)).ending().cause())
          .isEqualTo(Cause.MISSING);
      assertThat(done(workflow.session.work().write(owner, Values.checkpoint("a", "b"))))
          .isEqualTo(LOST);
    }
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void workflowsAreKeptApart(Driver store) {
    Driver other = store.open("invoices").define(options().concurrencyPerKey(1));
    store.define(options().concurrencyPerKey(1));
    store.start(run("a").key("k").deduplicate("d", 1000));

    other.start(run("a").key("k").deduplicate("d", 1000));
    other.complete("a");

    assertThat(store.status("a")).isEqualTo(RUNNING);
  }
}
