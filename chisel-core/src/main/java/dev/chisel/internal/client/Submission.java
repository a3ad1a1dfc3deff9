package dev.chisel.internal.client;

import dev.chisel.InvalidInputException;
import dev.chisel.UnknownWorkflowException;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Words;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A run to store.
 *
 * @param spec introduces the workflow to a store that does not know it
 */
public record Submission(
    String workflowId, String scope, @Nullable WorkflowSpec<?, ?> spec, NewRun run) {
  /** Refuses what the store would, so that a batch can be checked before any of it is sent. */
  public void checkAgainst(WorkflowConfig config) {
    Optional<InvalidInputException> refusal = refusalBy(config);
    if (refusal.isPresent()) {
      throw refusal.get();
    }
  }

  Optional<InvalidInputException> refusalBy(WorkflowConfig config) {
    if (config.keyRequired() && run.key() == null) {
      return Optional.of(keyRequired(workflowId));
    }
    boolean gathers = config.debounce() != null || config.digest() != null;
    return gathers && (run.ownId() || run.delay() > 0 || run.notBefore() > 0)
        ? Optional.of(cannotGather(workflowId))
        : Optional.empty();
  }

  /** Returns whether any options of a workflow could make the store refuse this. */
  boolean isRefusable() {
    return spec == null
        || run.key() == null
        || run.ownId()
        || run.deduplication() != null
        || run.delay() > 0
        || run.notBefore() > 0;
  }

  /** Returns the store's answer, unless it is a refusal. */
  public static Triggered accept(String workflowId, Triggered answer) {
    return switch (answer.result()) {
      case CREATED, DUPLICATE, MERGED, LATE, MISROUTED -> answer;
      case UNKNOWN_WORKFLOW -> throw new UnknownWorkflowException(workflowId);
      case KEY_REQUIRED -> throw keyRequired(workflowId);
      case CANNOT_GATHER -> throw cannotGather(workflowId);
    };
  }

  static InvalidInputException keyRequired(String workflowId) {
    return new InvalidInputException(
        "Workflow "
            + Words.quote(workflowId)
            + " needs a key for each run, and this trigger has none. Set one with Trigger.key, or"
            + " give the definition a key function.");
  }

  private static InvalidInputException cannotGather(String workflowId) {
    return new InvalidInputException(
        "Workflow "
            + Words.quote(workflowId)
            + " merges triggers by a debounce or a digest, so one cannot have its own id, delay or"
            + " time. To make a repeated trigger harmless, use Trigger.deduplicate.");
  }
}
