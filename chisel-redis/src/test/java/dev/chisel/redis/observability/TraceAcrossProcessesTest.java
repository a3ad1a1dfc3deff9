package dev.chisel.redis.observability;

import static dev.chisel.Workflow.defineWorkflow;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Workflow;
import dev.chisel.redis.RedisStore;
import dev.chisel.suite.observability.Telemetry;
import dev.chisel.testbed.ChildJvm;
import dev.chisel.testbed.RedisServer;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class TraceAcrossProcessesTest {
  private final Telemetry telemetry = new Telemetry();

  /** A service that triggers a run inside a span of its own, and exits. */
  static final class Caller {
    private Caller() {}

    public static void main(String[] args) {
      Telemetry telemetry = new Telemetry();
      Span request = telemetry.tracer.spanBuilder("request").startSpan();
      try (Engine engine = traced(args[0], telemetry).build();
          Scope unused = request.makeCurrent()) {
        String runId = engine.trigger(defineWorkflow("order", String.class).remote(), "").id();
        String trigger = telemetry.spans().get(0).getSpanId();
        System.out.printf("sent %s %s %s%n", runId, request.getSpanContext().getTraceId(), trigger);
      }
    }
  }

  private static Engine.Builder traced(String url, Telemetry telemetry) {
    return Engine.builder(RedisStore.of(url)).interceptor(telemetry.interceptor());
  }

  @Test
  void theCallersTraceCrossesProcessesSleepsAndChildren() throws Exception {
    Workflow<String, Void> ship =
        defineWorkflow("ship", String.class).handler((ctx, in) -> ctx.step("pack", () -> {}));
    Workflow<String, Void> order =
        defineWorkflow("order", String.class)
            .handler(
                (ctx, in) -> {
                  ctx.step("charge", () -> {});
                  ctx.sleep("cool off", Duration.ofMillis(500));
                  ctx.await(ctx.trigger("shipment", ship, in));
                  ctx.step("thank", () -> {});
                });
    Telemetry warehouse = new Telemetry();
    String[] sent;
    try (RedisServer redis = RedisServer.start();
        ChildJvm caller = ChildJvm.start(Caller.class, redis.url());
        Engine orders = traced(redis.url(), telemetry).register(order).build();
        Engine shipping = traced(redis.url(), warehouse).register(ship).build()) {
      sent = caller.awaitLine("sent ").split(" ", -1);
      orders.start();
      shipping.start();
      orders.handle(order, sent[1]).result(Duration.ofSeconds(60));
    }

    assertThat(telemetry.spans()).extracting(SpanData::getTraceId).containsOnly(sent[2]);
    assertThat(warehouse.spans()).extracting(SpanData::getTraceId).containsOnly(sent[2]);
    assertThat(telemetry.spans("run order"))
        .extracting(SpanData::getParentSpanId)
        .containsOnly(sent[3]);
    assertThat(attribute(telemetry.only("step thank"), "chisel.run.id")).isEqualTo(sent[1]);
    assertThat(warehouse.only("run ship").getParentSpanId())
        .isEqualTo(telemetry.only("trigger ship").getSpanId());
    assertThat(warehouse.only("step pack").getParentSpanId())
        .isEqualTo(warehouse.only("run ship").getSpanId());
  }

  private static String attribute(SpanData span, String key) {
    return span.getAttributes().get(stringKey(key));
  }
}
