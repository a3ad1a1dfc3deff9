package dev.chisel.internal.definition;

import dev.chisel.Retention;
import dev.chisel.Retry;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Checks;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A workflow's options, or an engine's defaults for them. Null means not set. */
public final class WorkflowOptions extends OptionSet<WorkflowOptions> {
  public static final WorkflowOptions BUILT_IN =
      new WorkflowOptions()
          .changed(
              o -> {
                o.retry = RetryPolicy.DEFAULT;
                o.stepTimeout = 60_000L;
                o.timeout = StoreSession.NEVER;
                o.concurrency = 5;
                o.retention = RetentionPolicy.DEFAULTS;
              });

  @Nullable RetryPolicy retry;
  @Nullable Long stepTimeout;
  @Nullable Long timeout;
  @Nullable Integer concurrency;
  @Nullable RetentionPolicy retention;
  @Nullable Integer priority;
  @Nullable Integer version;
  int partitions = 1;
  int globalConcurrency = WorkflowConfig.UNLIMITED;
  int concurrencyPerKey = WorkflowConfig.UNLIMITED;
  WorkflowConfig.@Nullable Rate rate;
  WorkflowConfig.@Nullable Rate ratePerKey;
  WorkflowConfig.@Nullable Debounce debounce;
  @Nullable Gathering digest;
  List<Declared> schedules = List.of();

  WorkflowOptions() {}

  public WorkflowOptions withRetry(Retry value) {
    return changed(o -> o.retry = RetryPolicy.from(value));
  }

  public WorkflowOptions withStepTimeout(Duration value) {
    return changed(o -> o.stepTimeout = Checks.positiveMillis("step timeout", value));
  }

  public WorkflowOptions withTimeout(Duration value) {
    return changed(o -> o.timeout = Checks.positiveMillis("timeout", value));
  }

  public WorkflowOptions withConcurrency(int value) {
    return changed(o -> o.concurrency = Checks.atLeast("concurrency", value, 1));
  }

  public WorkflowOptions withRetention(Retention value) {
    return changed(o -> o.retention = RetentionPolicy.from(value));
  }

  WorkflowOptions or(WorkflowOptions defaults) {
    return changed(
        o -> {
          o.retry = retry == null ? defaults.retry : retry;
          o.stepTimeout = stepTimeout == null ? defaults.stepTimeout : stepTimeout;
          o.timeout = timeout == null ? defaults.timeout : timeout;
          o.concurrency = concurrency == null ? defaults.concurrency : concurrency;
          o.retention = retention == null ? defaults.retention : retention;
        });
  }

  /** A digest's options. */
  record Gathering(long window, int maxItems) {}

  /** A schedule on a definition. */
  public record Declared(ScheduleSpec schedule, @Nullable Object input) {}
}
