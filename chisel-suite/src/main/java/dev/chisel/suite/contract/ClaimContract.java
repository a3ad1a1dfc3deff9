package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.RUNNING;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.WorkCommands.Poll;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which runs a poll claims, keys and rates aside. */
interface ClaimContract {
  @Test
  default void aClaimMakesARunRunningUnderThePollsToken(Driver store) {
    store.create(run("a").key("k").tags("t"));
    store.advance(40);

    Polled polled = store.poll(5);

    Claim claim = polled.claims().get(0);
    String token = store.owner("a").token();
    assertThat(polled.now()).isEqualTo(T0 + 40);
    assertThat(claim.head())
        .isEqualTo(
            new RunHead(
                store.id("a"),
                RUNNING,
                T0 * 1000,
                1,
                0,
                "k",
                List.of("t"),
                null,
                T0,
                T0 + 40,
                T0 + 40,
                null,
                token,
                false,
                0))
        .isEqualTo(store.head("a"));
    assertThat(claim.content()).usingRecursiveComparison().isEqualTo(store.stored("a").content());
    assertThat(claim.fresh()).isTrue();
    assertThat(claim.queuedAt()).isEqualTo(T0);
    assertThat(claim.losses()).isZero();
  }

  @Test
  default void aResumedRunKeepsItsStartAndSaysWhenItWasLastQueued(Driver store) {
    store.start(run("a"));
    store.sleep("a", 100);
    store.pollAfter(150);
    store.advance(7);

    Claim claim = store.claimOne();

    assertThat(claim.fresh()).isFalse();
    assertThat(claim.queuedAt()).isEqualTo(T0 + 150);
    assertThat(claim.head().startedAt()).isEqualTo(T0);
  }

  @Test
  default void claimsStopAtTheSlotsAndSayThatThereIsMore(Driver store) {
    store.create(run("c"), run("a"), run("b"));

    assertThat(store.poll(0).moreToClaim()).isTrue();
    Polled polled = store.poll(2);
    assertThat(Driver.claimed(polled)).containsExactly("c", "a");
    assertThat(polled.moreToClaim()).isTrue();

    polled = store.poll(2);
    assertThat(Driver.claimed(polled)).containsExactly("b");
    assertThat(polled.moreToClaim()).isFalse();
  }

  @Test
  default void slotsAreAskedOnce(Driver store) {
    store.create(run("a"), run("b"));
    AtomicInteger asked = new AtomicInteger();

    Polled polled =
        done(
            store
                .session
                .work()
                .poll(new Poll(store.scope, "t", 1, asked::incrementAndGet, 99, false)));

    assertThat(polled.claims()).hasSize(1);
    assertThat(asked).hasValue(1);
  }

  @Test
  default void theLowestPriorityGoesFirstOverTheWholeRange(Driver store) {
    store.create(
        run("max").priority(Integer.MAX_VALUE),
        run("ten").priority(10),
        run("two").priority(2),
        run("zero"),
        run("minus").priority(-1),
        run("nearmin").priority(Integer.MIN_VALUE + 1),
        run("min").priority(Integer.MIN_VALUE),
        run("alsomin").priority(Integer.MIN_VALUE));

    assertThat(store.claimAll())
        .containsExactly("min", "alsomin", "nearmin", "minus", "zero", "two", "ten", "max");
  }

  @Test
  default void withinAPriorityResumedRunsGoBeforeFreshOnes(Driver store) {
    store.create(run("x"), run("y"), run("lazy").priority(1));
    store.claimAll();
    store.create(run("fresh"), run("urgent").priority(-1));
    Stream.of("lazy", "y", "x").forEach(name -> store.suspend(name, null));

    assertThat(store.claimAll()).containsExactly("urgent", "y", "x", "fresh", "lazy");
  }

  @Test
  default void dueRunsAreQueuedByTimeThenIdBehindThoseAlreadyQueued(Driver store) {
    store.create(run("c").delay(20), run("b").delay(20), run("z").delay(10));
    store.advance(30);
    store.create(run("queued"));

    assertThat(store.claimAll()).containsExactly("queued", "z", "b", "c");
  }

  @Test
  default void newerRunsArePassedOverWithoutBlockingTheRest(Driver store) {
    store.start(run("resumed").version(3));
    store.suspend("resumed", null);
    store.create(
        run("new").version(3).priority(-5),
        run("two").version(2),
        run("one").version(1),
        run("ten").version(10));

    Polled old = store.poll(10, 2, false);

    assertThat(Driver.claimed(old)).containsExactly("two", "one");
    assertThat(old.moreToClaim()).isFalse();
    assertThat(Driver.claimed(store.poll(10, 3, false))).containsExactly("new", "resumed");
  }

  @Test
  default void aPauseStopsEveryClaimButNeitherDueWorkNorOwners(Driver store) {
    store.start(run("resumed"));
    store.start(run("running"));
    store.sleep("resumed", 10);
    store.setPaused(true);
    store.create(run("fresh"));
    store.advance(10);

    Polled polled = store.poll(10);

    assertThat(polled.claims()).isEmpty();
    assertThat(polled.moreToClaim()).isFalse();
    assertThat(store.status("resumed")).isEqualTo(QUEUED);
    store.complete("running");
    store.setPaused(false);
    assertThat(store.claimAll()).containsExactly("resumed", "fresh");
  }

  @Test
  default void globalConcurrencyCountsRunningRunsOfAllSessions(Driver store) {
    store.define(options().globalConcurrency(2));
    Driver other = store.openAgain();
    store.create(run("a"), run("b"), run("c"), run("d"));
    store.claim(1);

    Polled polled = other.poll(10);
    assertThat(Driver.claimed(polled)).containsExactly("b");
    assertThat(polled.moreToClaim()).isFalse();

    store.sleep("a", 10);
    assertThat(other.claimAll()).containsExactly("c");
    store.advance(10);
    assertThat(other.claimAll()).isEmpty();
    other.complete("b");
    assertThat(other.claimAll()).containsExactly("a");
  }

  @Test
  default void aChangedGlobalConcurrencyAppliesToRunsAlreadyQueued(Driver store) {
    store.define(options().globalConcurrency(1));
    store.create(run("a"), run("b"), run("c"), run("d"));
    store.claimAll();

    assertThat(store.define(options().globalConcurrency(3)).claimAll()).containsExactly("b", "c");
    store.define(options().globalConcurrency(1)).complete("a", "b");
    assertThat(store.claimAll()).isEmpty();
  }
}
