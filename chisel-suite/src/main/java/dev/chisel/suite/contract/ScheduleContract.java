package dev.chisel.suite.contract;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.internal.store.Triggered.Result.CREATED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Driver.T0;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.ScheduleCommands.Lookup;
import dev.chisel.internal.store.ScheduleCommands.Saved;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.Triggered;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Schedules. */
interface ScheduleContract {
  static Saved save(
      Driver store, String id, long revision, long nextAt, boolean skipIfActive, Draft... drafts) {
    List<NewRun> runs = Stream.of(drafts).map(draft -> draft.in(store.scope)).toList();
    return done(
        store
            .session
            .schedules()
            .save(
                store.scope,
                new Change(id, revision, nextAt, bytes("spec " + nextAt), runs, skipIfActive)));
  }

  static StoredSchedule get(Driver store, String id) {
    return done(store.session.schedules().get(store.scope, id)).schedule();
  }

  private static Saved tick(Driver store, boolean skipIfActive, Draft... drafts) {
    return save(store, "s", get(store, "s").revision(), T0 + 100, skipIfActive, drafts);
  }

  private static List<String> list(Driver store, String afterId, int limit) {
    return done(store.session.schedules().list(store.scope, afterId, limit)).stream()
        .map(StoredSchedule::id)
        .toList();
  }

  @Test
  default void aScheduleIsReadBackWithTheTime(Driver store) {
    assertThat(done(store.session.schedules().get(store.scope, "s")))
        .isEqualTo(new Lookup(null, T0));

    assertThat(save(store, "s", 0, T0 + 5, false)).isEqualTo(new Saved(true, List.of()));

    StoredSchedule schedule = get(store, "s");
    assertThat(schedule.revision()).isPositive();
    assertThat(schedule)
        .usingRecursiveComparison()
        .isEqualTo(
            new StoredSchedule("s", schedule.revision(), T0 + 5, bytes("spec " + (T0 + 5)), null));
  }

  @Test
  default void ofTwoSavesWithOneRevisionOnlyTheFirstTriggers(Driver store) {
    save(store, "s", 0, T0, false);
    long revision = get(store, "s").revision();

    assertThat(save(store, "s", revision, T0 + 1, false, run("a")))
        .isEqualTo(new Saved(true, List.of(new Triggered(CREATED, store.id("a")))));
    assertThat(save(store.openAgain(), "s", revision, T0 + 2, false, run("b")))
        .isEqualTo(new Saved(false, List.of()));
    assertThat(save(store, "s", 0, T0 + 3, false, run("c")).applied()).isFalse();

    assertThat(store.claimAll()).containsExactly("a");
    assertThat(get(store, "s").nextAt()).isEqualTo(T0 + 1);
  }

  @Test
  default void aRemovedSchedulesRevisionNeverMatchesAgain(Driver store) {
    save(store, "s", 0, T0, false);
    long revision = get(store, "s").revision();

    assertThat(done(store.session.schedules().remove(store.scope, "s"))).isTrue();
    assertThat(done(store.session.schedules().remove(store.scope, "s"))).isFalse();
    assertThat(save(store, "s", revision, T0, false).applied()).isFalse();
    assertThat(store.backend.leftovers()).isEmpty();

    save(store, "s", 0, T0, false);
    assertThat(save(store, "s", revision, T0, false).applied()).isFalse();
  }

  @Test
  default void anUndefinedWorkflowTakesNoSchedule(Driver store) {
    assertThat(save(store.open("unknown"), "s", 0, T0, false, run("a")))
        .isEqualTo(new Saved(false, List.of()));
    assertThat(store.backend.leftovers()).isEmpty();
  }

  @Test
  default void theLastRunIsTheLastThatStoodForATrigger(Driver store) {
    store.define(options().keyRequired()).create(run("old").key("k"));
    save(store, "s", 0, T0, false, run("a").key("k"), run("b").key("k"), run("refused"));
    assertThat(get(store, "s").lastRunId()).isEqualTo(store.id("b"));

    tick(store, false);
    assertThat(get(store, "s").lastRunId()).isEqualTo(store.id("b"));

    tick(store, false, run("old").key("k"));
    assertThat(get(store, "s").lastRunId()).isEqualTo(store.id("old"));
  }

  @Test
  default void aTickIsSkippedOnlyWhileTheLastRunExistsAndHasNotEnded(Driver store) {
    assertThat(save(store, "s", 0, T0, true, run("a"), run("b")).triggered()).hasSize(2);

    assertThat(tick(store, true, run("skipped"))).isEqualTo(new Saved(true, List.of()));
    assertThat(get(store, "s").nextAt()).isEqualTo(T0 + 100);
    store.cancel("b");
    assertThat(tick(store, true, run("c")).triggered()).hasSize(1);
    store.cancel("c");
    store.delete("c");
    assertThat(tick(store, true, run("d")).triggered()).hasSize(1);
    assertThat(store.claimAll()).containsExactly("a", "d");
  }

  @Test
  default void aPollThatAsksGetsTheSchedulesThatAreDueUntilTheyAreSaved(Driver store) {
    save(store, "s", 0, T0 + 10, false);
    save(store, "later", 0, T0 + 500, false);
    save(store, "paused", 0, NEVER, false);

    assertThat(store.pollAfter(9).schedules()).isEmpty();
    assertThat(store.pollAfter(1).schedules())
        .usingRecursiveFieldByFieldElementComparator()
        .containsExactly(get(store, "s"));
    assertThat(store.poll(0).schedules()).hasSize(1);
    assertThat(store.poll(0, 1, false).schedules()).isEmpty();
    tick(store, false);
    assertThat(store.poll(0).schedules()).isEmpty();
  }

  @Test
  default void schedulesAreListedInTheOrderOfTheirBytes(Driver store) {
    List<String> ids = List.of("(", "+", "-", "10", "9", "Z", "[", "a", "a b", "é", "\uFFFD", "😀");
    for (int i = 0; i < ids.size(); i++) {
      save(store, ids.get(i * 5 % ids.size()), 0, i % 2 == 0 ? NEVER : T0, false);
    }

    assertThat(list(store, null, 100)).isEqualTo(ids);
    assertThat(list(store, "+", 2)).containsExactly("-", "10");
    assertThat(list(store, "b", 2)).containsExactly("é", "\uFFFD");
    assertThat(list(store, "😀", 2)).isEmpty();
  }
}
