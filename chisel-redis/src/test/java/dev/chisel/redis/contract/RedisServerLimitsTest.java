package dev.chisel.redis.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.checkpoint;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.RunStatus;
import dev.chisel.StoreException;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.Triggered;
import dev.chisel.redis.fixture.KeyDump;
import dev.chisel.redis.internal.script.Namespace;
import dev.chisel.suite.contract.Draft;
import dev.chisel.suite.contract.Driver;
import dev.chisel.suite.contract.Values;
import dev.chisel.testbed.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the store does to a server as a whole, and when the server is full, newer or away. */
class RedisServerLimitsTest {
  @AutoClose private final RedisServer server = RedisServer.with();
  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final RedisBackend backend = new RedisBackend(server, clock::get);

  @AutoClose
  private final Driver store =
      new Driver(backend, clock, "orders").define(options().keepAll(60_000, 100_000));

  @Test
  void aFullServerRefusesNewWorkAndStoresNothingOfIt() {
    store.create(run("waiting"));
    var tick =
        new ScheduleCommands.Change(
            "s", 0, 1, bytes("spec"), List.of(run("t").in(store.scope)), false);
    List<String> before = KeyDump.of(server, "");
    server.command("CONFIG", "SET", "maxmemory", 1);

    List<Runnable> refused =
        List.of(
            () -> store.create(run("new").key("k").deduplicate("d", 1_000)),
            () -> store.signal("waiting", "value", "id"),
            () -> done(store.session.schedules().save(store.scope, tick)));

    for (Runnable call : refused) {
      assertThat(failureOf(call)).hasMessageContaining("out of memory, so nothing was stored");
      assertThat(failureOf(call).mayHaveSucceeded()).isFalse();
    }
    assertThat(KeyDump.of(server, "")).isEqualTo(before);
    assertThat(done(store.session.probe())).singleElement().asString().contains("maxmemory");
    server.command("CONFIG", "SET", "maxmemory", 0);
    refused.forEach(Runnable::run);
  }

  @Test
  void aFullServerLetsWorkFinishAndRetentionFreeIt() {
    Link link = new Link(store.id("parent"), "call", 0);
    store.create(run("parent").key("k"), run("child").childOf(link), run("unwanted").delay(9_000));
    server.command("CONFIG", "SET", "maxmemory", 1);

    store.openAgain().define(options().keepAll(60_000, 100_000));
    assertThat(store.cancel("unwanted")).isEqualTo(RunCommands.Cancelled.ENDED);
    assertThat(store.delete("unwanted")).isTrue();
    assertThat(store.claimAll()).containsExactly("parent", "child");
    assertThat(store.write("parent", checkpoint("small", "x"))).isEqualTo(Ownership.OWNED);
    assertThat(store.write("parent", checkpoint("big", "x".repeat(9_000))))
        .isEqualTo(Ownership.OWNED);
    assertThat(store.renew("parent")).isEqualTo(Ownership.OWNED);
    store.sleep("parent", 1_000);
    store.finish("child", FAILED);
    Polled polled = store.pollAfter(1_000);
    var delivery = new RunCommands.Delivery(link, bytes("outcome"), bytes(""));
    done(store.session.runs().deliver(store.scope, List.of(delivery), 1_000));
    done(store.session.runs().acknowledge(store.scope, polled.outcomes()));
    assertThat(store.claimAll()).containsExactly("parent");
    assertThat(store.journal("parent")).containsOnlyKeys("small", "big", link.entryName());
    store.complete("parent");
    store.pollAfter(60_000);

    assertThat(backend.leftovers()).isEmpty();
  }

  @Test
  void aNewerFormatIsRefusedByNameOnFirstUseOfAnyKind() {
    store.start(run("a"));
    server.command("HSET", backend.keyOf(Namespace.CATALOG, "meta"), "format", 2);
    List<String> before = KeyDump.of(server, "");

    List<Consumer<Driver>> uses =
        List.of(
            driver -> done(driver.session.probe()),
            driver -> driver.define(options().version(2)),
            driver -> driver.create(run("b")),
            driver -> driver.poll(1),
            driver -> driver.exists("a"),
            driver -> done(driver.session.catalog().workflowIds()));

    for (Consumer<Driver> use : uses) {
      assertThat(failureOf(() -> use.accept(store.openAgain())))
          .hasMessageContainingAll("format 2", "only format 1", "Upgrade");
    }
    assertThat(KeyDump.of(server, "")).isEqualTo(before);
  }

