package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.LEASE;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When a poll says that the next is needed. */
interface NextPollContract {
  @Test
  default void eachKindOfDueWorkAsksForAPollAtItsTime(Driver store) {
    store.define(options().keep(CANCELLED, 300, 9).keep(COMPLETED, NEVER, 9));
    store.start(run("running"));
    store.create(
        run("delayed").delay(100).deduplicate("d", 400),
        run("expiring").delay(NEVER).expireAfter(50));

    List<Long> polls = new ArrayList<>();
    for (long next = store.poll(0).nextDueAt(); next != NEVER && polls.size() < 9; ) {
      polls.add(next - T0);
      next = store.pollAfter(next - store.now()).nextDueAt();
    }

    assertThat(polls).containsExactly(50L, 100L, 350L, 400L, LEASE);
  }

  @Test
  default void aRateLimitAsksForAPollWhenItLetsARunGo(Driver store) {
    for (Options options : List.of(options().rate(2, 1000), options().ratePerKey(2, 1000))) {
      Driver workflow = store.open(Ids.random()).define(options);
      workflow.start(run("a").key("k"));
      store.advance(400);
      workflow.create(run("b").key("k"), run("c").key("k"));

      Polled polled = workflow.poll(10);

      assertThat(polled.moreToClaim()).isFalse();
      assertThat(polled.nextDueAt()).isEqualTo(store.now() + 600);
    }
  }

  @Test
  default void anOutcomeThatWasHandedOutAsksForAPollAfterTheLease(Driver store) {
    done(store.session.runs().attach(store.id("missing"), new Link(store.id("p"), "call", 0)));

    assertThat(store.poll(0).nextDueAt()).isEqualTo(T0 + LEASE);
  }

  @Test
  default void aScheduleAsksForAPollOnlyFromThoseWhoFireSchedules(Driver store) {
    ScheduleContract.save(store, "s", 0, T0 + 70, false);

    assertThat(store.poll(0, 1, true).nextDueAt()).isEqualTo(T0 + 70);
    assertThat(store.poll(0, 1, false).nextDueAt()).isEqualTo(NEVER);
  }

  @Test
  default void runsThatWaitForASlotAPlaceOrANewerWorkerAskForNoPoll(Driver store) {
    store.define(options().concurrencyPerKey(1));
    store.start(run("holder").key("k"));
    store.suspend("holder", new Wait(Kind.SIGNAL, NEVER, "note"));
    store.create(run("blocked").key("k"), run("newer").version(2), run("ready"));

    assertThat(store.poll(0, 1, true).nextDueAt()).isEqualTo(NEVER);
  }
}
