package dev.chisel.internal.replay;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.chisel.Action;
import dev.chisel.Context;
import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RunCancelledException;
import dev.chisel.RunHandle;
import dev.chisel.RunStateException;
import dev.chisel.RunStatus;
import dev.chisel.VoidHandler;
import dev.chisel.Workflow;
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
class CompensationsTest {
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
                  if (deployed.get()) {
                    ctx.step("wait", effect("wait"));
                  } else {
                    ctx.sleep("wait", ofDays(1));
                  }
                }),
            null);
    deployed.set(true);
    test.advance(ofDays(1));
    deployed.set(false);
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
}