  @Test
  void aWorkflowThatMovesToANewerFormatIsLeftAloneByAnOpenSession() {
    store.start(run("a"));
    server.command("HSET", backend.keyOf(store.scope, "meta"), "format", 2);

    assertThat(failureOf(() -> store.finish("a", COMPLETED))).hasMessageContaining("format 2");
  }

  @Test
  void twentyThousandLeasesAreRecoveredAFewHundredAtATime() {
    store.triggerAll(Values.numbered("r", 20_000).stream().map(Draft::run).toList());
    while (store.poll(500).moreToClaim()) {
      store.advance(1);
    }
    store.advance(Driver.LEASE);

    for (long running = 20_000; running > 0; ) {
      Polled polled = store.poll(0);
      long left = store.state().counts().get(RunStatus.RUNNING);
      assertThat(running - left).isBetween(1L, 500L);
      assertThat(polled.nextDueAt() <= polled.now()).isEqualTo(left > 0);
      running = left;
    }
    assertThat(store.state().counts()).containsEntry(RunStatus.QUEUED, 20_000L);
  }

  @Test
  void aPollThatFindsNothingReadsNoIndexAndWritesNothing() {
    store.start(run("asleep").key("k").deduplicate("d", 9_000));
    store.sleep("asleep", 9_000);
    store.start(run("done"));
    store.complete("done");
    store.poll(1);
    server.command("CONFIG", "RESETSTAT");

    store.poll(1);

    assertThat(server.command("INFO", "commandstats").text().lines())
        .filteredOn(
            line -> line.startsWith("cmdstat_") && !line.matches("cmdstat_(config|ping|hello).*"))
        .extracting(line -> line.substring(0, line.indexOf(',')))
        .containsExactlyInAnyOrder(
            "cmdstat_evalsha:calls=1", "cmdstat_getex:calls=1", "cmdstat_hmget:calls=1");
  }

  @Test
  void writesThatQueueUpBehindACallShareTheNext() {
    List<String> names = Values.numbered("r", 100);
    store.triggerAll(names.stream().map(Draft::run).toList());
    store.claimAll();
    server.command("CONFIG", "RESETSTAT");

    server.process().freeze();
    List<CompletableFuture<Ownership>> writes =
        names.stream()
            .map(name -> store.session.work().write(store.owner(name), checkpoint("step", name)))
            .toList();
    server.process().thaw();

    assertThat(writes).allSatisfy(write -> assertThat(done(write)).isEqualTo(Ownership.OWNED));
    assertThat(server.info("cmdstat_evalsha")).matches("calls=[23],.*");
  }

  @Test
  void aClosedSessionLeavesOnlyTheConstantKeysOfItsWorkflows() {
    store.start(run("a"));
    store.complete("a");
    store.delete("a");

    store.close();

    assertThat(server.keys())
        .extracting(key -> key.substring(key.lastIndexOf(':') + 1))
        .containsExactlyInAnyOrder("meta", "activity", "meta", "workflows");
  }

  @Test
  void callsPastTheQueuesBoundAreRefusedAtOnceWhileRedisIsAway() {
    server.kill();
    byte[] input = new byte[1 << 20];

    List<CompletableFuture<List<Triggered>>> calls =
        IntStream.range(0, 100)
            .mapToObj(i -> List.of(run("r" + i).input(input).in(store.scope)))
            .map(runs -> store.session.runs().trigger(store.scope, runs))
            .toList();

    assertThat(calls.get(99)).isCompletedExceptionally();
    StoreException refusal = failureOf(() -> done(calls.get(99)));
    assertThat(refusal).hasMessageContaining("already waiting");
    assertThat(refusal.mayHaveSucceeded()).isFalse();
  }

  private static StoreException failureOf(Runnable call) {
    try {
      call.run();
    } catch (CompletionException e) {
      return (StoreException) e.getCause();
    }
    throw new AssertionError("The call succeeded");
  }
}
