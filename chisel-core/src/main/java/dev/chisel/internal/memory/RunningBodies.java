package dev.chisel.internal.memory;

import java.util.HashMap;
import java.util.Map;

/** For each run, until when each worker has said that it still runs one of its steps' bodies. */
final class RunningBodies {
  private final Map<String, Map<String, Long>> byRunId = new HashMap<>();

  void note(String runId, String workerId, long until, long now) {
    Map<String, Long> notes = byRunId.computeIfAbsent(runId, absent -> new HashMap<>());
    notes.put(workerId, until);
    if (!has(runId, now)) {
      byRunId.remove(runId);
    }
  }

  boolean has(String runId, long now) {
    return byRunId.getOrDefault(runId, Map.of()).values().stream().anyMatch(until -> until > now);
  }

  void removeLapsed(long now) {
    byRunId.keySet().removeIf(runId -> !has(runId, now));
  }

  boolean isEmpty() {
    return byRunId.isEmpty();
  }
}
