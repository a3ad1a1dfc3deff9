package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.Failure;
import dev.chisel.InvalidInputException;
import dev.chisel.Limits;
import dev.chisel.Retry;
import dev.chisel.Step;
import dev.chisel.Trigger;
import dev.chisel.VoidHandler;
import dev.chisel.Workflow;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimitsTest extends CoreTest {
  private static final Limits SMALL =
      Limits.defaults().valueBytes(1000).runBytes(5000).durableCalls(10);

  static final class Cycle {
    public Cycle self = this;
  }

  interface Shape {
    int getSide();
  }

  /** It can be written, but its class has no name by which to read it back. */
  private static Shape square() {
    return () -> 1;
  }

  @Test
  void inputThatCannotBeStoredOrReadBackIsRefusedWithNothingStored() {
    Engine engine = build(builder -> builder.limits(SMALL));
    Map<String, Trigger<Void>> bad =
        Map.of(
            "Cycle", Trigger.of(defineWorkflow("bad", Cycle.class).remote(), new Cycle()),
            "Shape", Trigger.of(defineWorkflow("bad", Shape.class).remote(), square()),
            "limit of 1,000 bytes",
                Trigger.of(defineWorkflow("bad", String.class).remote(), "é".repeat(500)));

    bad.forEach(
        (cause, trigger) -> {
          assertThatThrownBy(() -> engine.trigger(trigger))
              .isInstanceOf(InvalidInputException.class)
              .hasMessageContainingAll("\"bad\"", cause);
          assertThat(engine.triggerAsync(trigger))
              .failsWithin(PATIENCE)
              .withThrowableThat()
              .withCauseInstanceOf(InvalidInputException.class);
        });

    assertThat(backend.leftovers()).isEmpty();
    assertThat(engine.listWorkflows()).isEmpty();
  }

  @Test
  void aValueOfExactlyTheDefaultLimitPassesAsInputStepResultAndResult() {
    Workflow<String, String> echo =
        defineWorkflow("echo", String.class)
            .handler(
                String.class,
                (ctx, text) -> {
                  String kept = ctx.step("copy", String.class, () -> text);
                  ctx.sleep("rest", ofMillis(300));
                  return kept;
                });
    String largest = "x".repeat((8 << 20) - 2);
    worker(echo);
    Engine client = client();

    assertThat(result(client.trigger(echo, largest)).length()).isEqualTo(largest.length());
    assertThatThrownBy(() -> client.trigger(echo, largest + "x")).hasMessageContaining("8 MiB");
  }

  @ParameterizedTest
  @CsvSource({
    "cycle, Cycle, Use a record",
    "shape, Shape, be a record",
    "large, '1,000 bytes', pass its id"
  })
  void aResultThatCannotBeStoredOrReadBackFailsItsStepAtOnce(
      String kind, String cause, String fix) {
    Step<?> step =
        switch (kind) {
          case "cycle" -> Step.of("make", Cycle.class, Cycle::new);
          case "shape" -> Step.of("make", Shape.class, LimitsTest::square);
          default -> Step.of("make", String.class, () -> "x".repeat(1000));
        };

    Failure failure = failureWithinSmallLimits((ctx, none) -> ctx.step(step));

    assertThat(failure.step()).contains("make");
    assertThat(failure.message()).contains(cause, fix);
  }

  @Test
  void aRunFailsAtItsSizeLimit() {
    Failure failure =
        failureWithinSmallLimits(
            (ctx, none) -> {
              for (int i = 0; i < 9; i++) {
                ctx.step("part-" + i, String.class, () -> "x".repeat(990));
              }
            });

    assertThat(failure.step()).contains("part-4");
    assertThat(failure.message()).contains("5,000 bytes", "Limits.runBytes");
  }

  @Test
  void aRunFailsAtItsLimitOfDurableCalls() {
    Failure failure =
        failureWithinSmallLimits(
            (ctx, none) -> {
              for (int i = 0; i < 11; i++) {
                ctx.step("call-" + i, effect("call"));
              }
            });

    assertThat(failure.message()).contains("10 durable calls", "call-10");
    assertThat(effects).hasSize(10);
  }

  private Failure failureWithinSmallLimits(VoidHandler<Void> handler) {
    Workflow<Void, Void> workflow =
        defineWorkflow("small", Void.class).retry(Retry.fixed(3, ofHours(1))).handler(handler);
    return failure(
        worker(builder -> builder.register(workflow).limits(SMALL)).trigger(workflow, null));
  }
}
