package dev.chisel.bench.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.chisel.Action;
import dev.chisel.Engine;
import dev.chisel.RunCancelledException;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Store;
import dev.chisel.StoreException;
import dev.chisel.Trigger;
import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Workloads.Job;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.LoggerFactory;

/**
 * A JVM that triggers, signals and cancels runs, waits for them, and at last reads them from the
 * store. Each line on its standard input is a number of runs to trigger, or a word for something
 * else.
 */
public final class Producer {
  static final String READY = "producer started";
  static final String POISON = "poison";
  static final String FINISH = "finish";
  static final String FINISHED = "producer finished";
  static final String STALLED = "producer stalled";

  private static final int CALLERS = 16;
  private static final int RUNS_IN_FLIGHT = 400;
  private static final int KEYS = 12;
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private final Ledger ledger;
  private final Workloads workloads;
  private final Engine engine;
  private final Random random;
  private final ExecutorService callers = Executors.newFixedThreadPool(CALLERS);
  private final Semaphore room = new Semaphore(RUNS_IN_FLIGHT);
  private final Map<String, RunKind> triggered = new ConcurrentHashMap<>();
  private final AtomicInteger poisonsEnded = new AtomicInteger();
  private int jobs;
  private boolean stalled;

  private Producer(Ledger ledger, Store store, long seed) {
    this.ledger = ledger;
    workloads = new Workloads(ledger, Workloads.keeping(Duration.ofDays(1)), 0);
    engine = Engine.builder(store).register(workloads.all()).build();
    random = new Random(seed);
  }

  /** Takes a {@link JvmSettings} and a seed. */
  public static void main(String[] arguments) throws Exception {
    JvmSettings settings = JvmSettings.parse(arguments);
    Producer producer =
        new Producer(settings.openLedger(), settings.store(), Long.parseLong(arguments[4]));
    Persistently.get(failure -> producer.engine.listWorkflows());
    System.out.println(READY);
    BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    int stage = 0;
    while (true) {
      String order = orders.readLine();
      if (order == null) {
        System.exit(1);
      } else if (order.equals(POISON)) {
        producer.submit(RunKind.POISON);
      } else if (order.equals(FINISH)) {
        producer.finish();
        System.out.println(FINISHED);
      } else {
        int runs = Integer.parseInt(order);
        producer.submit(runs / 2);
        System.out.println(halfway(stage++));
        producer.submit(runs - runs / 2);
      }
    }
  }

  /** What is printed once half of a stage's runs are under way. */
  static String halfway(int stage) {
    return "stage " + stage + " is under way";
  }

  static String poisonEnded(int number) {
    return "poison run " + number + " has ended";
  }

  private void submit(int runs) throws InterruptedException {
    for (int i = 0; i < runs; i++) {
      submit(RunKind.TRIGGERED.get(random.nextInt(RunKind.TRIGGERED.size())));
    }
  }

  private void submit(RunKind kind) throws InterruptedException {
    String key = kind == RunKind.KEYED ? "key-" + random.nextInt(KEYS) : "";
    // Some steps outlast a lease after their interrupt.
    int lingerMillis = random.nextInt(8) == 0 ? 2_000 : 200;
    Job job = new Job(kind.job(jobs++), key, lingerMillis);
    int cancelAfterMillis = random.nextInt(-20, kind == RunKind.CANCELLED_PARENT ? 500 : 250);
    if (awaitRoom(1)) {
      call(() -> begin(kind, job, cancelAfterMillis));
    }
  }

