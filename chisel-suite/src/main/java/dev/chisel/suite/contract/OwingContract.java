package dev.chisel.suite.contract;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.entries;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Runs that end owing compensations, and what undoing needs to know of other runs and workers. */
interface OwingContract {
  private static void endOwing(Driver store, String name, RunStatus status) {
    store.start(run(name).tags("t"));
    done(store.session.work().finishOwing(store.owner(name), Write.NOTHING, status, bytes("why")));
  }

  private static List<String> owing(Driver store, RunStatus status, String tag) {
    var filter =
        new RunReads.Filter(
            store.scope, status, tag, null, null, true, 0, (1L << 53) - 1, true, 10);
    return done(store.session.reads().list(filter)).runs().stream()
        .map(head -> Driver.name(head.id()))
        .toList();
  }

  @Test
  default void aRunThatOwesIsNeitherRemovedNorCountedByRetentionUntilItIsSettled(Driver store) {
    store.define(options().keepAll(100, 1));
    endOwing(store, "a", FAILED);
    endOwing(store, "b", FAILED);
    store.start(run("plain"));
    store.finish("plain", FAILED);
    assertThat(List.of("a", "b", "plain")).allMatch(store::exists);

    store.pollAfter(1_000_000);
    assertThat(store.exists("plain")).isFalse();
    assertThat(store.delete("a")).isFalse();
    assertThat(store.cancel("a")).isEqualTo(RunCommands.Cancelled.OWES);
    assertThat(store.poll(0).nextDueAt()).isEqualTo(NEVER);

    done(store.session.runs().settle(store.id("a"), 0));
    done(store.session.runs().settle(store.id("b"), 1));
    store.poll(0);
    assertThat(store.exists("a")).isFalse();
    assertThat(store.exists("b")).isTrue();
  }

  @Test
  default void runsThatOweAreCountedAndListed(Driver store) {
    endOwing(store, "a", FAILED);
    endOwing(store, "b", CANCELLED);
    store.start(run("plain").tags("t"));
    store.finish("plain", FAILED);

    assertThat(store.state().owing()).isEqualTo(2);
    assertThat(owing(store, null, null)).containsExactly("b", "a");
    assertThat(owing(store, FAILED, null)).containsExactly("a");
    assertThat(owing(store, null, "t")).containsExactly("b", "a");
  }

  @Test
  default void aReopenedRunHasItsEntriesAndCannotBeCancelled(Driver store) {
    endOwing(store, "a", CANCELLED);
    long sequence = store.head("a").sequence();
    RunCommands runs = store.session.runs();

    assertThat(done(runs.reopen(store.id("a"), sequence + 1, 0, entries("e", "other run"))))
        .isFalse();
    assertThat(done(runs.reopen(store.id("a"), sequence, 1, entries("e", "stale")))).isFalse();
    assertThat(done(runs.reopen(store.id("a"), sequence, 0, entries("e", "1")))).isTrue();

    assertThat(store.status("a")).isEqualTo(QUEUED);
    assertThat(store.journal("a")).isEqualTo(Map.of("e", "1"));
    assertThat(store.state().owing()).isZero();
    assertThat(store.cancel("a")).isEqualTo(RunCommands.Cancelled.ALREADY_ENDING);
  }

  @Test
  default void theFirstAnnotationOfANameStands(Driver store) {
    store.start(run("a"));
    store.finish("a", COMPLETED);
    long sequence = store.head("a").sequence();
    RunCommands runs = store.session.runs();

    assertThat(done(runs.annotate(store.id("a"), sequence + 1, new Entry("n", bytes("0")))))
        .isEmpty();
    assertThat(done(runs.annotate(store.id("a"), sequence, new Entry("n", bytes("1")))))
        .map(Values::text)
        .contains("1");
    assertThat(done(runs.annotate(store.id("a"), 0, new Entry("n", bytes("2")))))
        .map(Values::text)
        .contains("1");
    assertThat(store.journal("a")).isEqualTo(Map.of("n", "1"));
  }

  @Test
  default void aBodyRunsUntilEveryWorkersNoteIsRemovedOrHasLapsed(Driver store) {
    String id = store.id("a");
    WorkCommands work = store.session.work();
    done(work.noteRunningBody(id, "one", 900_000));
    done(work.noteRunningBody(id, "two", 600_000));

    done(work.noteRunningBody(id, "one", 0));
    store.advance(599_999);
    assertThat(done(store.session.reads().hasRunningBody(id))).isTrue();
    store.advance(1);
    assertThat(done(store.session.reads().hasRunningBody(id))).isFalse();
  }
}
