package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.UnknownWorkflowException;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.definition.WorkflowOptions;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Words;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The workflows registered with one engine, and what it has learned of the others. */
public final class Directory {
  private final Services services;
  private final WorkflowOptions defaults;
  private final PartitionKeeper partitions;
  private final Map<String, ResolvedWorkflow> registered = new ConcurrentHashMap<>();
  private final Map<String, String> idsByScope = new ConcurrentHashMap<>();

  public Directory(Services services, WorkflowOptions defaults) {
    this.services = services;
    this.defaults = defaults;
    this.partitions = new PartitionKeeper(services.store().catalog());
  }

  public PartitionKeeper partitions() {
    return partitions;
  }

  /** Returns false if this very workflow was already registered. */
  public boolean register(ResolvedWorkflow workflow) {
    ResolvedWorkflow before = registered.putIfAbsent(workflow.scope(), workflow);
    if (before != null && before.spec() != workflow.spec()) {
      throw new IllegalArgumentException(
          "Another workflow is already registered as "
              + Words.quote(before.id())
              + ". Give each its own id, and register it once.");
    }
    idsByScope.put(workflow.scope(), workflow.id());
    return before == null;
  }

  /** Takes back a registration that the store has refused. */
  public void unregister(ResolvedWorkflow workflow) {
    registered.remove(workflow.scope());
  }

  public ResolvedWorkflow resolve(WorkflowSpec<?, ?> spec) {
    return ResolvedWorkflow.of(spec, defaults, services.limits());
  }

  public Collection<ResolvedWorkflow> registered() {
    return registered.values();
  }

  public @Nullable WorkflowSpec<?, ?> spec(String scope) {
    ResolvedWorkflow workflow = registered.get(scope);
    return workflow == null ? null : workflow.spec();
  }

  /** Makes a workflow known to the store, unless it is already. */
  public CompletableFuture<Void> introduce(WorkflowSpec<?, ?> spec) {
    idsByScope.put(spec.scope(), spec.id());
    CompletableFuture<Void> defined =
        services.store().catalog().define(resolve(spec).config(), true);
    return spec.partitions().count() == 1
        ? defined
        : defined.thenCompose(done -> partitions.align(spec.scope()));
  }

  /** Returns the workflow's options in the store, first introducing it if it can. */
  public CompletableFuture<WorkflowConfig> require(
      String workflowId, @Nullable WorkflowSpec<?, ?> spec) {
    return partitions
        .read(Ids.scope(workflowId))
        .thenCompose(
            state -> {
              if (state.isPresent()) {
                return completedFuture(state.get().config());
              }
              if (spec == null) {
                throw new UnknownWorkflowException(workflowId);
              }
              return introduce(spec).thenApply(done -> resolve(spec).config());
            });
  }

  /** Returns the id of the workflow with a scope, or the scope itself if the store has lost it. */
  public CompletableFuture<String> workflowId(String scope) {
    String known = idsByScope.get(scope);
    if (known != null) {
      return completedFuture(known);
    }
    return services
        .store()
        .catalog()
        .workflow(scope)
        .thenApply(
            state ->
                state
                    .map(s -> idsByScope.computeIfAbsent(scope, t -> s.config().id()))
                    .orElse(scope));
  }
}
