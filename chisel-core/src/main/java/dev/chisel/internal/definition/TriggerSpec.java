package dev.chisel.internal.definition;

import dev.chisel.Payload;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link Trigger}. */
public final class TriggerSpec<O> implements Trigger<O> {
  private static final int MAX_TAGS = NewRun.MOST_TAGS;

  private final String workflowId;
  private final @Nullable WorkflowSpec<?, ?> workflow;
  private final @Nullable Object input;
  private final Options options;

  private TriggerSpec(
      String workflowId,
      @Nullable WorkflowSpec<?, ?> workflow,
      @Nullable Object input,
      Options options) {
    this.workflowId = workflowId;
    this.workflow = workflow;
    this.input = input;
    this.options = options;
  }

  public static <I, O> TriggerSpec<O> of(Workflow<I, O> workflow, @Nullable I input) {
    WorkflowSpec<?, ?> spec = WorkflowSpec.from(workflow);
    return new TriggerSpec<>(spec.id(), spec, input, new Options());
  }

  public static TriggerSpec<Payload> ofJson(String workflowId, String json) {
    return new TriggerSpec<>(
        Checks.name("workflow id", workflowId), null, Checks.present("JSON", json), new Options());
  }

  public static TriggerSpec<?> from(Trigger<?> trigger) {
    return Checks.ours("trigger", trigger, TriggerSpec.class);
  }

  public String workflowId() {
    return workflowId;
  }

  /** Null for a trigger by name, whose input is JSON text. */
  public @Nullable WorkflowSpec<?, ?> workflow() {
    return workflow;
  }

  public @Nullable Object input() {
    return input;
  }

  public Type outputType() {
    return workflow == null ? Payload.class : workflow.outputType();
  }

  public String scope() {
    return workflow == null ? Ids.scope(workflowId) : workflow.scope();
  }

  public Options options() {
    return options;
  }

  @Override
  public Trigger<O> id(String externalId) {
    String runId = WorkflowSpec.runId(scope(), externalId);
    return with(
        o -> {
          o.externalId = externalId;
          o.runId = runId;
        });
  }

  @Override
  public Trigger<O> runId(String runId) {
    if (!Ids.isRunId(Checks.present("run id", runId)) || !Partitions.isOf(scope(), runId)) {
      throw new IllegalArgumentException(
          "%s is not a run id of workflow %s. For an id of your own, use Trigger.id."
              .formatted(Words.quote(runId), Words.quote(workflowId)));
    }
    return with(
        o -> {
          boolean same = o.runId != null && Ids.localPart(o.runId).equals(Ids.localPart(runId));
          o.externalId = same ? o.externalId : null;
          o.runId = runId;
        });
  }

  @Override
  public Trigger<O> delay(Duration delay) {
    return due(Checks.nonNegativeMillis("delay", delay), 0);
  }

  @Override
  public Trigger<O> at(Instant time) {
    return due(0, Checks.epochMillis("time", time));
  }

  private Trigger<O> due(long delay, long notBefore) {
    return with(
        o -> {
          o.delay = delay;
          o.notBefore = notBefore;
        });
  }

  @Override
  public Trigger<O> priority(int priority) {
    return with(o -> o.priority = priority);
  }

  @Override
  public Trigger<O> key(String key) {
    return with(o -> o.key = Checks.name("key", key));
  }

  @Override
  public Trigger<O> deduplicate(String key, Duration window) {
    NewRun.Deduplication deduplication =
        new NewRun.Deduplication(
            Checks.name("deduplication key", key),
            Checks.positiveMillis("deduplication window", window));
    return with(o -> o.deduplication = deduplication);
  }

  @Override
  public Trigger<O> expireAfter(Duration duration) {
    return with(o -> o.expireAfter = Checks.positiveMillis("expireAfter", duration));
  }

  @Override
  public Trigger<O> tags(String... tags) {
    Set<String> all = new LinkedHashSet<>(options.tags);
    for (String tag : Checks.present("tags", tags)) {
      all.add(Checks.name("tag", tag));
      if (all.size() > MAX_TAGS) {
        throw new IllegalArgumentException("A run has at most " + MAX_TAGS + " tags");
      }
    }
    return with(o -> o.tags = List.copyOf(all));
  }

  @Override
  public Trigger<O> detached() {
    return with(o -> o.detached = true);
  }

  private Trigger<O> with(Consumer<Options> change) {
    return new TriggerSpec<>(workflowId, workflow, input, options.changed(change));
  }

  @Override
  public String toString() {
    return "Trigger of " + Words.quote(workflowId);
  }

  /** What was set. Null means the default. */
  public static final class Options extends OptionSet<Options> {
    public @Nullable String externalId;
    public @Nullable String runId;
    public long delay;
    public long notBefore;
    public @Nullable Integer priority;
    public @Nullable String key;
    public NewRun.@Nullable Deduplication deduplication;
    public long expireAfter = StoreSession.NEVER;
    public List<String> tags = List.of();
    public boolean detached;
  }
}
