package dev.chisel.internal.worker;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/**
 * Spares the store the question of how a run ends while this engine is executing it, or may be
 * about to claim it: whoever waits is told directly if it ends here. One for each workflow.
 */
final class LocalRuns {

  /**
   * The question put off for each run that is executing. All callers ask the same, so one is kept.
   */
  private final Map<String, Runnable> executing = new ConcurrentHashMap<>();

  private final Map<String, Runnable> untilPolled = new ConcurrentHashMap<>();
  private final BooleanSupplier polling;

  LocalRuns(BooleanSupplier polling) {
    this.polling = polling;
  }

  void whenNotHere(String runId, Runnable question) {
    untilPolled.put(runId, question);
    if (!polling.getAsBoolean()) {
      onPolled();
    }
  }

  private void whenNotExecuting(String runId, Runnable question) {
    if (executing.replace(runId, question) == null) {
      question.run();
    }
  }

  void onClaimed(String runId) {
    executing.putIfAbsent(runId, () -> {});
  }

  void onPolled() {
    for (String runId : List.copyOf(untilPolled.keySet())) {
      Runnable question = untilPolled.remove(runId);
      if (question != null) {
        whenNotExecuting(runId, question);
      }
    }
  }

  void onDone(String runId) {
    Runnable question = executing.remove(runId);
    if (question != null) {
      question.run();
    }
  }
}
