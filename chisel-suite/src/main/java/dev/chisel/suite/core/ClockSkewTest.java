package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.Store;
import dev.chisel.Workflow;
import dev.chisel.suite.Backend;
import dev.chisel.suite.StoreUnderTest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A JVM cannot have its wall clock set apart from its machine's, so the store's is moved instead:
 * to an engine the two are the same.
 */
class ClockSkewTest extends CoreTest {
  private Duration skew = Duration.ZERO;

  private final Backend skewed =
      StoreUnderTest.CURRENT.onClock(() -> System.currentTimeMillis() + skew.toMillis());

  @Override
  public Store store() {
    return skewed.provider();
  }

  @ParameterizedTest
  @ValueSource(ints = {-10, 10})
  void sleepsLeasesTimeoutsAndLimitsIgnoreAWorkerClockThatIsTenMinutesOff(int minutes) {
    skew = ofMinutes(minutes);
    Workflow<Integer, Void> timed =
        defineWorkflow("timed", Integer.class)
            .timeout(ofMinutes(5))
            .rateLimit(1, ofMillis(700))
            .handler(
                (ctx, n) -> {
                  ctx.sleep("rest", ofMillis(500));
                  ctx.step(
                      "outlast the lease",
                      () -> {
                        effects.add("step " + n);
                        Thread.sleep(2500);
                      });
                });
    Engine engine = worker(builder -> builder.register(timed).lease(ofSeconds(2)));
    worker(builder -> builder.register(timed).lease(ofSeconds(2)));

    List<RunHandle<Void>> runs = triggerMany(engine, timed, 2);

    runs.forEach(CoreTest::result);
    Run first = get(engine, runs.get(0));
    Instant firstStart = first.startedAt().orElseThrow();
    assertThat(effects).containsExactlyInAnyOrder("step 0", "step 1");
    assertThat(first.steps().get(1).startedAt()).isAfterOrEqualTo(firstStart.plusMillis(500));
    assertThat(get(engine, runs.get(1)).startedAt().orElseThrow())
        .isAfterOrEqualTo(firstStart.plusMillis(700));
  }

  @Test
  void noPartThatDecidesAnythingReadsTheWallClock() {
    com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses()
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(
            new com.tngtech.archunit.core.importer.ClassFileImporter()
                .importPackages(
                    "dev.chisel.internal.replay",
                    "dev.chisel.internal.worker",
                    "dev.chisel.internal.schedule",
                    "dev.chisel.internal.client"));
  }
}
