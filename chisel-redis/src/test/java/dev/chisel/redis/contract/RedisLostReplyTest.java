package dev.chisel.redis.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.checkpoint;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.logging;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Write;
import dev.chisel.redis.fixture.KeyDump;
import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.suite.contract.Driver;
import dev.chisel.testbed.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What happens when a call has run, its reply is lost, and the lane sends it again. */
class RedisLostReplyTest {
  @AutoClose static final RedisServer SERVER = RedisServer.start();

  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final RedisBackend backend = new RedisBackend(SERVER, clock::get);

  /** If set, the next call's reply is lost, and this happens before the lane learns of it. */
  private final AtomicReference<Runnable> meanwhile = new AtomicReference<>();

  private final AtomicInteger callsToSpare = new AtomicInteger();
  private final AtomicReference<Supplier<CompletableFuture<?>>> lastCall = new AtomicReference<>();

  @AutoClose
  private final Driver store = new Driver(Resending.around(backend, this::send), clock, "orders");

  @AutoClose private final Driver other = new Driver(backend, clock, "orders");

  private CompletableFuture<List<Object>> send(Transport real, ScriptCall call) {
    lastCall.set(() -> real.run(call));
    Runnable action = callsToSpare.getAndDecrement() > 0 ? null : meanwhile.getAndSet(null);
    return action == null
        ? real.run(call)
        : real.run(call)
            .thenApplyAsync(
                reply -> {
                  action.run();
                  throw new IllegalStateException("The reply is lost");
                });
  }

  @BeforeEach
  void define() {
    store.define(options().rate(100, 1_000));
  }

  @ParameterizedTest
  @EnumSource(
      value = Operation.class,
      mode = EnumSource.Mode.EXCLUDE,
      names = {"CLOSE_LANE", "REMIND", "SKIP"})
  void sendingACallAgainChangesNothingAndGivesTheSameAnswer(Operation operation) {
    Link link = new Link(store.id("running"), "call", 0);
    store.start(run("failed").childOf(link));
    store.finish("failed", FAILED);
    store.start(run("running").key("k"));
    store.create(run("queued"), run("garbled"));
    SERVER.command("APPEND", backend.keyOf(store.scope, "run:garbled"), "garbage");
    done(store.session.schedules().save(store.scope, schedule("old")));
    done(store.session.catalog().heartbeat("old", bytes("worker"), 1_000));
    store.advance(Driver.LEASE - 1);
    Runnable call = callOf(operation, link);
    AtomicReference<List<String>> afterFirst = new AtomicReference<>();
    meanwhile.set(() -> afterFirst.set(dump(operation)));

    call.run();

    assertThat(afterFirst.get()).isNotEmpty().isEqualTo(dump(operation));
  }

