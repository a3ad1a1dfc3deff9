package dev.chisel.internal.definition;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** A workflow with one engine's defaults filled in. Times are in milliseconds. */
public record ResolvedWorkflow(
    WorkflowSpec<?, ?> spec,
    RetryPolicy retry,
    long stepTimeout,
    long timeout,
    int concurrency,
    WorkflowConfig config) {

  public static ResolvedWorkflow of(
      WorkflowSpec<?, ?> spec, WorkflowOptions defaults, RunLimits limits) {
    WorkflowOptions options = spec.options().or(defaults);
    RetentionPolicy retention = requireNonNull(options.retention);
    WorkflowOptions.Gathering digest = options.digest;
    WorkflowConfig config =
        new WorkflowConfig(
            spec.id(),
            Objects.requireNonNullElse(options.version, 1),
            Objects.requireNonNullElse(options.priority, 0),
            spec.needsKey(),
            options.globalConcurrency,
            options.concurrencyPerKey,
            options.rate,
            options.ratePerKey,
            options.debounce,
            digest == null
                ? null
                : new WorkflowConfig.Digest(
                    digest.window(), digest.maxItems(), limits.maxValueBytes()),
            retention.keepCompleted(),
            retention.keepFailed(),
            retention.keepCancelled(),
            requireNonNull(options.timeout),
            "",
            Documents.write(describe(spec, options)),
            options.partitions,
            /* partition= */ 0);
    return new ResolvedWorkflow(
        spec,
        requireNonNull(options.retry),
        requireNonNull(options.stepTimeout),
        requireNonNull(options.timeout),
        requireNonNull(options.concurrency),
        config);
  }

  public String id() {
    return spec.id();
  }

  public String scope() {
    return spec.scope();
  }

  public int version() {
    return config.version();
  }

  private static Description describe(WorkflowSpec<?, ?> spec, WorkflowOptions options) {
    Map<String, String> words = new LinkedHashMap<>();
    words.put("input", spec.inputType().getTypeName());
    words.put("output", spec.outputType().getTypeName());
    words.put("retry", String.valueOf(options.retry));
    words.put("stepTimeout", Words.duration(requireNonNull(options.stepTimeout)));
    long timeout = requireNonNull(options.timeout);
    words.put("timeout", timeout == StoreSession.NEVER ? "none" : Words.duration(timeout));
    words.put("priority", String.valueOf(Objects.requireNonNullElse(options.priority, 0)));
    words.put("concurrency", String.valueOf(options.concurrency));
    if (options.partitions > 1) {
      words.put("partitions", String.valueOf(options.partitions));
    }
    if (options.globalConcurrency != WorkflowConfig.UNLIMITED) {
      words.put("globalConcurrency", String.valueOf(options.globalConcurrency));
    }
    if (options.concurrencyPerKey != WorkflowConfig.UNLIMITED) {
      words.put("concurrencyPerKey", String.valueOf(options.concurrencyPerKey));
    }
    if (options.rate != null) {
      words.put("rateLimit", inWords(options.rate));
    }
    if (options.ratePerKey != null) {
      words.put("rateLimitPerKey", inWords(options.ratePerKey));
    }
    if (options.debounce != null) {
      words.put(
          "debounce",
          Words.duration(options.debounce.quiet())
              + " quiet, at most "
              + Words.duration(options.debounce.atMost()));
    }
    if (options.digest != null) {
      words.put(
          "digest",
          Words.duration(options.digest.window())
              + " or "
              + Words.count(options.digest.maxItems(), "item"));
    }
    words.put("retention", String.valueOf(options.retention));
    return new Description(words);
  }

  public static String inWords(WorkflowConfig.Rate rate) {
    return rate.max() + " per " + Words.duration(rate.per());
  }

  /** What {@link WorkflowConfig#description} holds. */
  public record Description(Map<String, String> options) {}
}
