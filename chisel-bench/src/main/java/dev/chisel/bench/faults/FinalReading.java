package dev.chisel.bench.faults;

import dev.chisel.Engine;
import dev.chisel.Page;
import dev.chisel.Run;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.Workflow;
import dev.chisel.WorkflowStats;
import dev.chisel.bench.faults.Line.Fact;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Copies to the ledger what the store holds once every run should have ended. */
record FinalReading(Engine engine, Workloads workloads, Ledger ledger, ExecutorService threads) {
  static final String MISCOUNT = "miscount: ";

  private static final Duration PATIENCE = Duration.ofSeconds(30);

  void take(Map<String, RunKind> triggered) throws InterruptedException {
    awaitChildren();
    List<Callable<Boolean>> reads = new ArrayList<>();
    triggered.keySet().forEach(runId -> reads.add(() -> Persistently.get(failure -> read(runId))));
    threads.invokeAll(reads);
    Map<RunKind, Long> expected =
        triggered.values().stream()
            .collect(Collectors.groupingBy(RunKind::workflow, Collectors.counting()));
    for (Map.Entry<RunKind, Long> count : expected.entrySet()) {
      compareCount(count.getKey(), count.getValue());
    }
    for (Workflow<?, ?> workflow : workloads.all()) {
      for (String runId : Persistently.get(failure -> owingRuns(workflow))) {
        writeOffDebts(runId);
      }
    }
  }

  /**
   * Nobody waits for these runs' results. One that never ends shows as a debt or a leftover key.
   */
  private void awaitChildren() throws InterruptedException {
    String children = workloads.of(RunKind.CANCELLED_CHILD).id();
    long start = System.nanoTime();
    while (System.nanoTime() - start < PATIENCE.toNanos()) {
      WorkflowStats stats = Persistently.get(failure -> engine.stats(children));
      if (Stream.of(RunStatus.values())
          .allMatch(status -> status.isFinal() || stats.count(status) == 0)) {
        return;
      }
      Thread.sleep(100);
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

  private void compareCount(RunKind kind, long triggers) throws InterruptedException {
    WorkflowStats stats = Persistently.get(failure -> engine.stats(workloads.of(kind).id()));
    long stored = Stream.of(RunStatus.values()).mapToLong(stats::count).sum();
    if (stored != triggers) {
      System.out.println(
          MISCOUNT + kind + " has " + stored + " runs for " + triggers + " triggers");
    }
  }

  private List<String> owingRuns(Workflow<?, ?> workflow) {
    RunQuery owing = RunQuery.of(workflow.id()).owingCompensations().limit(1_000);
    Page<RunSummary> page = engine.listRuns(owing);
    List<RunSummary> runs = new ArrayList<>(page.items());
    while (page.cursor().isPresent()) {
      page = engine.listRuns(owing.after(page.cursor().get()));
      runs.addAll(page.items());
    }
    return runs.stream().map(RunSummary::id).toList();
  }

  /** Retention removes a run only once it owes nothing. */
  private void writeOffDebts(String runId) throws InterruptedException {
    Run run = Persistently.get(failure -> engine.getRun(runId)).orElseThrow();
    for (String name : run.owedCompensations()) {
      ledger.note(Fact.OWED, runId, Workloads.stepNumber(name).orElseThrow());
      Persistently.get(failure -> engine.writeOffCompensation(runId, name));
    }
  }
}