  private Runnable callOf(Operation operation, Link link) {
    StoreSession session = store.session;
    String scope = store.scope;
    return switch (operation) {
      case WRITE -> gives(Ownership.OWNED, () -> store.write("running", logging(List.of("once"))));
      case FINISH -> gives(Ownership.OWNED, () -> store.finish("running", COMPLETED));
      case POLL -> gives(List.of("queued"), () -> store.claim(1));
      case SUSPEND -> gives(Ownership.OWNED, () -> store.sleep("running", 1_000));
      case RENEW -> gives(Ownership.OWNED, () -> store.renew("running"));
      case INBOX -> gives(0, () -> store.inbox("running", 0).total());
      case EXPECT -> () -> done(session.work().expect(store.owner("running"), List.of("o:call.0")));
      case TRIGGER -> () -> store.create(run("new").deduplicate("once", 1_000));
      case WATCH_END ->
          gives(true, () -> done(session.runs().watchEnd(store.id("queued"), 0)).ending() == null);
      case ATTACH -> () -> done(session.runs().attach(store.id("failed"), link));
      case CANCEL -> gives(RunCommands.Cancelled.ENDED, () -> store.cancel("queued"));
      case RETRY -> gives(true, () -> done(session.runs().retry(store.id("failed"), 0, false)));
      case REOPEN ->
          gives(
              true,
              () ->
                  done(
                      session
                          .runs()
                          .reopen(store.id("failed"), 0, 0, List.of(new Entry("e", bytes("1"))))));
      case SETTLE -> {
        done(session.work().finishOwing(store.owner("running"), Write.NOTHING, FAILED, bytes("")));
        yield () -> done(session.runs().settle(store.id("running"), 0));
      }
      case ANNOTATE ->
          gives(
              true,
              () ->
                  done(session.runs().annotate(store.id("failed"), 0, new Entry("e", bytes("1"))))
                      .isPresent());
      case NOTE_RUNNING_BODY ->
          () -> done(session.work().noteRunningBody(store.id("running"), "worker", 600_000));
      case READ_RUNNING_BODIES ->
          gives(false, () -> done(session.reads().hasRunningBody(store.id("running"))));
      case READ_SIGNALS ->
          gives(List.of(), () -> done(session.reads().signals(store.id("running"), List.of(0))));
      case DELETE -> gives(true, () -> store.delete("failed"));
      case SIGNAL ->
          gives(RunCommands.Signalled.ACCEPTED, () -> store.signal("queued", "go", null));
      case DELIVER -> {
        var delivery = new RunCommands.Delivery(link, bytes("outcome"), bytes(""));
        yield gives(
            List.of(true), () -> done(session.runs().deliver(scope, List.of(delivery), 99)));
      }
      case ACKNOWLEDGE -> {
        List<Outcome> outcomes = store.poll(0).outcomes();
        yield () -> done(session.runs().acknowledge(scope, outcomes));
      }
      case EXAMINE -> {
        callsToSpare.set(1); // The read that finds the damage.
        yield gives(FAILED, () -> store.status("garbled"));
      }
      case READ_RUN -> gives("queued", () -> store.input("queued"));
      case READ_ENTRIES -> () -> done(session.reads().entries(store.id("running"), List.of("x")));
      case READ_JOURNAL -> () -> done(session.reads().journal(store.id("running"), "0"));
      case READ_LOG -> gives(List.of(), () -> store.log("running"));
      case LIST_RUNS -> {
        var all = new RunReads.Filter(scope, null, null, null, null, false, 0, 1L << 52, false, 10);
        yield gives(4, () -> done(session.reads().list(all)).runs().size());
      }
      case READ_KEY -> gives(1, () -> store.key("k").placesHeld());
      case DEFINE, REGISTER -> {
        // A definition is two calls at once. An unchanged one gives the same dump in any order.
        callsToSpare.set(operation == Operation.REGISTER ? 1 : 0);
        yield () -> store.define(options().rate(100, 1_000));
      }
      case MAKE_PROVISIONAL -> () -> done(session.catalog().makeProvisional(scope));
      case REVIEW_WAITS -> {
        store.sleep("running", 600_000);
        store.define(options().timeout(60_000));
        yield gives(
            false, () -> done(session.catalog().reviewWaits(scope, Catalog.Review.CONTINUE)));
      }
      case RETIRE_SCHEDULE -> () -> done(session.schedules().retire(scope, "old"));
      case READ_BACKUPS -> gives(List.of(), () -> done(session.schedules().backups(scope)));
      case DROP_BACKUP -> {
        done(session.schedules().retire(scope, "old"));
        yield () -> done(session.schedules().dropBackup(scope, "old"));
      }
      case PAUSE -> () -> store.setPaused(true);
      case READ_WORKFLOW -> gives(2L, () -> store.state().counts().get(RunStatus.QUEUED));
      case READ_ACTIVITY -> gives(1, () -> done(session.catalog().activity(scope)).size());
      case SAVE_SCHEDULE ->
          gives(true, () -> done(session.schedules().save(scope, schedule("new"))).applied());
      case REMOVE_SCHEDULE -> gives(true, () -> done(session.schedules().remove(scope, "old")));
      case READ_SCHEDULE ->
          gives("old", () -> done(session.schedules().get(scope, "old")).schedule().id());
      case LIST_SCHEDULES -> gives(1, () -> done(session.schedules().list(scope, null, 9)).size());
      case LIST_WORKFLOWS -> gives(List.of("orders"), () -> done(session.catalog().workflowIds()));
      case HEARTBEAT -> () -> done(session.catalog().heartbeat("new", bytes("worker"), 1_000));
      case LEAVE -> () -> done(session.catalog().leave("old"));
      case LIST_WORKERS -> gives(List.of(), () -> done(session.catalog().workers()));
      case CLOSE_LANE, REMIND, SKIP -> throw new AssertionError("Only a lane sends this");
    };
  }

