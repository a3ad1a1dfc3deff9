package dev.chisel.internal.definition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.chisel.RunQuery;
import dev.chisel.Schedule;
import dev.chisel.Workflow;
import dev.chisel.testing.TestEngine;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CronTimingTest {
  private static List<String> ticks(String expression, String zone, String from, int count) {
    Timing timing = CronTiming.parse(expression, ZoneId.of(zone));
    List<String> ticks = new ArrayList<>();
    long time = Instant.parse(from).toEpochMilli();
    for (int i = 0; i < count; i++) {
      time = timing.next(time, time);
      ticks.add(Instant.ofEpochMilli(time).toString());
    }
    return ticks;
  }

  /** 1 January 2030 is a Tuesday. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "*/15 * * * * | 2030-01-01T00:15:00Z",
        "30 */15 * * * * | 2030-01-01T00:00:30Z",
        "@Daily | 2030-01-02T00:00:00Z",
        "@WEEKLY | 2030-01-06T00:00:00Z",
        "@monthly | 2030-02-01T00:00:00Z",
        "'  0\t9  * *   fri ' | 2030-01-04T09:00:00Z",
        "0 9 * * Friday | 2030-01-04T09:00:00Z",
        "0 9 * * sat-sun | 2030-01-05T09:00:00Z",
        "0 9 * * sun-mon | 2030-01-06T09:00:00Z",
        "0 9 * * Sat,Sun | 2030-01-05T09:00:00Z",
        "0 9 * * 0 | 2030-01-06T09:00:00Z",
        "0 9 * * 7 | 2030-01-06T09:00:00Z",
        "0 9 * * 0-6 | 2030-01-01T09:00:00Z",
        "0 0 1 March * | 2030-03-01T00:00:00Z",
        "0 0 1 jul-sep * | 2030-07-01T00:00:00Z",
        "0 0 12 ? * WED | 2030-01-02T12:00:00Z",
        "0 0 L * * | 2030-01-31T00:00:00Z",
        "0 0 * * MON#2 | 2030-01-14T00:00:00Z",
        "0 0 20 * fri | 2030-01-04T00:00:00Z",
        "0 0 3 * sat | 2030-01-03T00:00:00Z",
        "0 0 29 2 * | 2032-02-29T00:00:00Z",
      })
  void readsAnExpressionAsPeopleTypeIt(String expression, String first) {
    assertThat(ticks(expression, "UTC", "2030-01-01T00:00:00Z", 1)).containsExactly(first);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "* * * *",
        "0 0 0 * * * 2030",
        "60 * * * *",
        "0 24 * * *",
        "0 0 32 * *",
        "0 0 * 13 *",
        "0 0 * * 8",
        "*/0 * * * *",
        "0 0 30 2 *",
        "@reboot",
        "0 0 * * funday",
        "0 0 * marzipan *",
        "0 0 * * monkeyday",
        "daily",
        " "
      })
  void refusesAWrongExpressionAndQuotesIt(String expression) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schedule.cron(expression, ZoneOffset.UTC))
        .withMessageContaining('"' + expression + '"');
  }

  @Test
  void aWeekendRangeTicksOnBothDaysAndNoOther() {
    assertThat(ticks("0 9 * * SAT-SUN", "UTC", "2030-01-01T00:00:00Z", 3))
        .containsExactly("2030-01-05T09:00:00Z", "2030-01-06T09:00:00Z", "2030-01-12T09:00:00Z");
  }

  @Test
  void aDailyTimeThatAClockChangeSkipsOrRepeatsTicksOnce() {
    assertThat(ticks("5 2 * * *", "Europe/Berlin", "2030-03-30T00:00:00Z", 3))
        .containsExactly("2030-03-30T01:05:00Z", "2030-03-31T01:00:00Z", "2030-04-01T00:05:00Z");
    assertThat(ticks("5 2 * * *", "Europe/Berlin", "2030-10-26T00:00:00Z", 3))
        .containsExactly("2030-10-26T00:05:00Z", "2030-10-27T00:05:00Z", "2030-10-28T01:05:00Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"2030-03-31", "2030-10-27"})
  void aScheduleForEveryHourKeepsItsPaceOverAClockChange(String day) {
    assertThat(ticks("*/30 * * * *", "Europe/Berlin", day + "T00:00:00Z", 5))
        .isEqualTo(
            Stream.of("00:30", "01:00", "01:30", "02:00", "02:30")
                .map(time -> day + "T" + time + ":00Z")
                .toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"0-23/1", "0-11,12-23", "12-11"})
  void anySpellingOfEveryHourFollowsTheElapsedTime(String hours) {
    assertThat(ticks("30 " + hours + " * * *", "Europe/Berlin", "2030-10-27T00:00:00Z", 2))
        .containsExactly("2030-10-27T00:30:00Z", "2030-10-27T01:30:00Z");
  }

  @Test
  void aRangeThatWrapsTicksOnceInTheHourThatAClockChangeRepeats() {
    assertThat(ticks("0 23-3 * * *", "Europe/Berlin", "2030-10-26T22:30:00Z", 3))
        .containsExactly("2030-10-26T23:00:00Z", "2030-10-27T00:00:00Z", "2030-10-27T02:00:00Z");
  }

  @Test
  void aScheduleWhoseLastYearIsOverStaysAndHasNoNextTick() {
    Schedule once = Schedule.cron("0 0 9 1 6 ? 2030", ZoneOffset.UTC);
    Workflow<Void, Void> launch =
        Workflow.defineWorkflow("launch", Void.class)
            .schedule(once, null)
            .handler((ctx, none) -> {});

    try (TestEngine test =
        TestEngine.create(Instant.parse("2030-05-31T00:00:00Z"), b -> b.register(launch))) {
      test.advance(Duration.ofDays(2));

      assertThat(test.engine().countRuns(RunQuery.of("launch"))).isEqualTo(1);
      assertThat(test.engine().schedules().list("launch"))
          .singleElement()
          .satisfies(
              info -> {
                assertThat(info.timing()).isEqualTo("0 0 9 1 6 ? 2030 UTC");
                assertThat(info.nextTick()).isEmpty();
              });
    }
  }

  /** A declared schedule's id is made of this text. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'  0\t9  * *   fri ' | 0 9 * * fri UTC",
        "@Daily | @Daily UTC",
        "0 9 15,L * * | 0 9 15,L * * UTC",
        "0 0 8 1-7 * SAT | 0 0 8 1-7 * SAT UTC"
      })
  void aScheduleIsDescribedAsItWasWritten(String expression, String description) {
    assertThat(Schedule.cron(expression, ZoneOffset.UTC)).hasToString(description);
    String stored = CronTiming.parse(expression, ZoneOffset.UTC).expression();
    assertThat(new CronTiming(stored, ZoneOffset.UTC)).hasToString(description);
  }
}
