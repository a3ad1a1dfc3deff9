package dev.chisel.internal.view;

import dev.chisel.Page;
import dev.chisel.Run;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.WorkflowStats;
import dev.chisel.internal.client.Directory;
import dev.chisel.internal.definition.QuerySpec;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.text.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Reads one run, or those that match a query. */
public final class RunReader {
  private static final int DEFAULT_PAGE = 50;
  private static final int LARGEST_PAGE = 1000;

  private final Services services;
  private final Directory directory;
  private final FleetReader fleet;
  private final WaitExplainer explainer;

  public RunReader(Services services, Directory directory, FleetReader fleet) {
    this.services = services;
    this.directory = directory;
    this.fleet = fleet;
    this.explainer = new WaitExplainer(services.store(), fleet);
  }

  public Optional<Run> get(String runId) {
    if (!Ids.isRunId(Checks.present("run id", runId))) {
      return Optional.empty();
    }
    RunReads reads = services.store().reads();
    return Futures.join(reads.run(runId))
        .map(
            run -> {
              CompletableFuture<List<byte[]>> log = reads.log(runId);
              Journal journal = Journal.of(reads, run);
              return new RunView(
                  Futures.join(directory.workflowId(Ids.scopeOf(runId))),
                  run,
                  journal,
                  Futures.join(log),
                  EngineLogLines.of(reads, run, journal),
                  explainer.explain(run, journal),
                  services.values());
            });
  }

  public Page<RunSummary> list(RunQuery query) {
    QuerySpec spec = QuerySpec.from(query);
    int size = (int) Math.min(LARGEST_PAGE, spec.limitOr(DEFAULT_PAGE));
    List<RunHead> heads = new ArrayList<>();
    // One run more than the page holds tells whether there is a next page.
    RunScan scan = scan(spec, size + 1L);
    while (scan.hasNext()) {
      heads.addAll(scan.next());
    }
    return new RunPage(
        heads.stream()
            .limit(size)
            .<RunSummary>map(h -> new SummaryView(spec.workflowId(), h))
            .toList(),
        heads.size() > size
            ? Optional.of(scan.cursorAfter(heads.get(size - 1)))
            : Optional.empty());
  }

  public long count(RunQuery query) {
    QuerySpec spec = QuerySpec.from(query);
    if (!spec.isByStatusAlone()) {
      return forEachBatch(query, List::size);
    }
    WorkflowStats stats = fleet.stats(spec.workflowId());
    RunStatus status = spec.status();
    long count =
        Stream.of(RunStatus.values())
            .filter(s -> status == null || s == status)
            .mapToLong(stats::count)
            .sum();
    return Math.min(count, spec.limitOr(Long.MAX_VALUE));
  }

  /**
   * Passes the ids of the runs that match to an action, a batch at a time, and sums its results.
   */
  public long forEachBatch(RunQuery query, ToLongFunction<List<String>> action) {
    QuerySpec spec = QuerySpec.from(query);
    RunScan scan = scan(spec, spec.limitOr(Long.MAX_VALUE));
    long sum = 0;
    while (scan.hasNext()) {
      sum += action.applyAsLong(scan.next().stream().map(RunHead::id).toList());
    }
    return sum;
  }

  private RunScan scan(QuerySpec query, long most) {
    return new RunScan(services.store(), directory.partitions(), query, most);
  }

  private record RunPage(List<RunSummary> items, Optional<String> cursor)
      implements Page<RunSummary> {}
}
