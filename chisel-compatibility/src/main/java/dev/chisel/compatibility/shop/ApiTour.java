package dev.chisel.compatibility.shop;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;

import dev.chisel.Codec;
import dev.chisel.Interceptor;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.StepAttempt;
import dev.chisel.TypeRef;
import dev.chisel.Workflow;
import dev.chisel.event.WorkflowCompleted;
import dev.chisel.metrics.ChiselMetrics;
import dev.chisel.studio.Studio;
import dev.chisel.testing.TestEngine;
import dev.chisel.tracing.ChiselTracing;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Type;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Uses what the {@link Shop} does not: the interfaces that applications implement, the test kit,
 * metrics, tracing and Studio. It prints what it sees.
 */
public final class ApiTour {
  private static final TypeRef<List<String>> WORDS = new TypeRef<>() {};

  private static final Workflow<String, List<String>> SPLIT =
      defineWorkflow("split", String.class)
          .handler(
              WORDS,
              (ctx, text) -> {
                List<String> words = ctx.step("cut", WORDS, () -> List.of(text.split(" ", -1)));
                ctx.sleep("rest", ofDays(3));
                return words;
              });

  private ApiTour() {}

  public static void main(String[] arguments) throws Exception {
    CountingCodec codec = new CountingCodec();
    SimpleMeterRegistry meters = new SimpleMeterRegistry();
    try (TestEngine test =
            TestEngine.create(
                Instant.EPOCH,
                builder ->
                    builder
                        .codec(codec)
                        .interceptor(new StepPrinter())
                        .interceptor(ChiselTracing.of(ObservationRegistry.create()))
                        .register(SPLIT));
        ChiselMetrics metrics = new ChiselMetrics(test.engine());
        Studio studio = Studio.builder(test.engine()).port(0).start()) {
      metrics.bindTo(meters);
      CompletableFuture<WorkflowCompleted> completed = new CompletableFuture<>();
      test.engine().on(WorkflowCompleted.class, completed::complete);

      say("result " + test.run(SPLIT, "to be"));
      say("completed " + completed.get().workflowId() + " at " + completed.get().time());
      say("codec used " + (codec.encoded.get() > 0));
      say("counted " + !meters.find("chisel.runs").counters().isEmpty());
      say("listed " + test.engine().countRuns(RunQuery.of("split").status(RunStatus.COMPLETED)));
      say("studio " + statusOf(studio.url()));
    }
  }

  private static int statusOf(URI page) throws IOException, InterruptedException {
    return HttpClient.newHttpClient()
        .send(HttpRequest.newBuilder(page).build(), HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  private static void say(String line) {
    System.out.println("tour: " + line);
  }

  private static final class CountingCodec implements Codec {
    final AtomicInteger encoded = new AtomicInteger();
    private final Codec json = Codec.jackson();

    @Override
    public void encode(Object value, Type type, OutputStream out) throws IOException {
      encoded.incrementAndGet();
      json.encode(value, type, out);
    }

    @Override
    public @Nullable Object decode(byte[] bytes, Type type) throws IOException {
      return json.decode(bytes, type);
    }
  }

  private static final class StepPrinter implements Interceptor {
    @Override
    public <T> T aroundStep(Interceptor.Invocation run, StepAttempt step, Callable<T> proceed)
        throws Exception {
      say("step " + step.name() + " of " + run.workflowId());
      return proceed.call();
    }
  }
}
