package dev.chisel.bench.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.chisel.Action;
import dev.chisel.Engine;
import dev.chisel.Run;
import dev.chisel.RunFailedException;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Store;
import dev.chisel.StoreException;
import dev.chisel.Trigger;
import dev.chisel.WorkflowStats;
import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.bench.faults.Workloads.Job;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * A JVM that triggers and signals runs, waits for them, and at last reads them from the store. Each
 * line on its standard input is a number of runs to trigger.
 */
public final class Producer {
  static final String READY = "producer started";
  static final String FINISH = "finish";
  static final String FINISHED = "producer finished";
  static final String STALLED = "producer stalled";
  static final String MISCOUNT = "miscount: ";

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
  private int jobs;
  private boolean stalled;

  private Producer(Ledger ledger, Store store, long seed) {
    this.ledger = ledger;
    workloads = new Workloads(ledger, Workloads.keeping(Duration.ofDays(1)));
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
    for (int stage = 0; ; stage++) {
      String order = orders.readLine();
      if (order == null) {
        System.exit(1);
      } else if (order.equals(FINISH)) {
        producer.finish();
        System.out.println(FINISHED);
      } else {
        int runs = Integer.parseInt(order);
        producer.submit(runs / 2);
        System.out.println(halfway(stage));
        producer.submit(runs - runs / 2);
      }
    }
  }

  /** What is printed once half of a stage's runs are under way. */
  static String halfway(int stage) {
    return "stage " + stage + " is under way";
  }

  private void submit(int runs) throws InterruptedException {
    for (int i = 0; i < runs; i++) {
      RunKind kind = RunKind.TRIGGERED.get(random.nextInt(RunKind.TRIGGERED.size()));
      Job job =
          new Job(kind.job(jobs++), kind == RunKind.KEYED ? "key-" + random.nextInt(KEYS) : "");
      if (!awaitRoom(1)) {
        return;
      }
      call(() -> begin(kind, job));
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

  private void begin(RunKind kind, Job job) throws InterruptedException {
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
    if (kind == RunKind.SIGNALS) {
      for (String parcel : List.of("first", "second", Workloads.LAST_PARCEL)) {
        send(run.id(), parcel);
      }
    }
    observe(run);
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
                          : Objects.toString(failure, chain);
                  ledger.note(Fact.OBSERVED, run.id(), seen);
                  room.release();
                });
  }

  private void finish() throws InterruptedException {
    awaitRoom(RUNS_IN_FLIGHT);
    List<Callable<Boolean>> reads = new ArrayList<>();
    triggered.keySet().forEach(runId -> reads.add(() -> Persistently.get(failure -> read(runId))));
    callers.invokeAll(reads);
    Map<RunKind, Long> expected =
        triggered.values().stream()
            .collect(Collectors.groupingBy(kind -> kind, Collectors.counting()));
    for (Map.Entry<RunKind, Long> count : expected.entrySet()) {
      WorkflowStats stats =
          Persistently.get(failure -> engine.stats(workloads.of(count.getKey()).id()));
      long stored = Stream.of(RunStatus.values()).mapToLong(stats::count).sum();
      if (stored != count.getValue()) {
        System.out.println(
            MISCOUNT
                + count.getKey()
                + " has "
                + stored
                + " runs for "
                + count.getValue()
                + " triggers");
      }
    }
  }

  private boolean read(String runId) {
    Optional<Run> stored = engine.getRun(runId);
    stored.ifPresent(
        run -> {
          String chain =
              run.result()
                  .map(result -> result.as(String.class))
                  .or(() -> run.failure().map(Workloads::chainOf))
                  .orElse("");
          ledger.append(
              new Line(Fact.STORED, ledger.process(), runId, "", 0, 0, chain, run.status().name()));
        });
    return stored.isPresent();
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
