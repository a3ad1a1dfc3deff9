package dev.chisel.suite.observability;

import static dev.chisel.Workflow.defineWorkflow;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.FatalException;
import dev.chisel.Retry;
import dev.chisel.RunFailedException;
import dev.chisel.Schedule;
import dev.chisel.Step;
import dev.chisel.Workflow;
import dev.chisel.testing.TestEngine;
import io.micrometer.observation.Observation;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TracingTest {
  private final Telemetry telemetry = new Telemetry();

  @AutoClose
  private final TestEngine test =
      TestEngine.create(Instant.EPOCH, builder -> builder.interceptor(telemetry.interceptor()));

  @Test
  void eachAttemptHasASpanAndAReplayedStepHasNone() {
    test.run(
        defineWorkflow("pay", String.class)
            .retry(Retry.fixed(3, Duration.ofMinutes(1)))
            .handler(
                (ctx, in) -> {
                  ctx.step("reserve-17", () -> {});
                  ctx.step(
                      "charge",
                      () -> {
                        if (ctx.currentStep().attempt() < 3) {
                          throw new IllegalStateException("busy");
                        }
                      });
                  ctx.sleep("settle", Duration.ofDays(3));
                }),
        "");

    assertThat(attribute(telemetry.only("step reserve-#"), "chisel.step")).isEqualTo("reserve-17");
    List<SpanData> attempts = telemetry.spans("step charge");
    assertThat(attempts)
        .extracting(span -> attribute(span, "chisel.attempt"))
        .containsExactly("1", "2", "3");
    assertThat(attempts).extracting(TracingTest::isError).containsExactly(true, true, false);
    assertThat(telemetry.spans("run pay"))
        .noneMatch(TracingTest::isError)
        .extracting(span -> attribute(span, "chisel.outcome"))
        .containsExactly("suspended", "suspended", "suspended", "completed");
  }

  @Test
  void parallelStepsAndTheSpansInsideThemHangUnderTheirHandler() {
    Workflow<String, Void> fan =
        defineWorkflow("fan", String.class)
            .handler(
                (ctx, in) ->
                    ctx.parallel(
                        Step.of("left", () -> {}),
                        Step.of(
                            "right", () -> telemetry.tracer.spanBuilder("sql").startSpan().end())));

    Observation.createNotStarted("request", telemetry.observations)
        .observe(() -> test.run(fan, ""));

    assertThat(parentOf("trigger fan")).isEqualTo("request");
    assertThat(parentOf("run fan")).isEqualTo("trigger fan");
    assertThat(parentOf("step left")).isEqualTo("run fan");
    assertThat(parentOf("step right")).isEqualTo("run fan");
    assertThat(parentOf("sql")).isEqualTo("step right");
  }

  @Test
  void aFailureIsAnErrorAndItsCompensationStaysInTheTrace() {
    Workflow<String, Void> saga =
        defineWorkflow("saga", String.class)
            .handler(
                (ctx, in) -> {
                  ctx.compensate("refund", () -> {});
                  throw new FatalException("out of stock");
                });

    assertThatThrownBy(() -> test.run(saga, "")).isInstanceOf(RunFailedException.class);

    assertThat(telemetry.spans("run saga")).isNotEmpty().allMatch(TracingTest::isError);
    assertThat(parentOf("step refund")).isEqualTo("trigger saga");
  }

  @Test
  void runsThatShareAThreadDoNotShareATrace() {
    Workflow<String, Void> nap =
        defineWorkflow("nap", String.class)
            .handler((ctx, in) -> ctx.sleep("nap", Duration.ofHours(1)));

    test.run(nap, "first");
    test.run(nap, "second");

    List<String> traces =
        telemetry.spans("trigger nap").stream().map(SpanData::getTraceId).toList();
    assertThat(traces).hasSize(2).doesNotHaveDuplicates();
    assertThat(telemetry.spans("run nap"))
        .extracting(SpanData::getTraceId)
        .containsExactly(traces.get(0), traces.get(0), traces.get(1), traces.get(1));
  }

  @Test
  void eachScheduledRunHasOneTraceAcrossItsWaits() {
    test.engine()
        .register(
            defineWorkflow("report", String.class)
                .schedule(Schedule.every(Duration.ofDays(1)), "all")
                .handler((ctx, in) -> ctx.sleep("nap", Duration.ofHours(1))));

    test.advance(Duration.ofHours(49));

    List<String> traces = telemetry.spans("run report").stream().map(SpanData::getTraceId).toList();
    assertThat(traces).containsExactly(traces.get(0), traces.get(0), traces.get(2), traces.get(2));
    assertThat(traces.get(0)).isNotEqualTo(traces.get(2));
  }

  private String parentOf(String name) {
    String parent = telemetry.only(name).getParentSpanId();
    return telemetry.spans().stream()
        .filter(span -> span.getSpanId().equals(parent))
        .map(SpanData::getName)
        .findFirst()
        .orElse("nothing");
  }

  private static String attribute(SpanData span, String key) {
    return span.getAttributes().get(stringKey(key));
  }

  private static boolean isError(SpanData span) {
    return span.getStatus().getStatusCode() == StatusCode.ERROR;
  }
}
