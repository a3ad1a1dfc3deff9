package dev.chisel.redis.deployments;

import static dev.chisel.Workflow.defineWorkflow;
import static dev.chisel.testbed.Poll.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Store;
import dev.chisel.StoreException;
import dev.chisel.Workflow;
import dev.chisel.WorkflowStats;
import dev.chisel.redis.RedisStore;
import dev.chisel.redis.internal.script.ScriptCommands;
import dev.chisel.testbed.RedisServer;
import dev.chisel.testbed.RespConnection.Reply;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A mistake in an ACL, or a password being rotated, delays work and does no other harm. */
class RefusedCommandsTest {
  /** Ordinary work never sends these. RedisRefusalTest brings them about. */
  private static final List<String> RARE = List.of("DUMP", "RENAME");

  private static final int ORDERS_IN_FLIGHT = 30;

  @AutoClose private final RedisServer redis = RedisServer.with("user app on >secret ~* &* +@all");

  private final Store store = RedisStore.of(redis.url().replace("//", "//app:secret@"));
  private final Shop shop = new Shop();
  private final List<RunHandle<String>> orders = new CopyOnWriteArrayList<>();
  private volatile boolean serving = true;

  @Test
  void noRunIsLostFailedOrStrandedAndNoStepRepeatsWhileEachCommandIsRefusedInTurn()
      throws Exception {
    List<String> commands = new ArrayList<>(ScriptCommands.all(redis));
    commands.removeAll(RARE);
    commands.add("EVALSHA");
    assertThat(commands).contains("GET", "ZADD", "APPEND", "TIME");
    ExecutorService users = Executors.newFixedThreadPool(2);
    try (Engine one = shop.engine(store);
        Engine other = shop.engine(store)) {
      one.start();
      other.start();
      orders.add(shop.serve(one, 0));
      List<Future<?>> load =
          List.of(users.submit(() -> keepServing(one)), users.submit(() -> keepBrowsing(other)));

      for (String command : commands) {
        refuseBriefly(command, load);
      }
      serving = false;
      for (Future<?> user : load) {
        user.get();
      }

      assertAllWasDoneOnce(one);
    } finally {
      serving = false;
      users.shutdownNow();
    }
  }

