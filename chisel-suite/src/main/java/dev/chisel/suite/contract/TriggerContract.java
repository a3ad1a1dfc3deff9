package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.internal.store.Triggered.Result.CREATED;
import static dev.chisel.internal.store.Triggered.Result.DUPLICATE;
import static dev.chisel.internal.store.Triggered.Result.KEY_REQUIRED;
import static dev.chisel.internal.store.Triggered.Result.UNKNOWN_WORKFLOW;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ending.Cause;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunContent;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads.StoredRun;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Creating runs. */
interface TriggerContract {
  @Test
  default void aNewRunIsQueuedWithWhatItWasGiven(Driver store) {
    Triggered triggered = store.trigger(run("a").version(4).priority(-7).key("k").tags("x", "y"));

    StoredRun run = store.stored("a");
    assertThat(triggered).isEqualTo(new Triggered(CREATED, store.id("a")));
    assertThat(run.head())
        .isEqualTo(
            new RunHead(
                store.id("a"),
                QUEUED,
                T0 * 1000,
                4,
                -7,
                "k",
                List.of("x", "y"),
                null,
                T0,
                T0,
                NEVER,
                null,
                null,
                false,
                0));
    assertThat(run.content())
        .usingRecursiveComparison()
        .isEqualTo(
            new RunContent(
                bytes("header of a"), bytes("a"), false, new JournalPage(List.of(), null)));
    assertThat(run.ending()).isNull();
    assertThat(run.now()).isEqualTo(T0);
  }

  @Test
  default void aRunKeepsTheVersionAndPriorityThatItsWorkflowHad(Driver store) {
    store.define(options().version(3).priority(5));
    store.create(run("a"));
    store.define(options().version(4).priority(6));

    assertThat(store.head("a").version()).isEqualTo(3);
    assertThat(store.head("a").priority()).isEqualTo(5);
  }

  @Test
  default void sequencesFollowTheClockAndGrowEvenWhenItGoesBack(Driver store) {
    store.create(run("a"), run("b"));
    store.advance(5);
    store.create(run("c"));
    store.advance(-100);
    store.create(run("d"));

    assertThat(Stream.of("a", "b", "c", "d").map(name -> store.head(name).sequence() - T0 * 1000))
        .containsExactly(0L, 1L, 5000L, 5001L);
  }

  @Test
  default void anUndefinedWorkflowTakesNoRun(Driver store) {
    Driver unknown = store.open("unknown");

    assertThat(unknown.trigger(run("a")))
        .isEqualTo(new Triggered(UNKNOWN_WORKFLOW, unknown.id("a")));
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void aRunWithoutARequiredKeyIsRefusedEvenIfItsIdExists(Driver store) {
    store.create(run("a"));
    store.define(options().keyRequired());

    assertThat(
            store.triggerAll(
                List.of(
                    run("a"),
                    run("b").deduplicate("d", 99),
                    run("c").key("k").deduplicate("d", 99))))
        .containsExactly(
            new Triggered(KEY_REQUIRED, store.id("a")),
            new Triggered(KEY_REQUIRED, store.id("b")),
            new Triggered(CREATED, store.id("c")));
    assertThat(store.exists("b")).isFalse();
  }

  @Test
  default void anIdThatExistsIsADuplicateUntilItsRunIsRemoved(Driver store) {
    store.start(run("a").ownId());
    store.complete("a");

    assertThat(store.trigger(run("a").ownId().input(bytes("other"))))
        .isEqualTo(new Triggered(DUPLICATE, store.id("a"), store.head("a").sequence()));
    assertThat(store.input("a")).isEqualTo("a");

    store.delete("a");
    store.create(run("a").ownId().input(bytes("other")));
    assertThat(store.input("a")).isEqualTo("other");
  }

  @Test
  default void runsOfOneBatchAreDuplicatesOfThoseBeforeThem(Driver store) {
    List<Draft> batch =
        List.of(run("a").deduplicate("d", 10), run("a"), run("b").deduplicate("d", 10));

    assertThat(store.triggerAll(batch))
        .containsExactly(
            new Triggered(CREATED, store.id("a")),
            new Triggered(DUPLICATE, store.id("a")),
            new Triggered(DUPLICATE, store.id("a")));
  }

  @Test
  default void aDeduplicationKeyStandsForItsRunForTheWindowFromItsFirstUse(Driver store) {
    store.create(run("a").deduplicate("d", 100));
    store.cancel("a");
    store.delete("a");

    store.advance(99);
    assertThat(store.trigger(run("b").deduplicate("d", 5000)))
        .isEqualTo(new Triggered(DUPLICATE, store.id("a")));
    store.advance(1);
    store.create(run("c").deduplicate("d", 100));

    store.pollAfter(99);
    assertThat(store.trigger(run("e").deduplicate("d", 100)).runId()).isEqualTo(store.id("c"));
  }

  @Test
  default void anIdThatExistsGoesBeforeADeduplicationKeyAndPutsNoneInForce(Driver store) {
    store.create(run("a"), run("b").deduplicate("taken", 100));

    assertThat(store.trigger(run("a").deduplicate("taken", 100)).runId()).isEqualTo(store.id("a"));
    assertThat(store.trigger(run("a").deduplicate("free", 100)).result()).isEqualTo(DUPLICATE);
    store.create(run("c").deduplicate("free", 100));
  }

  @Test
  default void aRunIsDueAtTheLaterOfItsDelayAndItsTime(Driver store) {
    store.create(
        run("a").delay(50).notBefore(T0 + 20),
        run("b").delay(20).notBefore(T0 + 70),
        run("c").notBefore(T0));

    assertThat(store.head("a").waiting()).isEqualTo(new Wait(Kind.DELAY, T0 + 50, ""));
    assertThat(store.head("b").waiting()).isEqualTo(new Wait(Kind.DELAY, T0 + 70, ""));
    assertThat(store.claimAll()).containsExactly("c");
    store.advance(49);
    assertThat(store.claimAll()).isEmpty();
    store.advance(1);
    assertThat(store.claimAll()).containsExactly("a");
  }

  @Test
  default void noTimePassesNever(Driver store) {
    store.create(run("a").delay(NEVER).deduplicate("d", NEVER), run("b").notBefore(NEVER - 1));

    assertThat(store.head("a").waiting().until()).isEqualTo(NEVER);
    assertThat(store.head("b").waiting().until()).isEqualTo(NEVER - 1);
    store.cancel("b");
    assertThat(store.poll(1).nextDueAt()).isEqualTo(NEVER);
  }

  @Test
  default void aRunThatHasNotStartedInTimeExpiresWhereverItWaits(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.start(run("started").key("k").expireAfter(10));
    store.create(
        run("queued").expireAfter(100),
        run("blocked").key("k").expireAfter(100),
        run("delayed").delay(100).expireAfter(100));
    store.sleep("started", 5000);

    assertThat(store.pollAfter(99).expired()).isEmpty();
    store.advance(1);
    Polled polled = store.poll(10);

    assertThat(polled.claims()).isEmpty();
    assertThat(polled.expired()).map(Driver::name).containsExactly("blocked", "delayed", "queued");
    assertThat(store.stored("queued").ending())
        .usingRecursiveComparison()
        .isEqualTo(Ending.by(Cause.EXPIRY));
    assertThat(store.status("started")).isEqualTo(WAITING);
  }
}
