package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.internal.store.Triggered.Result.CANNOT_GATHER;
import static dev.chisel.internal.store.Triggered.Result.CREATED;
import static dev.chisel.internal.store.Triggered.Result.DUPLICATE;
import static dev.chisel.internal.store.Triggered.Result.MERGED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.numbered;
import static dev.chisel.suite.contract.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunContent;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads.Filter;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Debounces and digests. */
interface GatheringContract {
  @Test
  default void aDebounceBecomesWhatItsLatestTriggerAsksFor(Driver store) {
    store.define(options().debounce(100, 1000));
    store.create(run("a").key("k").tags("first").expireAfter(150));
    store.advance(99);

    Triggered merged = store.trigger(run("b").key("k").tags("second").priority(5).version(2));

    assertThat(merged).isEqualTo(new Triggered(MERGED, store.id("a")));
    assertThat(store.exists("b")).isFalse();
    assertThat(store.head("a"))
        .isEqualTo(
            new RunHead(
                store.id("a"),
                WAITING,
                T0 * 1000,
                2,
                5,
                "k",
                List.of("second"),
                null,
                T0,
                T0,
                NEVER,
                new Wait(Kind.DEBOUNCE, T0 + 199, ""),
                null,
                false,
                0));
    store.advance(99);
    assertThat(store.claimAll()).isEmpty();
    store.advance(1);
    RunContent content = store.claimOne().content();
    assertThat(text(content.input())).isEqualTo("b");
    assertThat(text(content.header())).isEqualTo("header of b");
    assertThat(content.gathered()).isFalse();
    assertThat(tagged(store, "first")).isEmpty();
    assertThat(tagged(store, "second")).containsExactly("a");
  }

  private static List<String> tagged(Driver store, String tag) {
    Filter filter = new Filter(store.scope, null, tag, null, null, false, 0, 1L << 52, false, 10);
    return done(store.session.reads().list(filter)).runs().stream()
        .map(run -> Driver.name(run.id()))
        .toList();
  }

  @Test
  default void aDigestServesEachInputAtLeastAsWellAsItsTriggerAsked(Driver store) {
    store.define(options().digest(100, 50, 1000));
    store.create(run("a").tags("first").priority(3).expireAfter(10));
    store.trigger(run("b").tags("first", "second").priority(1).version(2).expireAfter(500));
    store.trigger(
        run("c").tags(numbered("t", 16).toArray(String[]::new)).priority(2).expireAfter(20));

    RunHead head = store.head("a");
    assertThat(head.priority()).isEqualTo(1);
    assertThat(head.version()).isEqualTo(2);
    assertThat(head.tags()).hasSize(NewRun.MOST_TAGS).startsWith("first", "second");
    assertThat(head.tags()).allMatch(tag -> tagged(store, tag).equals(List.of("a")));
    store.advance(100);
    assertThat(text(store.claimOne().content().header())).isEqualTo("header of a");
  }

  @Test
  default void aDebounceThatNeverGoesQuietIsDueAtItsBound(Driver store) {
    store.define(options().debounce(100, 250));
    for (String name : List.of("a", "b", "c")) {
      store.trigger(run(name));
      store.advance(90);
    }

    assertThat(store.head("a").waiting().until()).isEqualTo(T0 + 250);
  }

  @Test
  default void anInputAtTheEdgeQueuesTheRunThatIsDueAndOpensTheNext(Driver store) {
    store.define(options().digest(100, 10, 1000));
    store.create(run("a"));
    store.advance(99);
    store.trigger(run("b"));
    store.advance(1);

    store.create(run("c"));

    assertThat(store.status("a")).isEqualTo(QUEUED);
    assertThat(store.input("a")).isEqualTo("[a,b]");
    assertThat(store.head("c").waiting()).isEqualTo(new Wait(Kind.DIGEST, T0 + 200, ""));
    assertThat(store.input("c")).isEqualTo("[c]");
  }

  @Test
  default void eachKeyAndNoKeyGatherApart(Driver store) {
    store.define(options().digest(100, 10, 1000));
    store.create(run("a").key("x"), run("b").key("y"), run("c"));
    store.triggerAll(List.of(run("d"), run("e").key("y"), run("f").key("x")));
    store.advance(100);

    List<Claim> claims = store.poll(10).claims();

    assertThat(claims)
        .map(claim -> text(claim.content().input()))
        .containsExactly("[a,f]", "[b,e]", "[c,d]");
    assertThat(claims).allMatch(claim -> claim.content().gathered());
  }

  @Test
  default void aDigestIsDueAsSoonAsItIsFull(Driver store) {
    store.define(options().digest(100, 2, 1000));

    List<Triggered> results =
        store.triggerAll(Stream.of("a", "b", "c", "d", "e").map(Draft::run).toList());

    assertThat(results)
        .extracting(Triggered::result)
        .containsExactly(CREATED, MERGED, CREATED, MERGED, CREATED);
    assertThat(store.claimAll()).containsExactly("a", "c");
    assertThat(store.input("c")).isEqualTo("[c,d]");
    store.trigger(run("f"));
    assertThat(store.claimAll()).containsExactly("e");
  }

