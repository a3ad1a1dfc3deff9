package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Limits;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.StoreException;
import dev.chisel.Workflow;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A run that kills its workers is found by running suspects apart. */
class SuspectTest extends FlowTest {
  private final AtomicReference<Engine> worker = new AtomicReference<>();

  private final AtomicInteger kills = new AtomicInteger();

  /** Leaves this thread with the dead worker, whose store is gone. */
  private void die() {
    fleet.kill(worker.get());
    kills.incrementAndGet();
    throw new IllegalStateException("The worker is dead");
  }

  /** Restarts the worker whenever it has died, until the runs have ended. */
  private void supervise(Workflow<?, ?> workflow, int limit, List<? extends RunHandle<?>> runs) {
    AtomicInteger started = new AtomicInteger(kills.get());
    eventually(
        () -> {
          if (started.get() <= kills.get()) {
            started.incrementAndGet();
            Optional.ofNullable(worker.get()).ifPresent(fleet::stop);
            fleet.advance(Fleet.LEASE);
            worker.set(
                fleet.build(
                    builder ->
                        builder
                            .register(workflow)
                            .shutdownGrace(Duration.ZERO)
                            .limits(Limits.defaults().lostWorkers(limit))));
            try {
              worker.get().start();
            } catch (StoreException e) {
              assertThat(kills).as("the worker died as it started").hasValue(started.get());
            }
          }
          fleet.advance(ofMillis(250));
          assertThat(runs).allMatch(run -> get(run).status().isFinal());
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void onlyTheRunThatKillsTheWorkerFails(int limit) {

    Workflow<String, Void> resize =
        defineWorkflow("resize", String.class)
            .handler(
                (ctx, image) ->
                    ctx.step(
                        "resize",
                        () -> {
                          if (image.equals("poison")) {
                            Thread.sleep(20);
                            die();
                          }
                          // A healthy run takes longer than the poison does, so it never ends
                          // beside it.

                          Thread.sleep(300);
                        }));
    List<RunHandle<Void>> runs = triggerAll(resize, List.of("a", "b", "poison", "c"));

    supervise(resize, limit, runs);

    assertThat(runs)
        .map(run -> get(run).status())
        .containsExactly(COMPLETED, COMPLETED, FAILED, COMPLETED);
    assertThat(get(runs.get(2)).failure().orElseThrow().message()).contains(limit + " workers");
    assertThat(kills).hasValue(limit);
  }

  @Test
  void aRunWhoseRefundKillsWorkersTooEndsOwingIt() {
    Workflow<String, Void> order =
        defineWorkflow("order", String.class)
            .handler(
                (ctx, input) -> {
                  ctx.compensate("refund", this::die);
                  ctx.step("charge", this::die);
                });
    RunHandle<Void> run = client.trigger(order, "1");

    supervise(order, 3, List.of(run));

    assertThat(kills).hasValue(5);
    assertThat(get(run).owedCompensations()).containsExactly("refund");
    assertThat(get(run).steps())
        .filteredOn(step -> step.status() == StepRecord.Status.FAILED)
        .map(StepRecord::name)
        .containsExactly("refund");
  }

  @Test
  void aRunThatIsHandedBackBetweenKillsKeepsItsCount() {
    Gate closing = new Gate();
    AtomicInteger attempts = new AtomicInteger();
    Workflow<String, Void> resize =
        defineWorkflow("resize", String.class)
            .handler(
                (ctx, image) ->
                    ctx.step(
                        "resize",
                        () -> {
                          if (attempts.incrementAndGet() == 2) {
                            closing.pass();
                          }
                          die();
                        }));
    RunHandle<Void> run = client.trigger(resize, "poison");
    Supplier<Engine> build =
        () ->
            fleet.build(
                builder ->
                    builder
                        .register(resize)
                        .shutdownGrace(Duration.ZERO)
                        .limits(Limits.defaults().lostWorkers(2)));
    worker.set(build.get());
    try {
      worker.get().start();
    } catch (StoreException e) {
      assertThat(kills).as("the worker died as it started").hasValue(1);
    }
    eventually(() -> assertThat(kills).hasValue(1));
    fleet.advance(Fleet.LEASE);
    Engine deployed = build.get();
    deployed.start();
    closing.awaitArrivals(1);
    fleet.stop(deployed);
    awaitStatus(run, RunStatus.QUEUED);

    supervise(resize, 2, List.of(run));

    assertThat(get(run).status()).isEqualTo(FAILED);
    assertThat(kills).hasValue(2);
  }
}
