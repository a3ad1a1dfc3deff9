package dev.chisel.internal.client;

import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A trigger whose input has been checked and encoded.
 *
 * @param spec null if the engine knows the workflow by name alone
 */
public record Draft(
    String workflowId,
    String scope,
    @Nullable WorkflowSpec<?, ?> spec,
    TriggerSpec.Options options,
    @Nullable String key,
    RunHeader header,
    byte[] input) {

  /** Returns the id that the trigger asks for, or else one made of the local part. */
  public String runId(Supplier<String> localPart) {
    return options.runId == null ? Ids.runId(scope, localPart.get()) : options.runId;
  }

  public @Nullable Integer priority() {
    return options.priority != null || spec == null ? options.priority : spec.priority();
  }

  public Submission request(String runId, NewRun.@Nullable Parent parent) {
    return new Submission(
        workflowId,
        scope,
        spec,
        new NewRun(
            runId,
            options.externalId != null,
            spec == null ? null : spec.version(),
            priority(),
            key,
            options.tags,
            options.delay,
            options.notBefore,
            options.expireAfter,
            options.deduplication,
            NewRun.Form.ITEM,
            header.toBytes(),
            input,
            parent));
  }
}
