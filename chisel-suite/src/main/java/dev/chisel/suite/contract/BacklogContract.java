package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.internal.store.StoreSession.BATCH;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Polled;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Backlogs larger than one operation's share. */
interface BacklogContract {
  int MANY = 2200;

  private static List<String> create(Driver store, int count, UnaryOperator<Draft> shape) {
    List<String> names = Values.numbered("r", count);
    store.triggerAll(names.stream().map(name -> shape.apply(run(name))).toList());
    return names;
  }

  /** Polls for as long as the store says that it left something. */
  private static List<Polled> drain(Driver store, int slots) {
    List<Polled> polls = new ArrayList<>();
    Polled last;
    do {
      last = store.poll(slots);
      polls.add(last);
      assertThat(polls).hasSizeLessThan(MANY);
    } while (last.nextDueAt() <= store.now() || (slots > 0 && last.moreToClaim()));
    return polls;
  }

  private static List<String> claimEverything(Driver store) {
    return drain(store, BATCH).stream().flatMap(polled -> Driver.claimed(polled).stream()).toList();
  }

  @Test
  default void timersAndLeasesThatComeDueTogetherAreDoneInSharesAndInOrder(Driver store) {
    List<String> names = create(store, MANY, draft -> draft.delay(10));
    store.advance(10);
    assertThat(store.poll(0).nextDueAt()).isLessThanOrEqualTo(store.now());
    assertThat(claimEverything(store)).isEqualTo(names);

    store.advance(LEASE);
    assertThat(store.poll(0).nextDueAt()).isLessThanOrEqualTo(store.now());
    assertThat(claimEverything(store)).isEqualTo(names);
  }

  @Test
  default void noneOfManyRunsThatExpireTogetherIsClaimed(Driver store) {
    List<String> names = Values.numbered("r", MANY);
    store.triggerAll(
        IntStream.range(0, MANY).mapToObj(i -> run(names.get(i)).expireAfter(MANY - i)).toList());
    store.create(run("patient"));
    store.advance(MANY);

    List<Polled> polls = drain(store, 10);

    assertThat(polls).flatMap(Driver::claimed).containsExactly("patient");
    assertThat(
            polls.stream().flatMap(polled -> polled.expired().stream()).map(Driver::name).sorted())
        .isEqualTo(names);
  }

  @Test
  default void aBacklogOfEndedRunsAndSpentKeysIsRemovedWhole(Driver store) {
    create(store, MANY, draft -> draft.expireAfter(1).tags("t").deduplicate(Ids.random(), 50));
    store.advance(1);
    drain(store, 0);

    store.define(options().keepAll(100, 1000));
    drain(store, 0);
    assertThat(store.state().counts()).containsEntry(CANCELLED, 1000L);
    store.advance(100);
    drain(store, 0);
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void aBusyKeysBacklogDoesNotDelayAnotherKey(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.start(run("holder").key("busy"));
    create(store, MANY, draft -> draft.key("busy").priority(-1));
    store.create(run("other").key("quiet"));

    Polled polled = store.poll(10);

    assertThat(Driver.claimed(polled)).containsExactly("other");
    assertThat(polled.moreToClaim()).isFalse();
  }

  @Test
  default void manyKeysThatAreHeldBackDelayNoOtherAndAreAllFreedByANewLimit(Driver store) {
    store.define(options().concurrencyPerKey(1));
    List<String> keys = Values.numbered("k", 1100);
    for (String round : List.of("first", "second")) {
      store.triggerAll(keys.stream().map(key -> run(round + key).key(key)).toList());
    }
    assertThat(claimEverything(store))
        .hasSize(keys.size())
        .allMatch(name -> name.startsWith("first"));

    store.start(run("other").key("quiet"));

    store.define(options().concurrencyPerKey(2));
    assertThat(claimEverything(store)).hasSize(keys.size());
  }

  @Test
  default void newerRunsInAnyNumberDoNotDelayAnOlderWorker(Driver store) {
    create(store, MANY, draft -> draft.version(2));
    store.create(run("old").version(1));

    assertThat(Driver.claimed(store.poll(10, 1, false))).containsExactly("old");
  }

  @Test
  default void aRunWithManyLinksTellsEveryParent(Driver store) {
    store.triggerAll(
        IntStream.range(0, MANY)
            .mapToObj(i -> run("shared").childOf(new Link(store.id("p"), "call", i)))
            .toList());
    store.cancel("shared");

    List<Integer> told = new ArrayList<>();
    for (Polled polled : drain(store, 0)) {
      assertThat(polled.outcomes()).hasSizeLessThanOrEqualTo(BATCH);
      polled.outcomes().forEach(outcome -> told.add(outcome.link().index()));
      done(store.session.runs().acknowledge(store.scope, polled.outcomes()));
    }

    assertThat(told).hasSize(MANY).doesNotHaveDuplicates();
    store.delete("shared");
    assertThat(store.backend.leftovers()).isEmpty();
  }
}