  /** Gives up for good when runs stop ending, so that the checker gets to name them. */
  private boolean awaitRoom(int runs) throws InterruptedException {
    if (!stalled && !room.tryAcquire(runs, PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      stalled = true;
      System.out.println(STALLED);
    }
    return !stalled;
  }

  private void begin(RunKind kind, Job job, int cancelAfterMillis) throws InterruptedException {
    Trigger<String> trigger = Trigger.of(workloads.of(kind), job);
    AtomicBoolean mayExist = new AtomicBoolean();
    RunHandle<String> run =
        Persistently.get(
            failure -> {
              mayExist.compareAndSet(
                  false, failure.filter(StoreException::mayHaveSucceeded).isPresent());
              // After "surely not stored" a new id is taken, so a wrong "surely" shows as a second
              // run.
              return engine.trigger(
                  mayExist.get()
                      ? trigger.runId(failure.orElseThrow().runId().orElseThrow())
                      : trigger);
            });
    String verdict = run.isDuplicate() && !mayExist.get() ? Line.DUPLICATE : "";
    ledger.append(
        new Line(Fact.TRIGGERED, ledger.process(), run.id(), job.name(), 0, 0, verdict, job.key()));
    triggered.put(run.id(), kind);
    if (kind == RunKind.SIGNALS || kind == RunKind.LOOPS) {
      for (String parcel : List.of("first", "second", Workloads.LAST_PARCEL)) {
        send(run.id(), parcel);
      }
    } else if (kind.ending() == RunStatus.CANCELLED) {
      cancelOnceStarted(run.id(), cancelAfterMillis);
    }
    observe(run);
  }

  /** With a negative delay, the run is cancelled at once, whether or not it has started. */
  private void cancelOnceStarted(String runId, int delayMillis) throws InterruptedException {
    if (delayMillis < 0
        || Persistently.get(failure -> engine.getRun(runId))
            .map(run -> run.startedAt().isPresent())
            .orElse(true)) {
      callAfter(delayMillis, () -> cancel(runId));
    } else {
      callAfter(100, () -> cancelOnceStarted(runId, delayMillis));
    }
  }

  private void cancel(String runId) throws InterruptedException {
    Persistently.get(failure -> engine.cancelRun(runId));
    ledger.note(Fact.CANCELLED, runId, "");
  }

  /** Sends without a signal id, so that only the store stands between a lost reply and a double. */
  private void send(String runId, String parcel) throws InterruptedException {
    AtomicInteger attempts = new AtomicInteger();
    boolean accepted =
        Persistently.get(
            failure -> {
              if (failure.filter(StoreException::mayHaveSucceeded).isPresent()) {
                ledger.note(Fact.MAYBE_SIGNALLED, runId, parcel + attempts.get());
              }
              return engine.signal(runId, Workloads.PARCEL, parcel + attempts.incrementAndGet());
            });
    if (accepted) {
      ledger.note(Fact.SIGNALLED, runId, parcel + attempts.get());
    }
  }

  private void observe(RunHandle<String> run) {
    CompletableFuture<?> unused =
        run.resultAsync()
            .whenComplete(
                (chain, thrown) -> {
                  Throwable failure =
                      thrown instanceof CompletionException ? thrown.getCause() : thrown;
                  if (failure instanceof StoreException) {
                    call(
                        () ->
                            observe(
                                engine.handle(
                                    workloads.of(requireNonNull(triggered.get(run.id()))),
                                    run.id())));
                    return;
                  }
                  String seen =
                      failure instanceof RunFailedException failed
                          ? Workloads.chainOf(failed.failure())
                          : failure instanceof RunCancelledException
                              ? ""
                              : Objects.toString(failure, chain);
                  ledger.note(Fact.OBSERVED, run.id(), seen);
                  if (triggered.get(run.id()) == RunKind.POISON) {
                    System.out.println(poisonEnded(poisonsEnded.getAndIncrement()));
                  }
                  room.release();
                });
  }

  private void finish() throws InterruptedException {
    awaitRoom(RUNS_IN_FLIGHT);
    new FinalReading(engine, workloads, ledger, callers).take(triggered);
  }

  private void callAfter(int millis, Action work) {
    CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS).execute(() -> call(work));
  }

  /** Ends the JVM on anything unforeseen, so that the harness does not wait in vain. */
  private void call(Action work) {
    callers.execute(
        () -> {
          try {
            work.run();
          } catch (Exception e) {
            LoggerFactory.getLogger(Producer.class).error("A caller failed", e);
            System.exit(1);
          }
        });
  }
}
