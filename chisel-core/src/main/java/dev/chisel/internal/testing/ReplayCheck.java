package dev.chisel.internal.testing;

import static java.util.Objects.requireNonNull;

import dev.chisel.StepRecord;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Holds each pass over a handler to what the passes before it did. */
final class ReplayCheck {
  /** A handler that flips a coin gets past this many whole replays once in a million checks. */
  private static final int WHOLE_REPLAYS = 20;

  private static final long CLOCK_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private final Map<String, Trace> traces = new HashMap<>();
  private @Nullable String difference;

  synchronized void onPass(String runId, int attempt) {
    Trace trace = traces.get(runId);
    if (trace == null || (trace.attempt != attempt && trace.result == null)) {
      trace = new Trace(attempt);
      traces.put(runId, trace);
    } else if (trace.attempt != attempt) {
      report(
          runId,
          "it returned "
              + Words.cut(requireNonNull(trace.result), 200)
              + " and then threw on replay");
    }
    trace.position = 0;
  }

  synchronized void onCall(String runId, StepRecord.Kind kind, String name) {
    Trace trace = traces.get(runId);
    if (trace == null) {
      return;
    }
    String call = kind.name().toLowerCase(Locale.ROOT) + " " + Words.quote(name);
    int position = trace.position++;
    if (position == trace.calls.size() && trace.result == null) {
      trace.calls.add(call);
    } else if (position >= trace.calls.size()) {
      report(runId, "it had returned where the replay calls " + call);
    } else if (!trace.calls.get(position).equals(call)) {
      report(
          runId,
          "durable call %d was %s, and on replay is %s"
              .formatted(position + 1, trace.calls.get(position), call));
    }
  }

  synchronized void onBody(String runId, String name, Object body) {
    Trace trace = traces.get(runId);
    if (trace == null) {
      return;
    }
    Snapshot first = trace.bodies.get(name);
    if (first == null) {
      trace.bodies.put(name, Snapshot.of(body));
      return;
    }
    first
        .compareWith(body)
        .ifPresent(
            value ->
                report(
                    runId,
                    "step %s used the values [%s], and on replay uses [%s]%s"
                        .formatted(
                            Words.quote(name),
                            value.before(),
                            value.after(),
                            value.path().isEmpty() ? "" : ", at " + value.path())));
  }

  synchronized void onChildren(String runId, String name, List<String> triggers) {
    Trace trace = traces.get(runId);
    List<String> first = trace == null ? null : trace.children.putIfAbsent(name, triggers);
    if (first == null || first.equals(triggers)) {
      return;
    }
    int at = 0;
    while (at < first.size() && at < triggers.size() && first.get(at).equals(triggers.get(at))) {
      at++;
    }
    report(
        runId,
        "call %s triggered %s, and on replay triggers %s"
            .formatted(Words.quote(name), childAt(first, at), childAt(triggers, at)));
  }

  private static String childAt(List<String> triggers, int index) {
    return index < triggers.size()
        ? Words.cut(triggers.get(index), 300)
        : Words.count(triggers.size(), "run");
  }

  /** Returns whether to drop this result and replay once more. */
  boolean onResult(String runId, String result) {
    int replays = compare(runId, result);
    if (replays == 1) {
      // A handler that reads the wall clock shows only once that has moved.
      LockSupport.parkNanos(CLOCK_TICK_NANOS);
    }
    return replays <= WHOLE_REPLAYS;
  }

  private synchronized int compare(String runId, String result) {
    Trace trace = traces.get(runId);
    if (trace == null) {
      return Integer.MAX_VALUE;
    }
    if (trace.position < trace.calls.size()) {
      report(
          runId, "it had called " + trace.calls.get(trace.position) + " where the replay returns");
    } else if (trace.result != null && !trace.result.equals(result)) {
      String after =
          trace.calls.isEmpty() ? "" : "after " + trace.calls.get(trace.calls.size() - 1) + " ";
      report(
          runId,
          "%sit returned %s, and on replay returns %s"
              .formatted(after, Words.cut(trace.result, 200), Words.cut(result, 200)));
    }
    trace.result = result;
    return difference == null ? ++trace.results : Integer.MAX_VALUE;
  }

  private void report(String runId, String what) {
    if (difference == null) {
      difference =
          "Run %s does not replay the same: %s. Move random values, the clock and reads of changing data into steps."
              .formatted(runId, what);
    }
  }

  synchronized Optional<String> difference() {
    return Optional.ofNullable(difference);
  }

  private static final class Trace {
    final int attempt;
    final List<String> calls = new ArrayList<>();
    final Map<String, Snapshot> bodies = new HashMap<>();
    final Map<String, List<String>> children = new HashMap<>();
    int position;
    @Nullable String result;
    int results;

    Trace(int attempt) {
      this.attempt = attempt;
    }
  }
}
