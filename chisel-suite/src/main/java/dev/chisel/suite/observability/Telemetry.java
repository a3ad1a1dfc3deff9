package dev.chisel.suite.observability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Interceptor;
import dev.chisel.tracing.ChiselTracing;
import io.micrometer.observation.ObservationHandler.FirstMatchingCompositeObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingReceiverTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingSenderTracingObservationHandler;
import io.micrometer.tracing.otel.bridge.OtelCurrentTraceContext;
import io.micrometer.tracing.otel.bridge.OtelPropagator;
import io.micrometer.tracing.otel.bridge.OtelTracer;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.util.List;

/** One service's OpenTelemetry SDK behind Micrometer's bridge, wired as Spring Boot wires it. */
public final class Telemetry {
  private final InMemorySpanExporter exporter = InMemorySpanExporter.create();

  public final ObservationRegistry observations = ObservationRegistry.create();
  public final Tracer tracer =
      SdkTracerProvider.builder()
          .addSpanProcessor(SimpleSpanProcessor.create(exporter))
          .build()
          .get("test");

  public Telemetry() {
    OtelTracer bridge = new OtelTracer(tracer, new OtelCurrentTraceContext(), event -> {});
    OtelPropagator w3c =
        new OtelPropagator(
            ContextPropagators.create(W3CTraceContextPropagator.getInstance()), tracer);
    observations
        .observationConfig()
        .observationHandler(
            new FirstMatchingCompositeObservationHandler(
                new PropagatingSenderTracingObservationHandler<>(bridge, w3c),
                new PropagatingReceiverTracingObservationHandler<>(bridge, w3c),
                new DefaultTracingObservationHandler(bridge)));
  }

  public Interceptor interceptor() {
    return ChiselTracing.of(observations);
  }

  /** Returns the spans that have ended, in that order. */
  public List<SpanData> spans() {
    return exporter.getFinishedSpanItems();
  }

  public List<SpanData> spans(String name) {
    return spans().stream().filter(span -> span.getName().equals(name)).toList();
  }

  public SpanData only(String name) {
    assertThat(spans(name)).as("spans named '%s'", name).hasSize(1);
    return spans(name).get(0);
  }
}
