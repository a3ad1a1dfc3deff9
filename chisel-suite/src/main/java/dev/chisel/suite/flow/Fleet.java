package dev.chisel.suite.flow;

import static java.time.Duration.ofDays;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.Engine;
import dev.chisel.Retry;
import dev.chisel.Workflow;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreProvider;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands.Poll;
import dev.chisel.suite.Backend;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Engines on one store, whose clock stands still until a test moves it. */
final class Fleet implements AutoCloseable {
  static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  /** Longer than the tests' waits, so that moving the clock past a wait loses no lease. */
  static final Duration LEASE = ofDays(1);

  final Backend backend;
  final Meter meter = new Meter();

  private final AtomicLong clock = new AtomicLong(START.toEpochMilli());
  private final Map<Engine, Connection> engines = new ConcurrentHashMap<>();
  private final List<Gate> gates = new CopyOnWriteArrayList<>();
  private final Turnstile turnstile = new Turnstile();

  Fleet(Function<LongSupplier, Backend> backends) {
    backend = backends.apply(clock::get);
  }

  Instant now() {
    return Instant.ofEpochMilli(clock.get());
  }

  /** Moves the store's clock. Engines time their polls by their own, so they are told to look. */
  void advance(Duration duration) {
    turnstile.whileNoneIsInFlight(() -> clock.addAndGet(duration.toMillis()));
    engines.values().forEach(connection -> connection.listener.onResync());
  }

  void advanceTo(Instant time) {
    advance(Duration.between(now(), time));
  }

  Engine client() {
    return build(builder -> builder);
  }

  Engine worker(Workflow<?, ?>... workflows) {
    return worker(builder -> builder.register(workflows));
  }

  Engine worker(UnaryOperator<Engine.Builder> options) {
    Engine engine = build(options);
    engine.start();
    return engine;
  }

  List<Engine> workers(int count, Workflow<?, ?>... workflows) {
    return IntStream.range(0, count).mapToObj(i -> worker(workflows)).toList();
  }

  Engine build(UnaryOperator<Engine.Builder> options) {
    Connection connection = new Connection();
    Engine.Builder builder = Engine.builder(connection).lease(LEASE).defaultRetry(Retry.none());
    Engine engine = options.apply(builder).build();
    engines.put(engine, connection);
    return engine;
  }

  void stop(Engine engine) {
    engine.close();
    engines.remove(engine);
  }

  /** Cuts a worker off from the store for good, which is all that the store sees of a kill. */
  void kill(Engine worker) {
    engines.get(worker).cut();
  }

  /** Kills a worker as it makes its nth call to create runs, which therefore never arrives. */
  void killAtTrigger(Engine worker, int nth) {
    engines.get(worker).triggersLeft.set(nth);
  }

  /** Removes a schedule and leaves its backup, as a worker of release 0.1.0 does. */
  void retireSchedule(String workflowId, String scheduleId) {
    try (StoreSession session = backend.provider().open(new StoreListener() {})) {
      session.schedules().retire(Ids.scope(workflowId), scheduleId).join();
    }
  }

  /** Passes an engine's calls about runs through a test's code, to delay, count or refuse them. */
  void intercept(Engine engine, Tap.Around around) {
    engines.get(engine).around = around;
  }

  /** Returns what the store tells an engine through, to play a notification that came late. */
  StoreListener listenerOf(Engine engine) {
    return engines.get(engine).listener;
  }

  /** Returns a gate that is opened, at the latest, when the fleet closes. */
  Gate gate() {
    Gate gate = new Gate();
    gates.add(gate);
    return gate;
  }

  @Override
  public void close() {
    gates.forEach(Gate::open);
    engines.keySet().forEach(this::stop);
  }

  /** The store as one engine sees it. */
  private final class Connection implements StoreProvider {
    final AtomicLong triggersLeft = new AtomicLong(Long.MAX_VALUE);
    volatile StoreListener listener;
    volatile StoreSession session;
    volatile boolean cut;
    volatile Tap.Around around = (name, arguments, proceed) -> proceed.get();

    @Override
    public StoreSession open(StoreListener listener) {
      this.listener = listener;
      this.session = backend.provider().open(listener);
      return Tap.on(
          session,
          (name, arguments, proceed) ->
              around.call(name, arguments, () -> call(name, arguments, proceed)));
    }

    void cut() {
      cut = true;
      session.close();
    }

    private CompletableFuture<Object> call(
        String name, List<Object> arguments, Supplier<CompletableFuture<Object>> proceed) {
      if (name.equals("trigger") && triggersLeft.decrementAndGet() == 0) {
        cut();
      }
      meter.count(arguments);
      CompletableFuture<Object> answer =
          name.equals("poll") ? poll((Poll) arguments.get(0), proceed) : proceed.get();
      return answer.whenComplete((value, error) -> meter.count(value));
    }

    /** A worker that is cut off finds nothing, so that closing it does not wait for the store. */
    private CompletableFuture<Object> poll(Poll poll, Supplier<CompletableFuture<Object>> proceed) {
      return turnstile
          .pass(proceed)
          .exceptionallyCompose(
              error ->
                  cut ? completedFuture(nothingFor(poll)) : CompletableFuture.failedFuture(error));
    }

    private static Polled nothingFor(Poll poll) {
      int unused = poll.slots().getAsInt();
      return new Polled(
          0,
          poll.version(),
          List.of(),
          false,
          List.of(),
          List.of(),
          List.of(),
          StoreSession.NEVER,
          "");
    }
  }
}
