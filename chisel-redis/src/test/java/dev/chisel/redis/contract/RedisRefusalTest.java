package dev.chisel.redis.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.checkpoint;
import static dev.chisel.suite.contract.Values.done;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Write;
import dev.chisel.redis.fixture.KeyDump;
import dev.chisel.suite.contract.Driver;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is left of a call that Redis refuses or stops. */
class RedisRefusalTest {
  @AutoClose private final RedisServer server = RedisServer.with();
  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final RedisBackend backend = new RedisBackend(server, clock::get);
  @AutoClose private final Driver store = new Driver(backend, clock, "orders").define(options());

  @ParameterizedTest
  @CsvSource({
    "GET, true",
    "ZADD, true",
    "ZREM, true",
    "MSET, true",
    "HSET, true",
    "SET, true",
    "ZADD, false",
    "ZREM, false",
    "MSET, false",
    "HSET, false",
    "SET, false"
  })
  void aRefusedPollChangesNothingAndClaimsOnceItIsAllowed(String command, boolean tagged) {
    store.create(tagged ? run("a").tags("x") : run("a"));
    List<String> before = KeyDump.of(server, "");
    server.command("ACL", "SETUSER", "default", "-" + command);

    CompletableFuture<List<String>> claimed = CompletableFuture.supplyAsync(store::claimAll);
    awaitRefusals(3);
    server.command("ACL", "SETUSER", "default", "-evalsha", "+" + command);

    assertThat(KeyDump.of(server, "")).isEqualTo(before);
    server.command("ACL", "SETUSER", "default", "+@all");
    assertThat(done(claimed)).containsExactly("a");
  }

  @Test
  void aCheckpointDoesNotPileUpWhileTheRestOfItsCallIsRefused() {
    store.start(run("a"));
    server.command("ACL", "SETUSER", "default", "-set");

    CompletableFuture<Ownership> written =
        store.session.work().write(store.owner("a"), checkpoint("step", "result"));
    awaitRefusals(5);
    server.command("ACL", "SETUSER", "default", "+set");

    assertThat(done(written)).isEqualTo(Ownership.OWNED);
    assertThat(store.journal("a")).isEqualTo(Map.of("step", "result"));
    assertThat(server.command("GET", key("run:a")).text().split("result", -1)).hasSizeLessThan(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"queued", "running", "due:leases"})
  void aClaimThatAMistypedIndexStopsHalfWayIsMadeOnceTheKeyIsGone(String index) {
    store.create(run("a"));
    server.command("SET", key(index), "not an index");

    assertThatThrownBy(store::claimAll).hasMessageContainingAll("half way", "WRONGTYPE");
    server.command("DEL", key(index));
    store.advance(Driver.LEASE);

    assertThat(store.claimAll()).containsExactly("a");
    store.complete("a");
    assertThat(store.status("a")).isEqualTo(COMPLETED);
  }

  @Test
  void aCallThatStoppedHalfWayIsNotRunAgainWhenItsReplyIsLost() {
    store.create(run("a").delay(1));
    AtomicBoolean losesReplies = new AtomicBoolean();
    Resending.Policy policy =
        (real, call) ->
            !losesReplies.get()
                ? real.run(call)
                : real.run(call)
                    .exceptionallyCompose(
                        lost -> {
                          server.command("DEL", key("due:timers"));
                          return real.run(call);
                        });
    try (Driver resending = new Driver(Resending.around(backend, policy), clock, "orders")) {
      resending.state();
      server.command("SET", key("due:timers"), "not an index");
      losesReplies.set(true);

      assertThatThrownBy(() -> resending.cancel("a"))
          .hasMessageContaining("an earlier attempt at it failed");
    }
  }

  @Test
  void aSignalThatAStoppedCallLeftBehindDoesNotFailItsRun() {
    store.start(run("a"));
    for (String value : List.of("first", "second")) {
      server.command("RPUSH", key("run:a:inbox"), "never accepted");
      store.signal("a", value, null);
    }

    assertThat(store.inbox("a", 0).signals())
        .extracting(signal -> new String(signal.value(), UTF_8))
        .containsExactly("first", "second");
  }

  @Test
  void aLargeResultReachesEveryParentWithoutRename() {
    server.command("ACL", "SETUSER", "default", "-rename");
    store.start(run("child"));
    List<Link> links =
        IntStream.range(0, 3)
            .mapToObj(i -> new Link(store.id("parent" + i), "call" + i, 0))
            .toList();
    links.forEach(link -> done(store.session.runs().attach(store.id("child"), link)));

    done(
        store
            .session
            .work()
            .finish(store.owner("child"), Write.NOTHING, COMPLETED, new byte[1 << 20]));

    List<Link> told = new ArrayList<>();
    for (Polled polled = store.poll(0); !polled.outcomes().isEmpty(); polled = store.poll(0)) {
      polled.outcomes().stream().map(Outcome::link).forEach(told::add);
      done(store.session.runs().acknowledge(store.scope, polled.outcomes()));
    }
    assertThat(told).containsExactlyInAnyOrderElementsOf(links);
    awaitRefusals(1);
  }

  @Test
  void aMistypedRunHoldsUpNoOtherWithoutDump() {
    server.command("ACL", "SETUSER", "default", "-dump");
    store.create(run("victim"), run("next"));
    server.command("DEL", key("run:victim"));
    server.command("RPUSH", key("run:victim"), "a list");

    assertThat(store.claimAll()).containsExactly("next");
    assertThat(store.status("victim")).isEqualTo(RunStatus.FAILED);
  }

  private void awaitRefusals(int count) {
    Poll.until(
        count + " refusals",
        () ->
            server.command("ACL", "LOG").items().stream()
                    .mapToLong(entry -> entry.items().get(1).number())
                    .sum()
                >= count);
  }

  private String key(String name) {
    return backend.keyOf(store.scope, name);
  }
}
