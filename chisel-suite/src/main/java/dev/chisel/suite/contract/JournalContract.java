package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunReads.NamedEntries;
import dev.chisel.internal.store.RunReads.StoredRun;
import dev.chisel.internal.store.Write;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Journals, logs and the opacity of payloads. */
interface JournalContract {
  @Test
  default void aLaterEntryReplacesAnEarlierOneOfItsName(Driver store) {
    store.start(run("a"));

    store.write("a", Values.checkpoint("x", "1", "y", "1", "x", "2"));
    store.write("a", Values.checkpoint("y", "2", "z", ""));

    assertThat(store.journal("a")).isEqualTo(Map.of("x", "2", "y", "2", "z", ""));
  }

  @Test
  default void aSmallJournalComesWholeWithItsClaim(Driver store) {
    store.start(run("a"));
    done(
        store
            .session
            .work()
            .suspend(store.owner("a"), Values.checkpoint("x", "1", "y", "2"), null, 0, false));

    JournalPage page = store.claimOne().content().journal();

    assertThat(page.entries()).extracting(Entry::name).containsExactlyInAnyOrder("x", "y");
    assertThat(page.cursor()).isNull();
  }

  @Test
  default void aWriteOfAnySizeIsReadBackInPages(Driver store) {
    List<String> names = Values.numbered("step", 10_000);
    store.start(run("a"));
    store.write(
        "a",
        Values.checkpoint(
            names.stream().flatMap(name -> Stream.of(name, name)).toArray(String[]::new)));
    store.suspend("a", null);

    JournalPage first = store.claimOne().content().journal();
    store.write("a", Values.checkpoint("added", "meanwhile"));

    assertThat(first.cursor()).isNotNull();
    assertThat(store.journal("a", first))
        .containsAllEntriesOf(names.stream().collect(Collectors.toMap(name -> name, name -> name)));
  }

  @Test
  default void theJournalOfARemovedRunEndsWithAnEmptyPage(Driver store) {
    store.start(run("a"));
    store.write("a", Values.checkpoint(Values.numbered("step", 6000).toArray(String[]::new)));
    store.complete("a");
    String cursor = store.stored("a").content().journal().cursor();
    store.delete("a");

    assertThat(done(store.session.reads().journal(store.id("a"), cursor)))
        .isEqualTo(new JournalPage(List.of(), null));
  }

  @Test
  default void aRunKeepsItsLastThousandLinesOldestFirst(Driver store) {
    List<String> lines = Values.numbered("line", 9000);
    store.start(run("a"));

    store.write("a", Values.logging(lines.subList(0, 2)));
    assertThat(store.log("a")).isEqualTo(lines.subList(0, 2));

    store.write("a", Values.logging(lines.subList(2, 8999)));
    done(
        store
            .session
            .work()
            .finish(
                store.owner("a"), Values.logging(lines.subList(8999, 9000)), COMPLETED, bytes("")));
    assertThat(store.log("a")).isEqualTo(lines.subList(9000 - Write.LOG_LINES, 9000));
  }

  @Test
  default void payloadsComeBackByteForByte(Driver store) {
    byte[] noise = new byte[2 << 20];
    new Random(1).nextBytes(noise);
    List<byte[]> payloads =
        List.of(
            new byte[0],
            bytes("[]"),
            bytes("12345678901234567890.10"),
            new byte[] {0, -1, '\r', '\n'},
            noise);

    for (byte[] payload : payloads) {
      store.start(run("a").input(payload));
      done(store.session.runs().signal(store.id("a"), "s", payload, null, 9, 1L << 30));
      byte[] signal = store.inbox("a", 0).signals().get(0).value();
      Write write =
          new Write(List.of(new Entry("e", payload)), List.of(payload), true, null, false);
      store.write("a", write);
      byte[] entry =
          done(store.session.work().expect(store.owner("a"), List.of("e")))
              .entries()
              .get(0)
              .value();
      done(store.session.work().finish(store.owner("a"), Write.NOTHING, COMPLETED, payload));
      StoredRun run = store.stored("a");
      byte[] line = done(store.session.reads().log(store.id("a"))).get(0);

      assertThat(List.of(run.content().input(), signal, entry, line, run.ending().output()))
          .allMatch(read -> Arrays.equals(read, payload));
      store.delete("a");
    }
  }

  @Test
  default void entriesAreReadByNameWithTheirTotal(Driver store) {
    store.start(run("a"));
    store.write("a", Values.checkpoint("x", "1", "y", "1", "x", "2"));
    assertNamed(store, List.of("x", "absent"), Map.of("x", "2"), 2);

    // Together they are larger than one reply.
    String large = "v".repeat(700_000);
    store.write("a", Values.checkpoint("p", large, "q", large, "r", large));
    assertNamed(
        store,
        List.of("p", "q", "absent", "r", "y"),
        Map.of("p", large, "q", large, "r", large, "y", "1"),
        5);

    store.complete("a");
    store.delete("a");
    assertNamed(store, List.of("x"), Map.of(), 0);
  }

  private static void assertNamed(
      Driver store, List<String> names, Map<String, String> values, int total) {
    NamedEntries read = done(store.session.reads().entries(store.id("a"), names));
    assertThat(
            read.entries().stream()
                .collect(Collectors.toMap(Entry::name, entry -> Values.text(entry.value()))))
        .isEqualTo(values);
    assertThat(read.total()).isEqualTo(total);
  }

  @Test
  default void aSealedClaimLeavesItsJournalToBeRead(Driver store) {
    store.start(run("a"));
    Write sealing = Values.checkpoint("x", "1").sealedWith(Values.entries("y", "2"));
    done(store.session.work().suspend(store.owner("a"), sealing, null, 0, false));
    store.signal("a", "one", null);
    assertThat(store.stored("a").content().journal().entries()).hasSize(2);

    Claim claim = store.claimOne();

    assertThat(claim.sealed()).isTrue();
    assertThat(claim.losses()).isZero();
    assertThat(claim.signals()).isEqualTo(1);
    assertThat(claim.content().journal().entries()).isEmpty();
    assertThat(store.journal("a", claim.content().journal())).isEqualTo(Map.of("x", "1", "y", "2"));
  }
}
