package dev.chisel.redis.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.checkpoint;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.logging;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.suite.contract.Draft;
import dev.chisel.suite.contract.Driver;
import dev.chisel.suite.contract.Options;
import dev.chisel.suite.contract.Values;
import dev.chisel.testbed.RedisServer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A run whose keys are damaged fails alone, tells its parent, frees its key and leaves nothing. */
class RedisCorruptionTest {
  @AutoClose static final RedisServer SERVER = RedisServer.start();

  private static final long HOUR = 3_600_000;
  private static final Options OPTIONS = options().concurrencyPerKey(1).keepAll(10 * HOUR, 1_000);

  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final RedisBackend backend = new RedisBackend(SERVER, clock::get);
  @AutoClose private final Driver store = new Driver(backend, clock, "orders").define(OPTIONS);
  private final Link link = new Link(store.id("parent"), "call", 0);

  enum State {
    QUEUED,
    DELAYED,
    RUNNING,
    SLEEPING,
    RESUMED
  }

  enum Damage {
    DELETED,
    WRONG_TYPE,
    OVERWRITTEN,
    EMPTIED,
    CUT_IN_THE_STATE,
    CUT_IN_THE_BODY
  }

  static Stream<Arguments> everyDamageInEveryState() {
    return Stream.of(Damage.values())
        .flatMap(damage -> Stream.of(State.values()).map(state -> Arguments.of(damage, state)));
  }

  @ParameterizedTest
  @MethodSource("everyDamageInEveryState")
  void pollsAloneFindACorruptRunAndMoveItsKeyOn(Damage damage, State state) {
    createVictim(state);
    store.create(run("next").key("k").delay(2 * HOUR));
    damage("run:victim", damage);

    store.advance(2 * HOUR);
    Set<Outcome> outcomes = new HashSet<>();
    assertThat(completeEverything(outcomes)).containsExactly("next");

    assertThat(outcomes)
        .extracting(outcome -> outcome.ending().cause())
        .containsOnly(Ending.Cause.CORRUPTION);
    assertFailedAsCorrupt();
    assertThat(store.head("victim").tags()).containsExactly("tag");
    assertThat(store.retry("victim")).isFalse();
    assertNothingOutlastsRetention();
  }

  @Test
  void damageToAnyOneByteOfARecordHarmsNoOtherRunAndLeavesNothing() {
    createVictim(State.SLEEPING);
    int length = SERVER.command("GET", key("run:victim")).bytes().length;
    store.cancel("victim");
    for (int at = 0; at < length; at++) {
      assertNothingOutlastsRetention();
      createVictim(State.SLEEPING);
      store.create(run("next").key("k"));
      byte[] record = SERVER.command("GET", key("run:victim")).bytes();
      record[at % record.length] ^= (byte) 0x81;
      SERVER.command("SET", key("run:victim"), record);

      store.advance(HOUR);
      List<String> completed = new ArrayList<>(completeEverything(new HashSet<>()));
      // A damaged version is valid, but no worker's.
      store.cancel("victim");
      completed.addAll(completeEverything(new HashSet<>()));

      assertThat(completed).as("byte %d", at).contains("next");
    }
  }

  @ParameterizedTest
  @CsvSource({"input, DELETED", "input, WRONG_TYPE", "journal, DELETED", "journal, WRONG_TYPE"})
  void aRunThatHasLostPartOfItselfIsNeverClaimed(String part, Damage damage) {
    store.start(run("victim").key("k").input(new byte[5_000]));
    store.write("victim", checkpoint("big", "x".repeat(5_000)));
    damage("run:victim:" + part, damage);
    store.write("victim", checkpoint("later", "step"));
    store.create(run("next").key("k"));

    store.advance(Driver.LEASE);

    assertThat(completeEverything(new HashSet<>())).containsExactly("next");
    assertFailedAsCorrupt();
    assertNothingOutlastsRetention();
  }

  @ParameterizedTest
  @CsvSource({"log", "inbox", "signals", "expected", "links"})
  void aPartOfTheWrongTypeFailsItsRun(String part) {
    store.start(run("victim").childOf(link));
    damage("run:victim:" + part, Damage.OVERWRITTEN);

    store.write("victim", logging(List.of("line")));
    store.signal("victim", "value", "id");
    done(store.session.work().expect(store.owner("victim"), List.of("o:call.1")));

    assertThat(store.finish("victim", COMPLETED)).isEqualTo(Ownership.LOST);
    assertFailedAsCorrupt();
  }

