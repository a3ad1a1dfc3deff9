package dev.chisel.suite.contract;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Catalog.Presence;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.RunCommands.Signalled;
import dev.chisel.internal.store.RunReads.KeyState;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.internal.store.WorkCommands.Received;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Users' text stays text, wherever it is used. */
interface TextContract {
  /** Texts that look like syntax, like numbers, like each other, or like a store's own words. */
  List<String> TEXTS =
      List.of(
          " ",
          "a",
          "a ",
          "A",
          "a:b",
          "a|b",
          "a,b",
          "a\nb",
          "a\r\n",
          "a\0",
          "a\0b",
          "\0",
          "\u001f",
          "{a}",
          "}{",
          "*",
          "[",
          "(",
          "-",
          "+",
          "%s",
          "%",
          "\\",
          "\"",
          "'",
          "0",
          "00",
          "1",
          "1.0",
          "1e3",
          "-1",
          "inf",
          "nan",
          "nil",
          "null",
          "false",
          "status",
          "input",
          "é",
          "e\u0301",
          "日本語",
          "😀",
          "x".repeat(1024));

  @Test
  default void anyTextIsAWorkflowIdOrAWorkerId(Driver store) {
    Catalog catalog = store.session.catalog();
    for (String text : TEXTS) {
      done(catalog.define(options().of(text), false));
      done(catalog.heartbeat(text, bytes(text), 100));

      assertThat(done(catalog.workflow(Ids.scope(text))).orElseThrow().config().id())
          .isEqualTo(text);
    }

    assertThat(done(catalog.workflowIds())).containsAll(TEXTS).hasSize(TEXTS.size() + 1);
    assertThat(done(catalog.workers()))
        .map(Presence::workerId)
        .containsExactlyInAnyOrderElementsOf(TEXTS);
  }

  @Test
  default void anyTextIsAKeyATagOrADeduplicationKeyOfItsOwn(Driver store) {
    store.define(
        options().concurrencyPerKey(1).ratePerKey(1, 100).debounce(10, 10).keepAll(NEVER, 0));
    List<String> names = Values.numbered("r", TEXTS.size());
    for (int i = 0; i < names.size(); i++) {
      store.create(
          run(names.get(i))
              .key(TEXTS.get(i))
              .tags(TEXTS.get(i), "shared")
              .deduplicate(TEXTS.get(i), 100));
    }
    store.advance(10);
    assertThat(store.claimAll()).isEqualTo(names);

    for (int i = 0; i < names.size(); i++) {
      String text = TEXTS.get(i);
      String id = store.id(names.get(i));
      assertThat(store.head(names.get(i)).key()).isEqualTo(text);
      assertThat(store.head(names.get(i)).tags()).containsExactly(text, "shared");
      assertThat(store.key(text)).isEqualTo(new KeyState(1, List.of(id), T0 + 110));
      assertThat(ListingContract.matching(store, null, text, null, null))
          .containsExactly(names.get(i));
      assertThat(ListingContract.matching(store, null, null, text, null))
          .containsExactly(names.get(i));
      assertThat(store.trigger(run("again").deduplicate(text, 100)).runId()).isEqualTo(id);
    }
    names.forEach(store::complete);
    store.pollAfter(100);
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void anyTextNamesAnEntryASignalOrAWait(Driver store) {
    store.start(run("a"));
    for (String text : TEXTS) {
      store.write("a", Values.checkpoint(text, text));
      assertThat(
              done(store.session.runs().signal(store.id("a"), text, bytes(text), text, 99, 9999)))
          .isEqualTo(Signalled.ACCEPTED);
      store.suspend("a", new Wait(Kind.TIMER, store.now() + 1, text));
      assertThat(store.head("a").waiting().label()).isEqualTo(text);
      store.advance(1);
      store.claimOne();
    }

    assertThat(store.journal("a"))
        .isEqualTo(TEXTS.stream().collect(Collectors.toMap(text -> text, text -> text)));
    assertThat(store.inbox("a", 0).signals()).map(Received::name).isEqualTo(TEXTS);
    assertThat(store.input("a")).isEqualTo("a");
  }

  @Test
  default void anyTextIsAScheduleId(Driver store) {
    for (String text : TEXTS) {
      assertThat(ScheduleContract.save(store, text, 0, T0, false).applied()).isTrue();
      assertThat(store.poll(0).schedules()).map(StoredSchedule::id).containsExactly(text);
      assertThat(
              ScheduleContract.save(
                      store, text, ScheduleContract.get(store, text).revision(), NEVER, false)
                  .applied())
          .isTrue();
    }

    assertThat(TEXTS).allMatch(text -> done(store.session.schedules().remove(store.scope, text)));
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void anyWellFormedIdNamesARunOfItsOwn(Driver store) {
    List<String> names =
        List.of("0", "00", "1e3", "1000", "inf", "config", "meta", "queued", "z".repeat(40));
    store.triggerAll(names.stream().map(Draft::run).toList());

    assertThat(store.claimAll()).isEqualTo(names);
    names.forEach(store::complete);
    assertThat(names).allMatch(store::delete);
    assertThat(store.state().config().id()).isEqualTo("orders");
  }
}
