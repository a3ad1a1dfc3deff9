package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.chisel.Codec;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Interceptor;
import dev.chisel.Retry;
import dev.chisel.RunHandle;
import dev.chisel.StepAttempt;
import dev.chisel.Subscription;
import dev.chisel.Workflow;
import dev.chisel.event.Event;
import dev.chisel.event.StepEvent;
import dev.chisel.event.WorkflowCompleted;
import dev.chisel.event.WorkflowFailed;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class ExtensionTest extends CoreTest {
  private final Workflow<Void, Void> twoSteps =
      defineWorkflow("two", Void.class)
          .retry(Retry.fixed(1, Duration.ZERO))
          .handler(
              (ctx, none) -> {
                ctx.logger().warn("before {}", "sleep");
                ctx.step("one", () -> ctx.logger().warn("in {}", "one"));
                ctx.sleep("rest", ofMillis(400));
                ctx.logger().warn("after");
                ctx.step(
                    "two",
                    () -> {
                      if (ctx.currentStep().attempt() == 1) {
                        throw new IOException("once");
                      }
                    });
              });

  record Person(String firstName) {}

  @Test
  void eventsComeInOrderOnceEachAndStopAtUnsubscribe() {
    Engine engine = worker(twoSteps);
    Subscription subscription = engine.on(Event.class, event -> effects.add(describe(event)));
    result(engine.trigger(twoSteps, null));
    awaitEffect("WorkflowCompleted");

    subscription.close();
    CountDownLatch second = new CountDownLatch(1);
    engine.on(WorkflowCompleted.class, event -> second.countDown());
    engine.trigger(twoSteps, null);
    eventually(() -> assertThat(second.getCount()).isZero());

    assertThat(effects)
        .containsExactly(
            "WorkflowStarted",
            "StepStarted one 1",
            "StepCompleted one 1",
            "StepStarted two 1",
            "StepRetrying two 1",
            "StepStarted two 2",
            "StepCompleted two 2",
            "WorkflowCompleted");
  }

  private static String describe(Event event) {
    String type = event.getClass().getInterfaces()[1].getSimpleName();
    return event instanceof StepEvent step
        ? type + " " + step.stepName() + " " + step.attempt()
        : type;
  }

  @Test
  void aListenerThatThrowsOrBlocksHarmsNoRunAndNoOtherListener() {
    Engine engine = worker(twoSteps);
    engine.on(
        Event.class,
        event -> {
          throw new StackOverflowError();
        });
    engine.on(Event.class, event -> passGateIgnoringInterrupts());
    engine.on(WorkflowCompleted.class, event -> effects.add(event.runId()));

    RunHandle<Void> run = engine.trigger(twoSteps, null);

    result(run);
    awaitEffect(run.id());
  }

  @Test
  void anEngineThatListensToTheFleetHearsAnothersEvents() {
    Workflow<Void, Void> failing =
        defineWorkflow("failing", Void.class)
            .handler(
                (ctx, none) -> {
                  throw new FatalException("no luck");
                });
    Engine engine = worker(failing);

    client()
        .onFleet(
            WorkflowFailed.class,
            event -> effects.add(event.workflowId() + ": " + event.failure().message()));

    eventually(
        () -> {
          failure(engine.trigger(failing, null));
          assertThat(effects).contains("failing: no luck");
        });
  }

  @Test
  void interceptorsWrapEachPassAndEachAttemptOutermostFirst() {
    Engine engine =
        worker(
            builder ->
                builder.register(twoSteps).interceptor(noting("a")).interceptor(noting("b")));

    result(engine.trigger(twoSteps, null));

    assertThat(effects)
        .containsExactly(
            "a pass ab",
            "b pass ab",
            "a one",
            "b one",
            "a pass ab",
            "b pass ab",
            "a two",
            "b two",
            "a two",
            "b two");
  }

  private Interceptor noting(String name) {
    return new Interceptor() {
      @Override
      public void beforeTrigger(String workflowId, Map<String, String> headers) {
        headers.merge("seen", name, String::concat);
      }

      @Override
      public <T> T aroundHandler(Invocation run, Callable<T> next) throws Exception {
        effects.add(name + " pass " + run.headers().get("seen"));
        return next.call();
      }

      @Override
      public <T> T aroundStep(Invocation run, StepAttempt step, Callable<T> next) throws Exception {
        effects.add(name + " " + step.name());
        return next.call();
      }
    };
  }

  @Test
  void theLoggerCarriesTheRunInTheMdcAndIsSilentDuringReplay() {
    RunHandle<Void> run = client().trigger(twoSteps, null);
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            Map<String, String> mdc = event.getMDCPropertyMap();
            if (run.id().equals(mdc.get("runId"))) {
              effects.add(
                  mdc.get("workflowId")
                      + "/"
                      + mdc.get("step")
                      + " "
                      + event.getFormattedMessage());
            }
          }
        };
    ch.qos.logback.classic.Logger logger =
        (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("dev.chisel.run");
    logger.setLevel(ch.qos.logback.classic.Level.WARN);
    appender.start();
    logger.addAppender(appender);
    try {
      worker(twoSteps);
      result(run);
    } finally {
      logger.detachAppender(appender);
    }

    assertThat(effects)
        .containsExactly("two/null before sleep", "two/one in one", "two/null after");
  }

  @Test
  void theApplicationsMapperAndThreadFactoryAreUsed() {
    ObjectMapper mapper =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    Workflow<Person, String> who =
        defineWorkflow("who", Person.class)
            .handler(
                String.class,
                (ctx, person) -> person.firstName() + " on " + Thread.currentThread().getName());
    Engine engine =
        worker(
            builder ->
                builder
                    .register(who)
                    .codec(Codec.jackson(mapper))
                    .threadFactory(task -> new Thread(task, "mine")));

    RunHandle<String> run = engine.trigger(who, new Person("Ada"));

    assertThat(result(run)).isEqualTo("Ada on mine");
    assertThat(get(engine, run).input().json()).isEqualTo("{\"first_name\":\"Ada\"}");
  }

  @Test
  void aCodecOfTheApplicationsOwnCarriesInputsStepsAndResults() {
    Codec bare =
        new Codec() {
          @Override
          public void encode(Object value, Type type, OutputStream json) throws IOException {
            json.write(('"' + ((Person) value).firstName() + '"').getBytes(UTF_8));
          }

          @Override
          public Object decode(byte[] json, Type type) {
            return new Person(new String(json, 1, json.length - 2, UTF_8));
          }
        };
    Workflow<Person, Person> echo =
        defineWorkflow("echo", Person.class)
            .handler(Person.class, (ctx, person) -> ctx.step("copy", Person.class, () -> person));
    Engine engine = worker(builder -> builder.register(echo).codec(bare));

    RunHandle<Person> run = engine.trigger(echo, new Person("Ada"));

    assertThat(result(run)).isEqualTo(new Person("Ada"));
    assertThat(get(engine, run).steps().get(0).result().orElseThrow().json()).isEqualTo("\"Ada\"");
  }
}
