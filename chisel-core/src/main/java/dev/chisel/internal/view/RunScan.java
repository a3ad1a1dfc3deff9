package dev.chisel.internal.view;

import dev.chisel.internal.client.PartitionKeeper;
import dev.chisel.internal.definition.QuerySpec;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.StoreSession;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Walks the runs that match a query, merging a workflow's partitions by sequence. */
final class RunScan {
  private final RunReads reads;
  private final QuerySpec query;
  private final Partitions partitions;
  private final List<Source> sources = new ArrayList<>();
  private long left;

  /** Takes how many runs to give at most. */
  RunScan(StoreSession store, PartitionKeeper keeper, QuerySpec query, long most) {
    this.reads = store.reads();
    this.query = query;
    this.left = most;
    String scope = Ids.scope(query.workflowId());
    Source first = new Source(scope, 0);
    // The count comes with the first page, so a workflow with one partition waits only once.
    partitions =
        Futures.join(
            store.together(
                scope,
                () -> {
                  first.ask();
                  return keeper.learn(scope);
                }));
    sources.add(first);
    for (int i = 1; i < partitions.count(); i++) {
      if (query.mayMatchIn(partitions, partitions.scopes().get(i))) {
        sources.add(new Source(partitions.scopes().get(i), i));
      }
    }
  }

  /** Returns the next runs, which may be none even if more follow. */
  List<RunHead> next() {
    sources.forEach(Source::ask);
    sources.forEach(Source::receive);
    Comparator<Source> oldestFirst =
        Comparator.<Source>comparingLong(source -> source.runs.element().sequence())
            .thenComparingInt(source -> source.partition);
    Comparator<Source> order = query.isOldestFirst() ? oldestFirst : oldestFirst.reversed();
    List<RunHead> merged = new ArrayList<>();
    sources.removeIf(Source::isSpent);
    // A partition that has shown all of its page may have the next run on the following one.
    while (hasNext() && sources.stream().noneMatch(source -> source.runs.isEmpty())) {
      merged.add(Collections.min(sources, order).runs.remove());
      left--;
      sources.removeIf(Source::isSpent);
    }
    return merged;
  }

  boolean hasNext() {
    return left > 0 && !sources.isEmpty();
  }

  String cursorAfter(RunHead run) {
    return QuerySpec.cursor(run.sequence(), partitions.scopes().indexOf(Ids.scopeOf(run.id())));
  }

  /** One partition's runs, a page at a time. */
  private final class Source {
    final Queue<RunHead> runs = new ArrayDeque<>();
    final int partition;
    private final String scope;
    private @Nullable CompletableFuture<RunReads.Listing> page;
    private @Nullable Long after;
    private boolean hasMorePages = true;
    private boolean passedOver;

    Source(String scope, int partition) {
      this.scope = scope;
      this.partition = partition;
    }

    void ask() {
      if (page == null && runs.isEmpty() && hasMorePages) {
        int limit = passedOver ? StoreSession.BATCH : (int) Math.min(left, StoreSession.BATCH);
        RunReads.Filter filter = query.filter(scope, partition, after, limit);
        hasMorePages = filter.minSequence() <= filter.maxSequence();
        page = hasMorePages ? reads.list(filter) : null;
      }
    }

    void receive() {
      if (page != null) {
        RunReads.Listing listing = Futures.join(page);
        page = null;
        listing.runs().stream().filter(query::isInRange).forEach(runs::add);
        passedOver |= runs.size() < listing.runs().size();
        after = listing.continueAfter();
        hasMorePages = after != null;
      }
    }

    boolean isSpent() {
      return runs.isEmpty() && !hasMorePages;
    }
  }
}
