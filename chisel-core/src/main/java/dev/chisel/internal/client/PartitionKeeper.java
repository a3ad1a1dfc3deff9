package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.RunStatus;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Catalog.WorkflowState;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Words;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Learns from the store how many partitions each workflow has, and keeps them alike.
 *
 * <p>The first partition holds the truth: the count, the options and the pause. Any engine may copy
 * those to the later ones, so a copy that was cut short is finished by the next.
 */
public final class PartitionKeeper {
  private final Catalog catalog;

  /** By the first partition's scope. It has no workflow with only one. */
  private final Map<String, Partitions> learned = new ConcurrentHashMap<>();

  PartitionKeeper(Catalog catalog) {
    this.catalog = catalog;
  }

  /** Returns a workflow's partitions as last learned, or else only its first. */
  public Partitions known(String scope) {
    Partitions partitions = learned.get(scope);
    return partitions == null ? new Partitions(List.of(scope)) : partitions;
  }

  /** Reads a workflow's first partition, and learns the count from it. */
  public CompletableFuture<Optional<WorkflowState>> read(String scope) {
    return catalog
        .workflow(scope)
        .thenApply(
            state -> {
              int count = state.map(first -> first.config().partitions()).orElse(1);
              if (count == 1) {
                learned.remove(scope);
              } else if (known(scope).count() != count) {
                learned.put(scope, Partitions.of(scope, count));
              }
              return state;
            });
  }

  public CompletableFuture<Partitions> learn(String scope) {
    return read(scope).thenApply(state -> known(scope));
  }

  /** Reads every partition that is defined, and adds their figures to the first's. */
  public CompletableFuture<Optional<WorkflowState>> readWhole(String scope) {
    return read(scope)
        .thenCompose(
            first ->
                Futures.all(known(scope).later(), catalog::workflow)
                    .thenApply(
                        later ->
                            first.map(
                                state ->
                                    later.stream()
                                        .flatMap(Optional::stream)
                                        .reduce(state, PartitionKeeper::sum))));
  }

  private static WorkflowState sum(WorkflowState first, WorkflowState other) {
    Map<RunStatus, Long> counts = new EnumMap<>(first.counts());
    other.counts().forEach((status, count) -> counts.merge(status, count, Long::sum));
    return new WorkflowState(
        first.config(),
        first.provisional(),
        first.paused(),
        counts,
        Math.min(first.oldestQueuedAt(), other.oldestQueuedAt()),
        first.rateFreeAt(),
        Math.max(first.now(), other.now()),
        first.owing() + other.owing());
  }

  /**
   * Gives the later partitions the first's options and pause. It looks again after each change,
   * since it may have overwritten a newer one.
   */
  public CompletableFuture<Void> align(String scope) {
    return read(scope)
        .thenCompose(
            first -> Futures.all(known(scope).later(), later -> copy(first, known(scope), later)))
        .thenCompose(changed -> changed.contains(true) ? align(scope) : completedFuture(null));
  }

  /** Returns whether it changed anything. */
  private CompletableFuture<Boolean> copy(
      Optional<WorkflowState> source, Partitions partitions, String scope) {
    int index = partitions.scopes().indexOf(scope);
    if (index < 0 || source.isEmpty() || source.get().config().partitions() != partitions.count()) {
      // The count was learned anew after the source was read.
      return completedFuture(true);
    }
    WorkflowState first = source.get();
    WorkflowConfig wanted = first.config().forPartition(index, partitions.count());
    return catalog
        .workflow(scope)
        .thenCompose(
            stored -> {
              if (stored.isPresent() && !stored.get().config().id().equals(wanted.id())) {
                throw new IllegalStateException(
                    "A partition of workflow %s has the same scope as one of %s. Give it another id."
                        .formatted(
                            Words.quote(wanted.id()), Words.quote(stored.get().config().id())));
              }
              if (stored.isEmpty() || !stored.get().config().isEnforcedLike(wanted)) {
                return catalog.define(wanted, /* provisional= */ false).thenApply(done -> true);
              }
              return stored.get().paused() == first.paused()
                  ? completedFuture(false)
                  : catalog.setPaused(scope, first.paused()).thenApply(done -> true);
            });
  }

  /**
   * Has the store take the count that a worker's code declares.
   *
   * @return fails with {@link IllegalStateException} if the store keeps another
   */
  public CompletableFuture<Void> adopt(ResolvedWorkflow workflow) {
    int count = workflow.config().partitions();
    return read(workflow.scope())
        .thenCompose(
            state -> {
              if (state.map(first -> first.config().partitions()).orElse(1) == count) {
                return completedFuture(null);
              }
              // Only the count changes here. Whose options count is for the workers to agree on.
              WorkflowConfig config = state.map(WorkflowState::config).orElse(workflow.config());
              return catalog
                  .define(config.forPartition(0, count), /* provisional= */ state.isEmpty())
                  .thenCompose(done -> learn(workflow.scope()))
                  .thenAccept(
                      stored -> {
                        if (stored.count() != count) {
                          throw new IllegalStateException(
                              refusal(workflow.id(), stored.count(), count));
                        }
                      });
            });
  }

  private static String refusal(String workflowId, int stored, int declared) {
    String newId =
        "define a workflow with a new id, trigger that one, and keep this one registered as it was until its runs have ended.";
    return stored > 1
        ? "Workflow %s has %d partitions in the store, and this definition has %d. A change would break its locks and forget its own ids. Declare partitions(%d). For another count, %s"
            .formatted(Words.quote(workflowId), stored, declared, stored, newId)
        : "Workflow %s cannot be given %d partitions while the store has its runs, deduplication keys or rate windows, since that would break its locks and forget its own ids. Stop triggering it, let its runs end, remove them with deleteRuns, let its workers run until its windows have passed, and start again. Or %s"
            .formatted(Words.quote(workflowId), declared, newId);
  }
}
