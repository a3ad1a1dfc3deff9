package dev.chisel.suite.contract;

import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.JournalCopy;
import dev.chisel.internal.journal.UntakenSignals.Arrival;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunCommands.Delivery;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** A worker's copy of a journal is brought up to date where that is safe, and else replaced. */
interface JournalCopyContract {
  @Test
  default void aCopyCatchesUpWithOtherWorkers(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    Holder other = new Holder(store);
    other.takeTurn(step("x", "2"), step("y", "1"));
    other.takeTurn(step("y", "2"));

    assertThat(mine.resume()).isTrue();
    assertThat(mine.results()).isEqualTo(Map.of("x", "2", "y", "2"));
  }

  @Test
  default void aCopyFindsOutcomesThatNobodyAwaited(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    CallRecord call = new CallRecord();
    call.link = "call";
    call.children = Values.numbered("child", 100);
    mine.takeTurn(Journal.entry("children", call));
    Link link = new Link(store.id("a"), "call", 70);
    done(
        store
            .session
            .runs()
            .deliver(store.scope, List.of(new Delivery(link, bytes("ended"), bytes(""))), 1000));

    assertThat(mine.resume()).isTrue();
    assertThat(mine.journal.outcome(link)).isEqualTo(bytes("ended"));
  }

  @Test
  default void aCopyIsReplacedAfterAnAnnotation(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    done(store.session.runs().annotate(store.id("a"), 0, step("y", "1")));

    mine.assertReadsAfresh(Map.of("x", "1", "y", "1"));
  }

  @Test
  default void aCopyIsReplacedAfterAWorkerThatListsNoChanges(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    overwrite(store);
    store.suspend("a", null);

    mine.assertReadsAfresh(Map.of("x", "2"));
  }

  @Test
  default void aCopyIsReplacedAfterSuchAWorkerEvenIfAnotherHasSealedTheRunSince(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    overwrite(store);
    store.suspend("a", null);
    new Holder(store).takeTurn(step("y", "1"));
    new Holder(store).takeTurn(step("y", "2"));

    mine.assertReadsAfresh(Map.of("x", "2", "y", "2"));
  }

  @Test
  default void aCopyIsReplacedAfterAWorkerWasLost(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    overwrite(store);
    store.pollAfter(Driver.LEASE);

    mine.assertReadsAfresh(Map.of("x", "2"));
  }

  @Test
  default void aCopyIsReplacedAfterARetry(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    overwrite(store);
    store.finish("a", RunStatus.FAILED);
    store.retry("a");

    mine.assertReadsAfresh(Map.of("x", "2"));
  }

  @Test
  default void aCopyIsReplacedAfterACancelledRunIsReopened(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    store.cancel("a");
    assertThat(done(store.session.runs().reopen(store.id("a"), 0, 0, List.of(step("x", "2")))))
        .isTrue();

    mine.assertReadsAfresh(Map.of("x", "2"));
  }

  @Test
  default void aCopyIsReplacedWhenItsIdBelongsToAnotherRun(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    mine.takeTurn();
    store.cancel("a");
    store.delete("a");
    store.create(run("a"));
    new Holder(store).takeTurn(step("x", "2"));
    new Holder(store).takeTurn();

    mine.assertReadsAfresh(Map.of("x", "2"));
  }

  /** This is also what a failover leaves, if it loses a suspension. */
  @Test
  default void aCopyIsReplacedIfItsSuspensionWasNeverStored(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    mine.resume();
    mine.copy.leave(store.owner("a").token(), true, List.of());
    store.write("a", Write.of(List.of(step("x", "2")), List.of()));
    store.pollAfter(Driver.LEASE);
    new Holder(store).takeTurn();

    mine.assertReadsAfresh(Map.of("x", "2"));
  }

  @Test
  default void aCopyIsReplacedIfTheChangesSinceAreNoLongerKept(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    Holder other = new Holder(store);
    other.takeTurn(step("x", "2"));
    for (int i = 0; i < 256; i++) {
      other.takeTurn();
    }

    mine.assertReadsAfresh(Map.of("x", "2"));
    assertThat(store.journal("a")).hasSize(1 + 256 + 1);
  }

  @Test
  default void aCopyKeepsOnlyTheSignalsThatCameBeforeItsClaim(Driver store) {
    Holder mine = Holder.ofNewRun(store);
    store.signal("a", "before", null);
    mine.resume();
    store.signal("a", "after", null);

    for (int i = 0; i < 2; i++) {
      mine.copy.signals().add(new Arrival(i + 1, store.inbox("a", i).signals().get(0)));
    }

    assertThat(mine.copy.signals().arrivals()).extracting(Arrival::position).containsExactly(1);
    assertThat(mine.copy.signals().length()).isEqualTo(1);
  }

  /** Claims the run and replaces an entry, so that their number stays the same. */
  private static void overwrite(Driver store) {
    store.claimOne();
    store.write("a", Write.of(List.of(step("x", "2")), List.of()));
  }

  private static Entry step(String name, String result) {
    CallRecord record = new CallRecord();
    record.value = bytes(result);
    return Journal.entry(name, record);
  }

  /** A worker that keeps a copy of the journal of run "a". */
  final class Holder {
    private final Driver store;
    private Claim claim;
    private JournalCopy copy;
    private Journal journal;

    private Holder(Driver store) {
      this.store = store;
    }

    /** Returns one whose copy has the step "x" with the result 1, and no change pending. */
    private static Holder ofNewRun(Driver store) {
      store.create(run("a"));
      Holder holder = new Holder(store);
      holder.takeTurn(step("x", "1"));
      holder.takeTurn();
      return holder;
    }

    /** Claims the run, and returns whether the copy was kept. */
    private boolean resume() {
      JournalCopy older = copy;
      claim = store.claimOne();
      copy = JournalCopy.read(store.session.reads(), claim, older);
      journal = new Journal(store.id("a"));
      journal.load(copy, claim.content());
      return copy.equals(older);
    }

    private void takeTurn(Entry... entries) {
      resume();
      Write write = Write.of(List.of(entries), List.of());
      List<String> names = write.entries().stream().map(Entry::name).toList();
      List<Entry> changes = copy.leave(store.owner("a").token(), claim.sealed(), names);
      done(
          store
              .session
              .work()
              .suspend(store.owner("a"), write.sealedWith(changes), null, 0, false));
    }

    private Map<String, String> results() {
      return journal.calls().entrySet().stream()
          .collect(Collectors.toMap(Map.Entry::getKey, call -> Values.text(call.getValue().value)));
    }

    private void assertReadsAfresh(Map<String, String> expected) {
      boolean kept = resume();
      assertThat(results()).isEqualTo(expected);
      assertThat(kept).isFalse();
    }
  }
}
