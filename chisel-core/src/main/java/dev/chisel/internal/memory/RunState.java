package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static java.util.Objects.requireNonNull;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.RunContent;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.store.Write;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Everything stored about one run. Only {@link Transition} changes its status. */
final class RunState {
  final String id;
  final long sequence;
  final @Nullable String key;
  final @Nullable String parentRunId;
  final long createdAt;
  final RunInput input;

  // These change when a debounce or digest takes another input.
  int version;
  int priority;
  List<String> tags;
  byte[] header;

  final Journal journal = new Journal();
  final SignalInbox inbox = new SignalInbox();
  final Deque<byte[]> log = new ArrayDeque<>(0);

  /** The journal entries that its owner expects as outcomes, and that have not come. */
  final Set<String> expected = new HashSet<>();

  /** Where its outcome goes, by {@link Link#ref}. */
  final Map<String, Link> links = new TreeMap<>();

  /** Null only until its creation has queued or parked it. */
  @Nullable RunStatus status;

  long statusSince;
  long startedAt = NEVER;
  @Nullable Wait waiting;
  @Nullable String owner;
  @Nullable Ending ending;
  long turn;
  int losses;
  int retries;
  long bytesReceived;
  String openCall = "";
  boolean cancelRequested;
  boolean needsUnwinding;
  boolean unwindingToEnd;
  boolean endWatched;
  boolean sealed;

  RunState(
      NewRun run,
      @Nullable String parentRunId,
      WorkflowConfig config,
      RunInput input,
      long sequence,
      long now) {
    this.id = run.id();
    this.sequence = sequence;
    this.version = Objects.requireNonNullElse(run.version(), config.version());
    this.priority = Objects.requireNonNullElse(run.priority(), config.priority());
    this.key = run.key();
    this.tags = List.copyOf(run.tags());
    this.parentRunId = parentRunId;
    this.createdAt = now;
    this.header = run.header();
    this.input = input;
  }

  boolean hasStarted() {
    return startedAt != NEVER;
  }

  /** With 0, any run will do. */
  boolean hasSequence(long wanted) {
    return wanted == 0 || wanted == sequence;
  }

  boolean hasEnded() {
    return ending != null;
  }

  boolean waitsFor(Wait.Kind kind) {
    return waiting != null && waiting.kind() == kind;
  }

  /** Whether a requested cancellation is still to be acted on. */
  boolean mustCancel() {
    return cancelRequested && !unwindingToEnd;
  }

  Ownership ownership() {
    return cancelRequested ? Ownership.CANCEL_REQUESTED : Ownership.OWNED;
  }

  void record(Write write) {
    journal.putAll(write.entries());
    log.addAll(write.log());
    while (log.size() > Write.LOG_LINES) {
      log.removeFirst();
    }
    if (write.progressed()) {
      losses = 0;
    }
    if (write.openCall() != null) {
      openCall = write.openCall();
    }
    unwindingToEnd |= write.ending();
  }

  RunHead head() {
    return new RunHead(
        id,
        requireNonNull(status),
        sequence,
        version,
        priority,
        key,
        tags,
        parentRunId,
        createdAt,
        statusSince,
        startedAt,
        waiting,
        owner,
        cancelRequested,
        retries);
  }

  RunContent content() {
    return content(journal.firstPage());
  }

  RunContent content(JournalPage first) {
    return new RunContent(header, input.value(), input.isGathered(), first);
  }
}