  @Test
  void aLoginThatIsRefusedForAWhileRepeatsNoStepAndFailsNoTrigger() throws Exception {
    AtomicInteger charges = new AtomicInteger();
    CountDownLatch lockedOut = new CountDownLatch(1);
    Workflow<String, Void> pay =
        defineWorkflow("pay", String.class)
            .handler(
                (ctx, in) ->
                    ctx.step(
                        "charge",
                        () -> {
                          charges.incrementAndGet();
                          lockedOut.await();
                        }));
    try (Engine engine = Engine.builder(store).register(pay).build()) {
      engine.start();
      RunHandle<Void> first = engine.trigger(pay, "first");
      until("the step to begin", () -> charges.get() == 1);

      redis.command("ACL", "SETUSER", "app", "off");
      redis.command("CLIENT", "KILL", "USER", "app");
      lockedOut.countDown();
      CompletableFuture<RunHandle<Void>> second = engine.triggerAsync(pay, "second");
      until("several logins to be refused", () -> refusals() >= 5);
      redis.command("ACL", "SETUSER", "app", "on");

      first.result(Tour.PATIENCE);
      second.get().result(Tour.PATIENCE);
      assertThat(charges).hasValue(2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET", "ZREM", "MSET", "APPEND", "HINCRBY"})
  void anEngineStartsWithoutACommandThatOnlyRunsNeedAndItsHealthNamesIt(String command)
      throws Exception {
    try (Engine engine = Engine.builder(store).register(Tour.DOUBLE).build()) {
      RunHandle<Integer> run = engine.trigger(Tour.DOUBLE, 2);
      redis.command("ACL", "SETUSER", "app", "-" + command);
      engine.start();
      assertThat(engine.health().warnings())
          .singleElement()
          .asString()
          .contains("refuses the command " + command);

      redis.command("ACL", "SETUSER", "app", "+@all");

      assertThat(run.result(Tour.PATIENCE)).isEqualTo(4);
      assertThat(engine.health().warnings()).isEmpty();
    }
  }

  @Test
  void aTriggerThatStaysRefusedFailsNamingTheCommandAndHasStoredNothing() {
    try (Engine engine = Engine.builder(store).build()) {
      engine.trigger(Tour.DOUBLE, 1);
      redis.command("ACL", "SETUSER", "app", "-mset");

      assertThatThrownBy(() -> engine.trigger(Tour.DOUBLE, 2))
          .isInstanceOf(StoreException.class)
          .hasMessageContainingAll("Nothing was stored", "refuses the command MSET");
      assertThat(engine.stats(Tour.DOUBLE.id()).count(RunStatus.QUEUED)).isEqualTo(1);
    }
  }

  private void refuseBriefly(String command, List<Future<?>> load) {
    redis.command("ACL", "LOG", "RESET");
    redis.command("ACL", "SETUSER", "app", "-" + command);
    until(
        command + " to be refused several times",
        () -> refusals() >= 4 || load.stream().anyMatch(Future::isDone));
    redis.command("ACL", "SETUSER", "app", "+@all");
    int served = orders.size();
    until(
        "work to go on after " + command,
        () -> orders.size() >= served + 5 || load.stream().anyMatch(Future::isDone));
  }

  private long refusals() {
    return redis.command("ACL", "LOG").items().stream()
        .map(entry -> entry.items().get(1))
        .mapToLong(Reply::number)
        .sum();
  }

  private void keepServing(Engine engine) {
    while (serving) {
      int n = orders.size();
      until(
          "an earlier order to ship",
          () -> n < ORDERS_IN_FLIGHT || shop.ledger.containsKey("ship " + (n - ORDERS_IN_FLIGHT)));
      orders.add(shop.serve(engine, n));
    }
  }

  private void keepBrowsing(Engine engine) {
    until(
        "the end of the load",
        Duration.ofMinutes(10),
        () -> {
          shop.browse(engine, orders.get(0).id());
          return !serving;
        });
  }

  private void assertAllWasDoneOnce(Engine engine) throws Exception {
    int count = orders.size();
    for (int n = 0; n < count; n++) {
      assertThat(orders.get(n).result(Tour.PATIENCE)).isEqualTo(Shop.resultOf(n));
    }

    for (Workflow<?, ?> workflow :
        List.of(shop.parcel, shop.order, shop.saga, shop.digest, shop.brief, shop.sweep)) {
      until(
          "every run of " + workflow.id() + " to end",
          () -> hasNoneUnderWay(engine.stats(workflow.id())));
      WorkflowStats stats = engine.stats(workflow.id());
      assertThat(stats.count(RunStatus.FAILED))
          .as(workflow.id())
          .isEqualTo(workflow.equals(shop.saga) ? count : 0);
      assertThat(stats.count(RunStatus.CANCELLED)).as(workflow.id()).isZero();
    }
    until(
        "retention to remove every brief run",
        () -> engine.stats(shop.brief.id()).count(RunStatus.COMPLETED) == 0);

    assertThat(IntStream.range(0, count).boxed().flatMap(Shop::effectsOf))
        .allMatch(shop.ledger::containsKey);
    assertThat(shop.ledger.keySet()).anyMatch(effect -> effect.startsWith("sweep"));
    assertThat(shop.ledger).allSatisfy((effect, times) -> assertThat(times).as(effect).isOne());
    assertThat(engine.stats(shop.parcel.id()).count(RunStatus.COMPLETED)).isEqualTo(count);
    assertThat(redis.info("errorstat_CHISELHALFWAY")).isEmpty();
    assertThat(redis.keys()).noneMatch(key -> key.endsWith(":absent"));
  }

  private static boolean hasNoneUnderWay(WorkflowStats stats) {
    return Stream.of(RunStatus.QUEUED, RunStatus.RUNNING, RunStatus.WAITING)
        .allMatch(status -> stats.count(status) == 0);
  }
}
