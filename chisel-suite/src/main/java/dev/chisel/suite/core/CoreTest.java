package dev.chisel.suite.core;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.chisel.Action;
import dev.chisel.Engine;
import dev.chisel.Failure;
import dev.chisel.Retry;
import dev.chisel.Run;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Store;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.suite.Backend;
import dev.chisel.suite.StoreUnderTest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Gives each test an empty store, and closes the engines that it makes. */
@Execution(ExecutionMode.CONCURRENT)
public abstract class CoreTest {
  /** How long a test waits for what should happen at once, allowing for a loaded machine. */
  public static final Duration PATIENCE = ofSeconds(60);

  final Backend backend = StoreUnderTest.CURRENT.inRealTime();

  /** What the steps did, in order. */
  public final List<String> effects = new CopyOnWriteArrayList<>();

  /** Holds steps until the test, or its end, opens it. */
  public final CountDownLatch gate = new CountDownLatch(1);

  private final List<Engine> engines = new CopyOnWriteArrayList<>();

  @AfterEach
  void closeEngines() {
    gate.countDown();
    engines.forEach(Engine::close);
  }

  public Store store() {
    return backend.provider();
  }

  public Engine client() {
    return build(builder -> builder);
  }

  public Engine worker(Workflow<?, ?>... workflows) {
    return worker(builder -> builder.register(workflows));
  }

  public Engine worker(UnaryOperator<Engine.Builder> options) {
    Engine engine = build(options);
    engine.start();
    return engine;
  }

  public Engine build(UnaryOperator<Engine.Builder> options) {
    Engine engine = options.apply(Engine.builder(store()).defaultRetry(Retry.none())).build();
    engines.add(engine);
    return engine;
  }

  public <I, O> O run(Workflow<I, O> workflow, I input) {
    return result(worker(workflow).trigger(workflow, input));
  }

  public Action effect(String name) {
    return () -> effects.add(name);
  }

  /** A body that notes its start and then waits for the gate. */
  public Action held(String name) {
    return () -> {
      effects.add(name);
      gate.await();
    };
  }

  public void passGateIgnoringInterrupts() {
    while (true) {
      try {
        gate.await();
        return;
      } catch (InterruptedException ignored) {
        effects.add("interrupted");
      }
    }
  }

  public void awaitEffect(String name) {
    eventually(() -> assertThat(effects).contains(name));
  }

  public static <O> O result(RunHandle<O> run) {
    try {
      return run.result(PATIENCE);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }

  public static Failure failure(RunHandle<?> run) {
    RunFailedException failed = catchThrowableOfType(RunFailedException.class, () -> result(run));
    assertThat(failed).as("the failure of %s", run).isNotNull();
    return failed.failure();
  }

  public <I> Failure failureOf(Workflow<I, ?> workflow, I input) {
    return failure(worker(workflow).trigger(workflow, input));
  }

  public static Run get(Engine engine, RunHandle<?> run) {
    return engine.getRun(run.id()).orElseThrow();
  }

  public static Run awaitStatus(Engine engine, RunHandle<?> run, RunStatus status) {
    eventually(() -> assertThat(get(engine, run).status()).isEqualTo(status));
    return get(engine, run);
  }

  public static <O> List<RunHandle<O>> triggerMany(
      Engine engine, Workflow<Integer, O> workflow, int count) {
    return engine.triggerBatch(
        IntStream.range(0, count).mapToObj(i -> Trigger.of(workflow, i)).toList());
  }

  public static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(ofMillis(10))
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .untilAsserted(assertion);
  }
}
