package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.internal.store.Ownership.OWNED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.RunCommands.Signalled;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.internal.store.WorkCommands.Inbox;
import dev.chisel.internal.store.WorkCommands.Received;
import dev.chisel.internal.store.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Signals and the inbox. */
interface SignalContract {
  @Test
  default void signalsAreKeptInOrderFromBeforeTheRunStarts(Driver store) {
    store.create(run("a"));
    assertThat(store.signal("a", "1", null)).isEqualTo(Signalled.ACCEPTED);
    store.claimOne();
    store.advance(5);
    store.signal("a", "1", null);
    done(store.session.runs().signal(store.id("a"), "other", bytes("2"), null, 9, 99));
    store.advance(5);

    List<Received> all =
        List.of(
            new Received("note", bytes("1"), T0),
            new Received("note", bytes("1"), T0 + 5),
            new Received("other", bytes("2"), T0 + 5));
    for (int from : new int[] {0, 2, 3, 50, 0}) {
      assertThat(store.inbox("a", from))
          .usingRecursiveComparison()
          .isEqualTo(new Inbox(OWNED, T0 + 10, all.subList(Math.min(3, from), 3), 3));
    }
  }

  @Test
  default void aSignalQueuesOnlyARunThatWaitsForOne(Driver store) {
    store.create(run("listening"), run("sleeping"), run("delayed").delay(100));
    store.claimAll();
    store.suspend("listening", new Wait(Kind.SIGNAL, NEVER, "something else"));
    store.sleep("sleeping", 100);

    Stream.of("listening", "sleeping", "delayed").forEach(name -> store.signal(name, "1", null));

    assertThat(store.claimAll()).containsExactly("listening");
  }

  @Test
  default void aSignalThatTheWorkerHasNotSeenEndsTheWaitAtOnce(Driver store) {
    Wait wait = new Wait(Kind.SIGNAL, NEVER, "note");
    store.start(run("a"));
    store.signal("a", "1", null);
    store.signal("a", "2", null);

    done(store.session.work().suspend(store.owner("a"), Write.NOTHING, wait, 1, false));
    assertThat(store.claimAll()).containsExactly("a");

    done(store.session.work().suspend(store.owner("a"), Write.NOTHING, wait, 2, false));
    assertThat(store.status("a")).isEqualTo(WAITING);
  }

  @Test
  default void aRepeatedIdIsADuplicateEvenOnceTheRunHasEnded(Driver store) {
    store.create(run("a"), run("b"));
    store.claimAll();
    store.signal("a", "1", "hook");

    assertThat(store.signal("a", "2", "hook")).isEqualTo(Signalled.DUPLICATE);
    assertThat(store.signal("b", "2", "hook")).isEqualTo(Signalled.ACCEPTED);
    assertThat(store.inbox("a", 0).total()).isEqualTo(1);

    store.complete("a");
    assertThat(store.signal("a", "3", "hook")).isEqualTo(Signalled.DUPLICATE);
    assertThat(store.signal("a", "3", "new")).isEqualTo(Signalled.NOT_ACTIVE);
    store.delete("a");
    assertThat(store.signal("a", "3", "hook")).isEqualTo(Signalled.NOT_ACTIVE);
  }

  @Test
  default void anInboxIsFullByCountOrByBytesAndARefusedIdIsNotRemembered(Driver store) {
    store.create(run("a"));
    BiFunction<String, String, Signalled> send =
        (value, id) ->
            done(store.session.runs().signal(store.id("a"), "a long name", bytes(value), id, 2, 5));

    assertThat(send.apply("123", "x")).isEqualTo(Signalled.ACCEPTED);
    assertThat(send.apply("456", "y")).isEqualTo(Signalled.FULL);
    assertThat(send.apply("45", "y")).isEqualTo(Signalled.ACCEPTED);
    assertThat(send.apply("", "z")).isEqualTo(Signalled.FULL);
    assertThat(send.apply("123", "x")).isEqualTo(Signalled.DUPLICATE);
  }

  @Test
  default void aLargeInboxIsReadInPages(Driver store) {
    List<String> values = Values.numbered("v", 1200);
    store.start(run("a"));
    values.stream()
        .map(
            value ->
                store
                    .session
                    .runs()
                    .signal(store.id("a"), "note", bytes(value), null, 9999, 1 << 20))
        .toList()
        .forEach(Values::done);

    List<String> read = new ArrayList<>();
    while (read.size() < values.size()) {
      Inbox page = store.inbox("a", read.size());
      assertThat(page.total()).isEqualTo(1200);
      assertThat(page.signals()).isNotEmpty().hasSizeLessThan(1200);
      page.signals().forEach(signal -> read.add(text(signal.value())));
    }
    assertThat(read).isEqualTo(values);
  }
}
