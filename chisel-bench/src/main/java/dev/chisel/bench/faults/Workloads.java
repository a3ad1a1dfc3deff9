package dev.chisel.bench.faults;

import static dev.chisel.Workflow.defineWorkflow;
import static java.util.Objects.requireNonNull;

import dev.chisel.Failure;
import dev.chisel.Retention;
import dev.chisel.Retry;
import dev.chisel.Signal;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/**
 * A workflow for each {@link RunKind}, in one edition of the code. Each deploy brings the next
 * edition, and odd and even ones differ in their options and their handlers.
 */
final class Workloads {
  static final Signal<String> PARCEL = Signal.of("parcel", String.class);
  static final String LAST_PARCEL = "last";
  static final Retention BRIEFLY = keeping(Duration.ofMillis(500));

  /** Long enough for a run to give up its thread. */
  static final Duration NAP = Duration.ofMillis(120);

  private static final String NUMBERED = "step-";
  private static final Set<RunKind> PARTITIONED =
      Set.of(RunKind.KEYED, RunKind.SIGNALS, RunKind.PARENT, RunKind.CHILD);

  /**
   * A run's input.
   *
   * @param lingerMillis for how long a step that ignores its interrupt carries on after it
   */
  record Job(String name, String key, int lingerMillis) {}

  private final Map<RunKind, Workflow<Job, String>> workflows = new EnumMap<>(RunKind.class);

  Workloads(Ledger ledger, Retention retention, int edition) {
    for (RunKind kind : RunKind.values()) {
      if (kind.workflow() == kind) {
        workflows.put(
            kind,
            define(kind, retention, edition)
                .handler(
                    String.class,
                    (ctx, job) -> new Invocation(this, ledger, ctx, job).run(edition)));
      }
    }
  }

  static boolean isEdited(int edition) {
    return edition % 2 == 1;
  }

  static Retention keeping(Duration age) {
    int count = Integer.MAX_VALUE;
    return Retention.defaults().completed(age, count).failed(age, count).cancelled(age, count);
  }

  static String stepName(int number) {
    return NUMBERED + number;
  }

  /** Empty for the step that an edit adds, which the ledger leaves out. */
  static OptionalInt stepNumber(String stepName) {
    return stepName.startsWith(NUMBERED)
        ? OptionalInt.of(Integer.parseInt(stepName.substring(NUMBERED.length())))
        : OptionalInt.empty();
  }

  /** The chain that a saga put into its failure; else the message, which is no run's chain. */
  static String chainOf(Failure failure) {
    return failure.message().replaceAll("(?s).*<(.*)>.*", "$1").replaceAll("\\s", " ");
  }

  Workflow<Job, String> of(RunKind kind) {
    return requireNonNull(workflows.get(kind.workflow()));
  }

  Workflow<?, ?>[] all() {
    return workflows.values().toArray(Workflow<?, ?>[]::new);
  }

  private static WorkflowDefinition<Job> define(RunKind kind, Retention retention, int edition) {
    boolean isChild = kind == RunKind.CHILD || kind == RunKind.CANCELLED_CHILD;
    WorkflowDefinition<Job> definition =
        defineWorkflow("faults/" + kind, Job.class)
            // Children vanish early, since neither a parent nor a debt may depend on retention.
            .retention(isChild ? BRIEFLY : retention);
    definition =
        isEdited(edition)
            ? definition.retry(Retry.fixed(4, NAP)).concurrency(14)
            : definition.retry(Retry.fixed(3, NAP)).concurrency(12);
    if (PARTITIONED.contains(kind)) {
      definition = definition.partitions(3);
    } else if (isEdited(edition)) {
      definition = definition.globalConcurrency(30);
    }
    return kind == RunKind.KEYED
        ? definition.key(Job::key).concurrencyPerKey(RunKind.RUNS_PER_KEY)
        : definition;
  }
}
