package dev.chisel.redis.contract;

import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.suite.contract.Draft;
import dev.chisel.suite.contract.Driver;
import dev.chisel.testbed.RedisServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A new run wakes one idle worker, and the others only if that one does not take it. */
class RedisIdleWorkersTest {
  @AutoClose static final RedisServer SERVER = RedisServer.start();

  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final RedisBackend backend = new RedisBackend(SERVER, clock::get);

  /** Holds back the producer's calls, which after a trigger are its reminders. */
  private volatile CompletableFuture<Void> reminders = CompletableFuture.completedFuture(null);

  private final AtomicBoolean triggering = new AtomicBoolean();

  @AutoClose
  private final Driver producer =
      new Driver(
              Resending.around(
                  backend,
                  (real, call) ->
                      triggering.getAndSet(false)
                          ? real.run(call)
                          : reminders.thenCompose(due -> real.run(call))),
              clock,
              "orders")
          .define(options());

  @AutoClose private final Driver first = idleWorker();
  @AutoClose private final Driver second = idleWorker();
  @AutoClose private final Driver third = idleWorker();

  private Driver idleWorker() {
    Driver worker = new Driver(backend, clock, "orders");
    done(worker.session.notifications().watchWork(worker.scope));
    worker.poll(1);
    return worker;
  }

  private void trigger(Draft... drafts) {
    reminders = new CompletableFuture<>();
    triggering.set(true);
    producer.triggerAll(List.of(drafts));
  }

  private List<Boolean> woken() {
    return Stream.of(first, second, third)
        .map(worker -> worker.heard().takeWork().stream().anyMatch(work -> work.delay() == 0))
        .toList();
  }

  @AfterEach
  void letGo() {
    reminders.complete(null);
  }

  @Test
  void theWorkerThatHasBeenIdleLongestIsWokenAlone() {
    trigger(run("a"));
    assertThat(woken()).containsExactly(true, false, false);

    assertThat(first.claim(2)).containsExactly("a");
    assertThat(woken()).containsOnly(false);

    first.create(run("b").key("k"));
    assertThat(second.heard().takeWork()).isNotEmpty();
  }

  @Test
  void allAreWokenIfTheOneLeavesRuns() {
    trigger(run("a"), run("b"));
    woken();

    assertThat(first.claim(1)).containsExactly("a");

    assertThat(woken()).containsOnly(true);
  }

  @Test
  void allAreWokenIfTheOneIsOfAnOlderVersion() {
    trigger(run("a").version(2));
    woken();

    assertThat(first.poll(1, 1, false).claims()).isEmpty();

    assertThat(woken()).containsOnly(true);
  }

  @Test
  void allAreWokenIfTheOneNeverPolls() {
    trigger(run("a"));
    woken();

    reminders.complete(null);

    await().until(() -> !third.heard().takeWork().isEmpty());
  }

  @Test
  void aWorkerThatIsFullOrHasClosedIsPassedOver() {
    first.poll(0);
    second.close();

    trigger(run("a"));

    assertThat(first.heard().takeWork()).isEmpty();
    assertThat(third.heard().takeWork()).isNotEmpty();
  }
}