  @Test
  void theOtherWritesOfABatchAreRecorded() {
    List<String> names = Values.numbered("r", 50);
    store.triggerAll(names.stream().map(Draft::run).toList());
    store.claimAll();
    damage("run:" + names.get(25), Damage.WRONG_TYPE);

    List<CompletableFuture<Ownership>> writes =
        names.stream()
            .map(name -> store.session.work().write(store.owner(name), checkpoint("step", name)))
            .toList();

    for (int i = 0; i < names.size(); i++) {
      assertThat(done(writes.get(i))).isEqualTo(i == 25 ? Ownership.LOST : Ownership.OWNED);
    }
    assertThat(store.journal(names.get(49))).containsEntry("step", names.get(49));
  }

  @Test
  void aListingLeavesACorruptRunOutUntilReadingItHasFailedIt() {
    store.create(run("a"), run("victim"), run("b"));
    damage("run:victim", Damage.OVERWRITTEN);
    var all =
        new RunReads.Filter(store.scope, null, null, null, null, false, 0, 1L << 52, false, 10);

    assertThat(done(store.session.reads().list(all)).runs()).hasSize(2);
    assertFailedAsCorrupt();
    assertThat(done(store.session.reads().list(all)).runs())
        .extracting(RunHead::status)
        .containsExactly(RunStatus.QUEUED, FAILED, RunStatus.QUEUED);
  }

  @Test
  void aDigestWhoseItemsAreGoneFailsAndTheNextInputOpensAnother() {
    store.define(options().digest(HOUR, 10, 1_000));
    store.create(run("victim"));
    damage("run:victim:input", Damage.DELETED);

    store.create(run("next"));

    assertFailedAsCorrupt();
    assertThat(store.input("next")).isEqualTo("[next]");
  }

  private void createVictim(State state) {
    Draft victim = run("victim").key("k").tags("tag").childOf(link);
    switch (state) {
      case QUEUED -> store.create(victim);
      case DELAYED -> store.create(victim.delay(HOUR));
      case RUNNING, SLEEPING, RESUMED -> {
        store.start(victim);
        store.write("victim", checkpoint("step", "result"));
        if (state != State.RUNNING) {
          store.sleep("victim", state == State.SLEEPING ? HOUR : 0);
        }
      }
    }
  }

  private void damage(String name, Damage damage) {
    String key = key(name);
    switch (damage) {
      case DELETED -> SERVER.command("DEL", key);
      case WRONG_TYPE -> {
        SERVER.command("DEL", key);
        SERVER.command("RPUSH", key, "a list");
      }
      case OVERWRITTEN -> SERVER.command("SET", key, "not what was stored here ".repeat(20));
      case EMPTIED -> SERVER.command("SET", key, "");
      case CUT_IN_THE_STATE, CUT_IN_THE_BODY -> {
        int last = damage == Damage.CUT_IN_THE_STATE ? 30 : -3;
        SERVER.command("SET", key, SERVER.command("GETRANGE", key, 0, last).bytes());
      }
    }
  }

  /** Works as a worker would until two polls in a row find nothing. Returns what it completed. */
  private List<String> completeEverything(Set<Outcome> outcomes) {
    List<String> completed = new ArrayList<>();
    for (int idle = 0; idle < 2; ) {
      Polled polled = store.poll(10);
      Driver.claimed(polled).stream()
          .filter(name -> store.finish(name, COMPLETED) == Ownership.OWNED)
          .forEach(completed::add);
      outcomes.addAll(polled.outcomes());
      done(store.session.runs().acknowledge(store.scope, polled.outcomes()));
      idle = polled.claims().isEmpty() && polled.outcomes().isEmpty() ? idle + 1 : 0;
    }
    return completed;
  }

  private void assertFailedAsCorrupt() {
    Ending ending = store.stored("victim").ending();
    assertThat(ending.status()).isEqualTo(FAILED);
    assertThat(ending.cause()).isEqualTo(Ending.Cause.CORRUPTION);
  }

  private void assertNothingOutlastsRetention() {
    store.advance(10 * HOUR);
    completeEverything(new HashSet<>());
    assertThat(backend.leftovers()).isEmpty();
  }

  private String key(String name) {
    return backend.keyOf(store.scope, name);
  }
}
