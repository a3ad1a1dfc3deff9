package dev.chisel.internal.definition;

import static java.util.Objects.requireNonNull;

import dev.chisel.Context;
import dev.chisel.Handler;
import dev.chisel.InvalidInputException;
import dev.chisel.Workflow;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.lang.reflect.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link Workflow}. The engine handles values as objects; the codec has checked their types. */
public final class WorkflowSpec<I, O> implements Workflow<I, O> {
  private final Definition<I> definition;
  private final Type outputType;
  private final @Nullable Handler<?, O> handler;
  private final Partitions partitions;

  WorkflowSpec(Definition<I> definition, Type outputType, @Nullable Handler<?, O> handler) {
    this.definition = definition;
    this.outputType = outputType;
    this.handler = handler;
    this.partitions = Partitions.of(Ids.scope(definition.id()), definition.options().partitions);
  }

  public static WorkflowSpec<?, ?> from(Workflow<?, ?> workflow) {
    return Checks.ours("workflow", workflow, WorkflowSpec.class);
  }

  static String runId(String scope, String externalId) {
    return Ids.runId(scope, Ids.ownLocalPart(Checks.name("external id", externalId)));
  }

  @Override
  public String id() {
    return definition.id();
  }

  @Override
  public String runId(String externalId) {
    return runId(partitions.scopeFor(Checks.name("external id", externalId)), externalId);
  }

  /** Returns the scope that stands for the workflow, which is its first partition's. */
  public String scope() {
    return partitions.first();
  }

  /** Returns the partitions that the definition declares. The store has the last word. */
  public Partitions partitions() {
    return partitions;
  }

  public Type inputType() {
    return definition.inputType();
  }

  public Type outputType() {
    return outputType;
  }

  public boolean hasHandler() {
    return handler != null;
  }

  public boolean isDigest() {
    return options().digest != null;
  }

  public boolean needsKey() {
    WorkflowOptions options = options();
    return options.concurrencyPerKey != WorkflowConfig.UNLIMITED
        || options.ratePerKey != null
        || options.debounce != null
        || (isDigest() && definition.keyFunction() != null);
  }

  /** Returns the version of new runs, or null to take the workers'. */
  public @Nullable Integer version() {
    return options().version == null && hasHandler() ? Integer.valueOf(1) : options().version;
  }

  /** Returns the priority of new runs, or null to take the workers'. */
  public @Nullable Integer priority() {
    return options().priority == null && hasHandler() ? Integer.valueOf(0) : options().priority;
  }

  public List<WorkflowOptions.Declared> schedules() {
    return options().schedules;
  }

  WorkflowOptions options() {
    return definition.options();
  }

  /** Runs the workflow's checks on an input, and returns its key if one is wanted. */
  @SuppressWarnings({"unchecked", "NullAway"}) // an input of the workflow's type, null for Void
  public @Nullable String admit(@Nullable Object input, boolean wantKey) {
    String stage = "is invalid";
    try {
      definition.validator().accept((I) input);
      if (!wantKey || definition.keyFunction() == null) {
        return null;
      }
      stage = "gives no usable key";
      String key = definition.keyFunction().apply((I) input);
      return key == null && !needsKey() ? null : Checks.name("key", key);
    } catch (Exception | AssertionError e) {
      String reason = e.getMessage() == null ? e.toString() : e.getMessage();
      throw new InvalidInputException(
          "The input of workflow "
              + Words.quote(id())
              + (input == null ? " is null, and " : " ")
              + stage
              + ": "
              + reason,
          e instanceof InvalidInputException invalid ? invalid.field().orElse(null) : null,
          e);
    }
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // an input of the handler's type, null for Void
  public @Nullable Object invoke(Context context, @Nullable Object input) throws Exception {
    return ((Handler<Object, O>) requireNonNull(handler)).run(context, input);
  }

  @Override
  public String toString() {
    return "Workflow " + Words.quote(id());
  }
}
