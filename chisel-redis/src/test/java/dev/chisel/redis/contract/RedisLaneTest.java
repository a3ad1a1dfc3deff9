package dev.chisel.redis.contract;

import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.checkpoint;
import static dev.chisel.suite.contract.Values.done;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.chisel.RunStatus;
import dev.chisel.StoreException;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.suite.Backend;
import dev.chisel.suite.contract.Driver;
import dev.chisel.testbed.RedisServer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Which requests share a call, and which wait for one. */
class RedisLaneTest {
  @AutoClose static final RedisServer SERVER = RedisServer.start();

  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final AtomicInteger calls = new AtomicInteger();
  private volatile Resending.Policy policy = Transport::run;
  private final Backend backend =
      Resending.around(
          new RedisBackend(SERVER, clock::get),
          (real, call) -> {
            calls.incrementAndGet();
            return policy.run(real, call);
          });

  @AutoClose private final Driver store = new Driver(backend, clock, "orders").define(options());

  @Test
  void aPollAskedForAsATriggerIsSentClaimsItsRunInTheSameCall() {
    AtomicReference<StoreSession> session = new AtomicReference<>();
    CompletableFuture<CompletableFuture<Polled>> polled = new CompletableFuture<>();
    session.set(
        backend
            .provider()
            .open(
                new StoreListener() {
                  @Override
                  public void onSendingWork(String scope) {
                    polled.complete(session.get().work().poll(poll()));
                  }
                }));
    try (StoreSession worker = session.get()) {
      done(worker.probe());
      calls.set(0);

      done(worker.runs().trigger(store.scope, List.of(run("a").in(store.scope))));

      assertThat(Driver.claimed(done(done(polled)))).containsExactly("a");
      assertThat(calls).hasValue(1);
    }
  }

  @Test
  void anEndAndTheNextClaimShareACall() {
    store.start(run("a"));
    store.create(run("b"));
    calls.set(0);

    CompletableFuture<Polled> polled =
        store.session.together(
            store.scope,
            () -> {
              Futures.forget(
                  store
                      .session
                      .work()
                      .finish(store.owner("a"), Write.NOTHING, RunStatus.COMPLETED, new byte[0]));
              return store.session.work().poll(poll());
            });

    assertThat(Driver.claimed(done(polled))).containsExactly("b");
    assertThat(calls).hasValue(1);
  }

  @Test
  void aTriggerThatHasBeenGivenUpIsNotStoredLaterWithTheWorkOfItsCall() {
    store.start(run("a"));
    policy =
        (real, call) ->
            CompletableFuture.failedFuture(new IllegalStateException("The reply is lost"));

    List<CompletableFuture<?>> sent =
        store.session.together(
            store.scope,
            () ->
                List.of(
                    store.session.work().write(store.owner("a"), checkpoint("step", "done")),
                    store.session.runs().trigger(store.scope, List.of(run("b").in(store.scope)))));

    assertThatThrownBy(sent.get(1)::join)
        .cause()
        .isInstanceOfSatisfying(
            StoreException.class, error -> assertThat(error.mayHaveSucceeded()).isTrue());
    assertThat(sent.get(0)).isNotDone();
    policy = Transport::run;
    assertThat(done(sent.get(0))).isEqualTo(Ownership.OWNED);
    assertThat(store.exists("b")).isFalse();
  }

  @Test
  void aCommandThatRedisRefusesDoesNotHoldUpTheWorker() {
    try (RedisServer own = RedisServer.with();
        Driver strict =
            new Driver(new RedisBackend(own, clock::get), clock, "orders").define(options())) {
      strict.start(run("a"));
      own.command("ACL", "SETUSER", "default", "-rpush");

      List<CompletableFuture<?>> sent =
          strict.session.together(
              strict.scope,
              () ->
                  List.of(
                      strict
                          .session
                          .runs()
                          .signal(strict.id("a"), "note", new byte[1], null, 9, 99),
                      strict
                          .session
                          .work()
                          .finish(
                              strict.owner("a"), Write.NOTHING, RunStatus.COMPLETED, new byte[0])));

      assertThat(done(sent.get(1))).isEqualTo(Ownership.OWNED);
    }
  }

  @Test
  void overALongRoundTripACheckpointDoesNotWaitForTheCallInFlight() {
    store.start(run("a"));
    policy = withDelay(2);
    IntStream.range(0, 20).forEach(each -> store.write("a", checkpoint("note", "" + each)));
    CompletableFuture<Void> held = new CompletableFuture<>();
    CompletableFuture<Void> sent = new CompletableFuture<>();
    policy =
        (real, call) ->
            sent.complete(null) ? held.thenCompose(letGo -> real.run(call)) : real.run(call);
    CompletableFuture<Polled> polled = store.session.work().poll(poll());
    done(sent);

    assertThat(store.write("a", checkpoint("step", "done").standingAlone()))
        .isEqualTo(Ownership.OWNED);

    assertThat(polled).isNotDone();
    held.complete(null);
    done(polled);
    assertThat(store.journal("a")).containsEntry("step", "done");
  }

  @Test
  void aCheckpointThatStandsAloneIsSentAgainWhenItsReplyIsLost() {
    store.start(run("a"));
    AtomicBoolean lost = new AtomicBoolean();
    policy =
        (real, call) ->
            lost.getAndSet(true)
                ? real.run(call)
                : real.run(call)
                    .thenApply(
                        reply -> {
                          throw new IllegalStateException("The reply is lost");
                        });

    assertThat(store.write("a", checkpoint("step", "done").standingAlone()))
        .isEqualTo(Ownership.OWNED);

    assertThat(store.journal("a")).isEqualTo(Map.of("step", "done"));
  }

  private WorkCommands.Poll poll() {
    return new WorkCommands.Poll(store.scope, Ids.random(), 1, () -> 1, Driver.LEASE, false);
  }

  @Test
  void whereOnlyWritesAreSlowManyWorkflowsStillHaveACallInFlight() {
    List<String> scopes = IntStream.range(0, 12).mapToObj(n -> Ids.scope("w" + n)).toList();
    store.start(run("a"));
    for (int n = 0; n < 20; n++) {
      policy = withDelay(3);
      store.write("a", checkpoint("step", "" + n));
      policy = Transport::run;
      store.poll(0);
    }
    CompletableFuture<Void> held = new CompletableFuture<>();
    policy = (real, call) -> held.thenCompose(letGo -> real.run(call));
    calls.set(0);

    scopes.forEach(
        scope -> Futures.forget(store.session.runs().trigger(scope, List.of(run("b").in(scope)))));

    await().until(() -> calls.get() >= scopes.size());
    held.complete(null);
  }

  private static Resending.Policy withDelay(int millis) {
    return (real, call) ->
        real.run(call)
            .thenApplyAsync(
                reply -> reply, CompletableFuture.delayedExecutor(millis, MILLISECONDS));
  }
}
