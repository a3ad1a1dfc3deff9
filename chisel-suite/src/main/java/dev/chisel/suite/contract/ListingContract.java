package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.RunReads.Filter;
import dev.chisel.internal.store.RunReads.Listing;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Listing runs. */
interface ListingContract {
  long LAST = (1L << 53) - 1;

  private static Listing page(Driver store, long min, long max, boolean newestFirst, int limit) {
    return done(
        store
            .session
            .reads()
            .list(
                new Filter(
                    store.scope, null, null, null, null, false, min, max, newestFirst, limit)));
  }

  private static List<String> names(Listing listing) {
    return listing.runs().stream().map(head -> Driver.name(head.id())).toList();
  }

  /** Follows a listing to its end, oldest first. */
  static List<String> matching(
      Driver store, RunStatus status, String tag, String key, String parent) {
    List<String> names = new ArrayList<>();
    for (Long after = 0L; after != null; ) {
      Filter filter =
          new Filter(store.scope, status, tag, key, parent, false, after + 1, LAST, false, 100);
      Listing listing = done(store.session.reads().list(filter));
      names.addAll(names(listing));
      after = listing.continueAfter();
    }
    return names;
  }

  @Test
  default void runsAreListedByCreationInEitherDirectionWithTheirHeads(Driver store) {
    store.create(run("b").priority(5), run("c").key("k").tags("t"), run("a").delay(9));
    store.claim(1);

    assertThat(page(store, 0, LAST, false, 10))
        .isEqualTo(new Listing(List.of(store.head("b"), store.head("c"), store.head("a")), null));
    assertThat(names(page(store, 0, LAST, true, 10))).containsExactly("a", "c", "b");
  }

  @Test
  default void bothBoundsAreInclusive(Driver store) {
    store.create(run("a"), run("b"), run("c"), run("d"));
    long first = T0 * 1000;

    assertThat(names(page(store, first + 1, first + 2, false, 10))).containsExactly("b", "c");
    assertThat(names(page(store, first + 1, first + 2, true, 10))).containsExactly("c", "b");
    assertThat(page(store, first + 2, first + 1, false, 10))
        .isEqualTo(new Listing(List.of(), null));
  }

  @Test
  default void aPageContinuesAfterItsLastRunUnlessTheRangeHoldsNoMore(Driver store) {
    store.create(run("a"), run("b"), run("c"), run("d"));

    Listing first = page(store, 0, LAST, true, 2);
    store.create(run("e"));
    store.cancel("c");
    store.delete("c");
    Listing second = page(store, 0, first.continueAfter() - 1, true, 2);

    assertThat(names(first)).containsExactly("d", "c");
    assertThat(names(second)).containsExactly("b", "a");
    assertThat(second.continueAfter()).isNull();
  }

  @Test
  default void aRunMustMatchEveryPartOfTheFilter(Driver store) {
    String parent = store.id("p");
    store.create(
        run("all").key("k").tags("t", "u").childOf(new Link(parent, "c", 0)),
        run("untagged").key("k").childOf(new Link(parent, "c", 1)),
        run("otherkey").key("t").tags("t", "k").childOf(new Link(parent, "c", 2)),
        run("orphan").key("k").tags("t"),
        run("waiting").key("k").tags("t").childOf(new Link(parent, "c", 3)).delay(5));

    assertThat(matching(store, WAITING, null, null, null)).containsExactly("waiting");
    assertThat(matching(store, null, "u", null, null)).containsExactly("all");
    assertThat(matching(store, null, null, "t", null)).containsExactly("otherkey");
    assertThat(matching(store, null, null, null, parent))
        .containsExactly("all", "untagged", "otherkey", "waiting");
    assertThat(matching(store, QUEUED, "t", "k", parent)).containsExactly("all");
    assertThat(matching(store, null, "absent", null, null)).isEmpty();
  }

  @Test
  default void aStatusIsListedByCreationWhateverOrderRunsReachedItIn(Driver store) {
    store.create(run("a"), run("b"), run("c"), run("d"));
    store.claimAll();
    store.complete("c");
    store.advance(1);
    store.complete("a");
    store.finish("b", FAILED);
    store.retry("b");

    assertThat(
            Stream.of(RunStatus.values())
                .map(status -> String.join("", matching(store, status, null, null, null))))
        .containsExactly("b", "d", "", "ac", "", "");
  }

  @Test
  default void aRareMatchInLargeIndexesIsReachedThroughShortPages(Driver store) {
    store.triggerAll(Values.numbered("t", 2500).stream().map(name -> run(name).tags("t")).toList());
    store.triggerAll(Values.numbered("k", 2500).stream().map(name -> run(name).key("k")).toList());
    store.create(run("both").tags("t").key("k"));

    Listing first =
        done(
            store
                .session
                .reads()
                .list(new Filter(store.scope, null, "t", "k", null, false, 0, LAST, false, 10)));

    assertThat(first.runs()).isEmpty();
    assertThat(matching(store, null, "t", "k", null)).containsExactly("both");
  }
}
