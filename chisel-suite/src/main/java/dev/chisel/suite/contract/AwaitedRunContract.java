package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What callers and parents who wait for a run are told. */
interface AwaitedRunContract {
  @Test
  default void aWatchTellsARunFromALaterOneWithTheSameOwnId(Driver store) {
    long first = store.trigger(run("a").ownId()).sequence();
    assertThat(first)
        .isEqualTo(store.head("a").sequence())
        .isEqualTo(store.trigger(run("a").ownId()).sequence());
    store.cancel("a");
    store.delete("a");
    store.start(run("a").ownId());
    done(store.session.notifications().watchResults(store.scope));
    long second = done(store.session.runs().watchEnd(store.id("a"), 0)).sequence();

    store.complete("a");

    assertThat(store.heard().sequences).containsExactly(second).doesNotContain(first);
    assertThat(done(store.session.runs().watchEnd(store.id("a"), first)).ending().cause())
        .isEqualTo(Ending.Cause.MISSING);
    assertThat(done(store.session.runs().watchEnd(store.id("a"), second)).ending().status())
        .isEqualTo(COMPLETED);
  }

  @Test
  default void aWatchedEndOutlastsAShortRetentionForAWhile(Driver store) {
    store.define(options().keepAll(0, 0));
    store.start(run("a"));
    RunCommands runs = store.session.runs();
    long sequence = done(runs.watchEnd(store.id("a"), 0)).sequence();

    done(
        store.session.work().finish(store.owner("a"), Write.NOTHING, COMPLETED, new byte[100_000]));

    assertThat(store.exists("a")).isFalse();
    assertThat(done(runs.watchEnd(store.id("a"), sequence)).ending().output()).hasSize(100_000);
    assertThat(done(runs.watchEnd(store.id("a"), 0)).ending().cause())
        .isEqualTo(Ending.Cause.MISSING);
    store.advance(RunCommands.ENDING_KEPT);
    assertThat(done(runs.watchEnd(store.id("a"), sequence)).ending().cause())
        .isEqualTo(Ending.Cause.MISSING);
  }

  @Test
  default void anEndThatComesBeforeItsCallerCanAskOutlastsAShortRetention(Driver store) {
    store.define(options().keepAll(0, 0));
    long sequence = store.trigger(run("a")).sequence();
    RunCommands runs = store.session.runs();

    store.cancel("a");

    assertThat(store.exists("a")).isFalse();
    assertThat(done(runs.watchEnd(store.id("a"), sequence)).ending().cause())
        .isEqualTo(Ending.Cause.CANCEL);
    store.advance(RunCommands.TIME_TO_ASK);
    assertThat(done(runs.watchEnd(store.id("a"), sequence)).ending().cause())
        .isEqualTo(Ending.Cause.MISSING);
  }

  @ParameterizedTest
  @CsvSource({"700, 10", "9, 400000"})
  default void everyOneOfManyParentsGetsTheOutcomeThoughTheRunIsGone(
      int parents, int size, Driver store) {
    store.define(options().keepAll(0, 0));
    store.start(run("a"));
    List<Link> links =
        IntStream.range(0, parents)
            .mapToObj(i -> new Link(store.id("p" + i), "call" + i, 0))
            .toList();
    links.stream()
        .map(link -> store.session.runs().attach(store.id("a"), link))
        .toList()
        .forEach(Values::done);

    done(store.session.work().finish(store.owner("a"), Write.NOTHING, COMPLETED, new byte[size]));

    List<Outcome> outcomes = new ArrayList<>();
    Polled polled;
    do {
      polled = store.poll(0);
      outcomes.addAll(polled.outcomes());
      done(store.session.runs().acknowledge(store.scope, polled.outcomes()));
    } while (polled.nextDueAt() <= store.now());
    assertThat(outcomes)
        .allMatch(outcome -> outcome.ending().output().length == size)
        .map(Outcome::link)
        .containsExactlyInAnyOrderElementsOf(links);
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void theSignalsOfARunCanBeReadWithoutTheirValues(Driver store) {
    store.create(run("a"));
    store.signal("a", "1", null);
    store.advance(5);
    store.signal("a", "2", null);
    store.cancel("a");

    assertThat(store.stored("a").signals()).isEqualTo(2);
    assertThat(done(store.session.reads().signals(store.id("a"), List.of(1, 2))))
        .containsExactly(new RunReads.SignalArrival("note", store.now()));
  }

  @Test
  default void aKeptEndIsNotReplacedByALaterRunWithTheSameOwnId(Driver store) {
    store.define(options().keepAll(0, 0));
    long sequence = store.trigger(run("a").ownId()).sequence();
    store.claimOne();
    store.complete("a");
    store.start(run("a").ownId());
    store.finish("a", RunStatus.FAILED);

    assertThat(done(store.session.runs().watchEnd(store.id("a"), sequence)).ending().status())
        .isEqualTo(COMPLETED);
  }
}