  @Test
  void aResentPollLeavesOutAClaimThatHasSinceBeenLostAndTellsTheTimeAnew() {
    store.create(run("lost"), run("kept"));
    meanwhile.set(
        () -> {
          SERVER.command(
              "ZADD", backend.keyOf(store.scope, "due:leases"), Driver.T0 + 99_000, "kept");
          other.advance(Driver.LEASE);
          assertThat(other.claimAll()).containsExactly("lost");
        });

    Polled polled = store.poll(2);

    assertThat(Driver.claimed(polled)).containsExactly("kept");
    assertThat(polled.now()).isEqualTo(Driver.T0 + Driver.LEASE);
    assertThat(other.write("lost", checkpoint("step", "done"))).isEqualTo(Ownership.OWNED);
  }

  @Test
  void aResentPollGivesItsClaimsAWholeLease() {
    store.create(run("a"));
    meanwhile.set(() -> store.advance(Driver.LEASE - 1));

    assertThat(store.claim(1)).containsExactly("a");

    other.advance(Driver.LEASE - 1);
    assertThat(other.claimAll()).isEmpty();
  }

  @Test
  void aResentPollLeavesOutAScheduleThatHasSinceBeenFired() {
    done(
        store
            .session
            .schedules()
            .save(
                store.scope,
                new ScheduleCommands.Change(
                    "daily", 0, Driver.T0, bytes("spec"), List.of(), false)));
    meanwhile.set(
        () -> {
          long revision = other.poll(0).schedules().get(0).revision();
          var fired =
              new ScheduleCommands.Change(
                  "daily", revision, Driver.T0 + 1, bytes("spec"), List.of(), false);
          assertThat(done(other.session.schedules().save(store.scope, fired)).applied()).isTrue();
        });

    assertThat(store.poll(0).schedules()).isEmpty();
  }

  @Test
  void aResentWriteTellsAWorkerThatHasSinceLostTheRunToStop() {
    store.start(run("a"));
    meanwhile.set(() -> other.pollAfter(Driver.LEASE));

    assertThat(store.write("a", checkpoint("step", "done"))).isEqualTo(Ownership.LOST);
    assertThat(store.journal("a")).containsEntry("step", "done");
  }

  @Test
  void anAttemptThatArrivesAfterLaterCallsIsRefused() {
    store.start(run("a"));
    store.write("a", checkpoint("progress", "old"));
    Supplier<CompletableFuture<?>> stray = lastCall.get();
    store.write("a", checkpoint("progress", "new"));

    assertThatThrownBy(() -> done(stray.get())).hasMessageContaining("later call");
    assertThat(store.journal("a")).containsEntry("progress", "new");
  }

  @Test
  void aStrayAttemptAtAPollThatFoundNothingClaimsNothing() {
    store.poll(1);
    AtomicReference<Supplier<CompletableFuture<?>>> stray = new AtomicReference<>();
    meanwhile.set(() -> stray.set(lastCall.get()));
    assertThat(store.claim(1)).isEmpty();
    other.create(run("a"));

    done(stray.get().get());

    assertThat(other.status("a")).isEqualTo(RunStatus.QUEUED);
  }

  private static Runnable gives(Object expected, Supplier<Object> call) {
    return () -> assertThat(call.get()).isEqualTo(expected);
  }

  private ScheduleCommands.Change schedule(String id) {
    List<NewRun> runs = id.equals("new") ? List.of(run("tick").in(store.scope)) : List.of();
    return new ScheduleCommands.Change(id, 0, StoreSession.NEVER, bytes("spec"), runs, false);
  }

  /** Extending a lease, even to the same time, drops the first lease that the state has cached. */
  private List<String> dump(Operation operation) {
    boolean extendsLeases = operation == Operation.POLL || operation == Operation.RENEW;
    return KeyDump.of(SERVER, backend.prefix()).stream()
        .filter(line -> !(extendsLeases && line.contains(":meta state ")))
        .toList();
  }
}