  @Test
  default void aDigestOfOneItemIsDueAtOnce(Driver store) {
    store.define(options().digest(100, 1, 1000));
    store.create(run("a"), run("b"));

    assertThat(store.claimAll()).containsExactly("a", "b");
  }

  @Test
  default void anInputThatWouldPassADigestsBytesOpensTheNext(Driver store) {
    store.define(options().digest(100, 10, "[aaa,bb]".length()));

    store.triggerAll(Stream.of("aaa", "bb", "c", "ddddd", "oversized").map(Draft::run).toList());

    assertThat(store.claimAll()).containsExactly("aaa", "c", "ddddd");
    assertThat(store.input("aaa")).isEqualTo("[aaa,bb]");
    assertThat(store.input("oversized")).isEqualTo("[oversized]");
  }

  @Test
  default void aLargeDigestKeepsEveryInputInOrder(Driver store) {
    store.define(options().digest(100, 9000, 1 << 20));
    List<String> names = Values.numbered("r", 9000);

    store.triggerAll(names.stream().map(Draft::run).toList());

    assertThat(text(store.claimOne().content().input()))
        .isEqualTo("[" + String.join(",", names) + "]");
  }

  @Test
  default void anItemWithAnOwnIdADelayOrATimeCannotBeGathered(Driver store) {
    for (Options options : List.of(options().debounce(10, 20), options().digest(10, 5, 99))) {
      store.define(options);

      assertThat(
              store.triggerAll(
                  List.of(run("a").ownId(), run("b").delay(1), run("c").notBefore(T0 - 1))))
          .extracting(Triggered::result)
          .containsOnly(CANNOT_GATHER);
    }
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void aRunThatStandsAloneLeavesTheOpenDigestAsItIs(Driver store) {
    store.define(options().digest(100, 10, 1000));
    store.create(run("open"));

    store.create(
        run("alone").form(NewRun.Form.ALONE).ownId(),
        run("array").form(NewRun.Form.GATHERED).input(bytes("[1,2]")).delay(5));
    store.advance(5);

    assertThat(store.poll(10).claims())
        .map(claim -> text(claim.content().input()) + " " + claim.content().gathered())
        .containsExactly("alone false", "[1,2] true");
    assertThat(store.trigger(run("next"))).isEqualTo(new Triggered(MERGED, store.id("open")));
  }

  @Test
  default void aMergedInputPutsItsDeduplicationKeyInForce(Driver store) {
    store.define(options().digest(100, 10, 1000));
    store.create(run("a"));
    store.trigger(run("b").deduplicate("d", 500));

    assertThat(store.trigger(run("c").deduplicate("d", 500)))
        .isEqualTo(new Triggered(DUPLICATE, store.id("a")));
    assertThat(store.input("a")).isEqualTo("[a,b]");
  }

  @Test
  default void endingARunClosesItsDebounce(Driver store) {
    store.define(options().debounce(100, 1000));
    store.create(run("a").key("k"));
    store.cancel("a");

    store.create(run("b").key("k").expireAfter(10));
    store.pollAfter(10);

    store.create(run("c").key("k"));
  }

  @Test
  default void endingAnEarlierRunLeavesTheNextDebounceOpen(Driver store) {
    store.define(options().debounce(100, 1000));
    store.create(run("a").key("k"));
    store.advance(100);
    store.create(run("b").key("k"));
    store.claim(1);
    store.complete("a");

    assertThat(store.trigger(run("c").key("k"))).isEqualTo(new Triggered(MERGED, store.id("b")));
  }

  @Test
  default void noInputIsLostWhenAWorkflowChangesHowItGathers(Driver store) {
    store.define(options().digest(100, 10, 1000)).create(run("a"));
    store.define(options().debounce(100, 1000)).create(run("b"));
    store.define(options().digest(100, 10, 1000)).create(run("c"));
    store.define(options()).create(run("d"));
    store.advance(100);

    assertThat(store.poll(10).claims())
        .map(claim -> text(claim.content().input()))
        .containsExactly("[a]", "b", "d", "[c]");
  }

  @Test
  default void aMergedTriggerThatIsRepeatedUnderItsIdAddsNoSecondItem(Driver store) {
    store.define(options().digest(100, 10, 1000));
    store.create(run("a"));
    store.trigger(run("b"));

    assertThat(store.trigger(run("b"))).isEqualTo(new Triggered(DUPLICATE, store.id("a")));
    store.pollAfter(RunCommands.MERGED_ID_KEPT - 1);
    assertThat(store.trigger(run("b"))).isEqualTo(new Triggered(DUPLICATE, store.id("a")));

    assertThat(store.input("a")).isEqualTo("[a,b]");
    assertThat(store.exists("b")).isFalse();
  }
}
