package dev.chisel.internal.replay;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.chisel.Action;
import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RunCancelledException;
import dev.chisel.RunHandle;
import dev.chisel.RunStateException;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.StepRecord;
import dev.chisel.VoidHandler;
import dev.chisel.Workflow;
import dev.chisel.internal.memory.MemoryProvider;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.testing.TestEngine;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Exactly the work that was done is undone, whatever gets in the way of the replay. */
class UnwindingTest {
  private static final Duration PATIENCE = ofSeconds(60);

  private final TestEngine test = TestEngine.create();
  private final List<String> effects = new CopyOnWriteArrayList<>();
  private final AtomicBoolean deployed = new AtomicBoolean();

  @AfterEach
  void close() {
    test.close();
  }

  @Test
  void aStepThatADeployAddedAndNeverRanIsNotUndone() {
    RunHandle<Void> run =
        test.trigger(
            order(
                (ctx, none) -> {
                  if (deployed.get()) {
                    ctx.step("reserve", effect("reserve"));
                    ctx.compensate("release", effect("release"));
                  }
                  charge(ctx);
                  ctx.sleep("wait", ofDays(1));
                }),
            null);
    deployed.set(true);

    cancel(run);

    assertThat(effects).containsExactly("charge", "refund");
  }

  @Test
  void aHandlerThatThrowsOnItsWayToTheCompensationsIsRetried() {
    AtomicInteger hiccups = new AtomicInteger();
    RunHandle<Void> run =
        test.trigger(
            order(
                (ctx, none) -> {
                  if (hiccups.getAndDecrement() > 0) {
                    throw new IOException("no connection is free");
                  }
                  charge(ctx);
                  ctx.sleep("wait", ofDays(1));
                }),
            null);
    hiccups.set(2);
    Instant cancelledAt = test.now();

    cancel(run);

    assertThat(effects).containsExactly("charge", "refund");
    assertThat(test.now()).isEqualTo(cancelledAt.plusSeconds(2));
  }

  @Test
  void codeThatMayBeOnItsWayToACompensationGetsASecondAndItsInterruptionIsLogged() {
    AtomicLong allowed = new AtomicLong();
    RunHandle<Void> run =
        test.trigger(
            order(
                (ctx, none) -> {
                  ctx.step("charge", effect("charge"));
                  long began = System.nanoTime();
                  test.engine().cancelRun(ctx.runId());
                  try {
                    new CountDownLatch(1).await();
                  } finally {
                    allowed.set(System.nanoTime() - began);
                  }
                }),
            null);

    assertThat(test.getRun(run.id()).status()).isEqualTo(RunStatus.CANCELLED);
    await().atMost(PATIENCE).until(() -> allowed.get() > 0);
    assertThat(Duration.ofNanos(allowed.get())).isGreaterThanOrEqualTo(ofSeconds(1));
    assertThat(test.getRun(run.id()).log())
        .singleElement()
        .satisfies(line -> assertThat(line.message()).contains("compensation", "not registered"));
  }

  @Test
  void aRunCancelledBetweenItsRetryAndItsNextWorkerIsUndone() {
    RunHandle<Void> run =
        test.trigger(
            order(
                (ctx, none) -> {
                  charge(ctx);
                  test.engine().signal(ctx.runId(), Signal.of("answer", String.class), "text");
                  ctx.awaitSignal("wait", Signal.of("answer", Integer.class), ofDays(1));
                }),
            null);
    test.engine().pause("order");
    assertThat(test.engine().retryRun(run.id())).isTrue();

    test.engine().cancelRun(run.id());
    test.engine().resume("order");

    assertThat(test.getRun(run.id()).status()).isEqualTo(RunStatus.CANCELLED);
    assertThat(effects).containsExactly("charge", "refund");
  }

  @Test
  void aRerunDoesNotKeepAStepThatWasUndoneByACompensationRegisteredAheadOfIt() {
    RunHandle<Void> run =
        test.trigger(
            order(
                (ctx, none) -> {
                  ctx.compensate("refund", effect("refund"));
                  ctx.step("charge", effect("charge"));
                  ctx.step("ship", this::shipOnceDeployed);
                }),
            null);
    deployed.set(true);

    assertThatThrownBy(() -> test.engine().rerun(run.id(), "ship"))
        .isInstanceOf(RunStateException.class)
        .hasMessageContaining("refund");
    test.result(test.engine().rerun(run.id(), "charge"));
    assertThat(effects).containsExactly("charge", "refund", "charge", "ship");
  }

  @Test
  void aRunThatLosesTooManyWorkersToBeUndoneShowsWhatIsLeftToUndo() {
    Workflow<Void, Void> order =
        order(
            (ctx, none) -> {
              charge(ctx);
              ctx.sleep("wait", ofDays(1));
            });
    AtomicLong clock = new AtomicLong(1_000_000);
    MemoryProvider store = new MemoryProvider(clock::get);
    try (Engine next = Engine.builder(store).register(order).build();
        StoreSession doomed = store.open(new StoreListener() {})) {
      RunHandle<Void> run = next.trigger(order, null);
      try (Engine first = Engine.builder(store).register(order).build()) {
        first.start();
        awaitStatus(first, run, RunStatus.WAITING);
      }
      next.cancelRun(run.id());
      for (int i = 0; i < 7; i++) {
        WorkCommands.Poll poll =
            new WorkCommands.Poll(Ids.scope("order"), "t" + i, 1, () -> 1, 1, false);
        assertThat(doomed.work().poll(poll).join().claims()).hasSize(1);
        clock.incrementAndGet();
      }

      next.start();

      awaitStatus(next, run, RunStatus.CANCELLED);
      assertThat(next.getRun(run.id()).orElseThrow().steps())
          .filteredOn(step -> step.status() == StepRecord.Status.FAILED)
          .extracting(StepRecord::name)
          .containsExactly("refund");
    }
  }

  private static Workflow<Void, Void> order(VoidHandler<Void> handler) {
    return defineWorkflow("order", Void.class).retry(Retry.fixed(3, ofSeconds(1))).handler(handler);
  }

  private void charge(Context ctx) {
    ctx.step("charge", effect("charge"));
    ctx.compensate("refund", effect("refund"));
  }

  private void shipOnceDeployed() {
    if (!deployed.get()) {
      throw new FatalException("no carrier");
    }
    effects.add("ship");
  }

  private Action effect(String name) {
    return () -> effects.add(name);
  }

  private void cancel(RunHandle<?> run) {
    assertThat(test.engine().cancelRun(run.id())).isTrue();
    assertThatThrownBy(() -> test.result(run)).isInstanceOf(RunCancelledException.class);
  }

  private static void awaitStatus(Engine engine, RunHandle<?> run, RunStatus status) {
    await().atMost(PATIENCE).until(() -> engine.getRun(run.id()).orElseThrow().status() == status);
  }
}
