package dev.chisel.redis.faults;

import static dev.chisel.Workflow.defineWorkflow;
import static dev.chisel.redis.contract.RedisUnderTest.SERVER;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Action;
import dev.chisel.Engine;
import dev.chisel.Limits;
import dev.chisel.Retry;
import dev.chisel.RunHandle;
import dev.chisel.StepAttempt;
import dev.chisel.Store;
import dev.chisel.Workflow;
import dev.chisel.redis.RedisStore;
import dev.chisel.suite.core.CoreTest;
import dev.chisel.testbed.ChildJvm;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class SeparateJvmTest extends CoreTest {
  private final String prefix = "t" + UUID.randomUUID();

  @Override
  public Store store() {
    return RedisStore.of(SERVER.url()).prefix(prefix);
  }

  @Test
  void aRunWithNoRetriesResumesElsewhereWhenItsWorkerIsKilledInMidStep() {
    Workflow<Void, Void> here = Main.order(effects::add, () -> {});
    RunHandle<Void> run = client().trigger(here, null);
    String interrupted;
    try (ChildJvm doomed = ChildJvm.start(Main.class, SERVER.url(), prefix, "hang")) {
      interrupted = doomed.awaitLine("ship attempt");
      assertThat(doomed.output()).contains("charge");
      doomed.kill();
    }

    worker(here);

    result(run);
    assertThat(effects).containsExactly(interrupted);
    assertThat(interrupted).startsWith("ship attempt 1 ");
  }

  @Test
  void aRunThatKillsItsWorkersEndsAsFailedAndIsUndone() {
    Workflow<Void, Void> here = Main.order(effects::add, () -> {});
    RunHandle<Void> run = client().trigger(here, null);
    for (int i = 0; i < 2; i++) {
      try (ChildJvm doomed = ChildJvm.start(Main.class, SERVER.url(), prefix, "halt")) {
        assertThat(doomed.awaitExit(PATIENCE)).isEqualTo(9);
      }
    }

    worker(builder -> builder.register(here).limits(Limits.defaults().lostWorkers(2)));

    assertThat(failure(run).message()).contains("lost 2 workers in a row");
    assertThat(effects).containsExactly("refund");
  }

  /** A worker whose main method returns at once: a started engine keeps its JVM alive. */
  static final class Main {
    private Main() {}

    /** It is here so that the worker does not load the test class, which starts a Redis. */
    static Workflow<Void, Void> order(Consumer<String> say, Action trouble) {
      return defineWorkflow("order", Void.class)
          .retry(Retry.none())
          .handler(
              (ctx, none) -> {
                ctx.step("charge", () -> say.accept("charge"));
                ctx.compensate("refund", () -> say.accept("refund"));
                ctx.step(
                    "ship",
                    () -> {
                      StepAttempt step = ctx.currentStep();
                      say.accept("ship attempt " + step.attempt() + " " + step.idempotencyKey());
                      trouble.run();
                    });
              });
    }

    public static void main(String[] args) {
      Action trouble =
          args[2].equals("hang")
              ? new CountDownLatch(1)::await
              : () -> Runtime.getRuntime().halt(9);
      Engine.builder(RedisStore.of(args[0]).prefix(args[1]))
          .lease(ofSeconds(1))
          .limits(Limits.defaults().lostWorkers(2))
          .register(order(System.out::println, trouble))
          .build()
          .start();
    }
  }
}
