package dev.chisel.testing;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Interceptor;
import dev.chisel.RunQuery;
import dev.chisel.Schedule;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TicksTest {
  private static final Schedule HOURLY = Schedule.every(ofHours(1));
  private static final Schedule ONE_AT_A_TIME = HOURLY.onOverlap(Schedule.Overlap.SKIP);

  private final AtomicInteger starts = new AtomicInteger();
  private final AtomicBoolean needsCaller = new AtomicBoolean();

  /** The run whose place among the starts is the input takes a day, and the others no time. */
  private final Workflow<Integer, Void> sync =
      defineWorkflow("sync", Integer.class)
          .concurrency(1)
          .handler(
              (ctx, slow) -> {
                int place = ctx.step("count", Integer.class, starts::incrementAndGet);
                ctx.sleep("work", place == slow ? ofDays(1) : Duration.ZERO);
              });

  @AutoClose
  private final TestEngine test =
      TestEngine.create(
          Instant.EPOCH, builder -> builder.register(sync).interceptor(new CallerCheck()));

  private final class CallerCheck implements Interceptor {
    @Override
    public void beforeTrigger(String workflowId, Map<String, String> headers) {
      if (needsCaller.get()) {
        throw new IllegalStateException("No user is signed in");
      }
    }
  }

  private void put(Schedule schedule, int slowRun) {
    test.engine().schedules().put("s", schedule, Trigger.of(sync, slowRun));
  }

  private void runNow() {
    test.engine().schedules().runNow("sync", "s");
    test.settle();
  }

  private void pauseFor(Duration duration) {
    test.engine().pause("sync");
    test.advance(duration);
    test.engine().resume("sync");
    test.settle();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void noTickOverlapsAnyRunOfItsScheduleThoughSomeWereStartedByHand(int slowRun) {
    put(ONE_AT_A_TIME, slowRun);
    test.advance(ofHours(1));
    runNow();
    runNow();

    test.advance(ofHours(23));
    assertThat(starts).hasValue(3);

    test.advance(ofHours(2));
    assertThat(starts.get()).isGreaterThan(3);
  }

  @Test
  void noTickOverlapsARunThatCaughtUp() {
    put(ONE_AT_A_TIME.onMissed(Schedule.Missed.ALL), 1);
    pauseFor(ofMinutes(210));

    test.advance(ofHours(5));

    assertThat(starts).hasValue(3);
  }

  @ParameterizedTest
  @CsvSource({"SKIP, 0", "ONCE, 1", "ALL, 24"})
  void theTicksDuringAWorkflowsPauseAreMissed(Schedule.Missed policy, int runs) {
    put(HOURLY.onMissed(policy), 0);

    pauseFor(ofHours(24).plusMinutes(30));
    assertThat(starts).hasValue(runs);

    test.advance(ofMinutes(30));
    assertThat(starts).hasValue(runs + 1);
  }

  @Test
  void anInterceptorThatNeedsACallerCostsNoTick() {
    put(HOURLY, 0);
    needsCaller.set(true);

    test.advance(ofHours(2));

    assertThat(test.engine().countRuns(RunQuery.of("sync"))).isEqualTo(2);
  }
}
