package dev.chisel.internal.replay;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Culprit;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Traces what leaves a handler back to the steps and children that failed. */
final class Blame {
  private static final int MOST_CAUSES = 1000;

  private final CallMatcher matcher;
  private final Journal journal;
  private final IdentityHashMap<Throwable, Report> reports = new IdentityHashMap<>(0);

  Blame(CallMatcher matcher, Journal journal) {
    this.matcher = matcher;
    this.journal = journal;
  }

  /**
   * Notes that an exception is the engine's report of a failure that retrying the handler keeps.
   */
  <E extends Throwable> E on(List<Culprit> culprits, E exception) {
    reports.put(exception, new Report(culprits, matcher.visited().size()));
    return exception;
  }

  boolean isReport(Throwable error) {
    return reports.containsKey(error);
  }

  /** Returns the verdict of a run that an error fails, however the handler wrapped its cause. */
  Verdict verdict(Throwable error, StoredFailure failure) {
    List<Report> behind = reportsBehind(error);
    int firstAfter = behind.stream().mapToInt(Report::callsBefore).min().orElse(Integer.MAX_VALUE);
    return new Verdict(
        RunStatus.FAILED,
        failure,
        behind.stream().flatMap(report -> report.culprits().stream()).distinct().toList(),
        matcher.visited().stream()
            .skip(firstAfter)
            .filter(this::hadEffect)
            .findFirst()
            .orElse(null));
  }

  private List<Report> reportsBehind(Throwable error) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<Report> found = new ArrayList<>();
    Deque<Throwable> open = new ArrayDeque<>(List.of(error));
    while (!open.isEmpty() && seen.size() < MOST_CAUSES) {
      Throwable next = open.remove();
      if (seen.add(next)) {
        Optional.ofNullable(reports.get(next)).ifPresent(found::add);
        Optional.ofNullable(next.getCause()).ifPresent(open::add);
        Collections.addAll(open, next.getSuppressed());
      }
    }
    // The handler may have thrown its own exception in place of the last one that it caught.
    return found.isEmpty() ? reports.values().stream().filter(this::isLatest).toList() : found;
  }

  private boolean isLatest(Report report) {
    return matcher.visited().stream()
        .skip(report.callsBefore())
        .map(journal::call)
        .allMatch(call -> call == null || call.kind == StepRecord.Kind.COMPENSATION);
  }

  private boolean hadEffect(String name) {
    CallRecord call = journal.call(name);
    return call != null && call.hasHadEffect();
  }

  /** What had failed, and how many durable calls the handler had made, when it was told. */
  private record Report(List<Culprit> culprits, int callsBefore) {}
}
