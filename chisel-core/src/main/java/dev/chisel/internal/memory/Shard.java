package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static java.util.Objects.requireNonNull;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.WorkflowConfig;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that is stored for one workflow. No operation touches two. */
final class Shard {
  final String scope;
  final RunIndex runs = new RunIndex();
  final ClaimQueue queue = new ClaimQueue(this::config);
  final Outbox outbox = new Outbox();
  final DeduplicationKeys deduplications = new DeduplicationKeys();
  final Timetable schedules = new Timetable();
  final Activity activity = new Activity();
  final WaitReview waitReview = new WaitReview();
  final KeptEndings keptEndings = new KeptEndings();
  final RunningBodies runningBodies = new RunningBodies();

  /** QUEUED runs, by when they were queued. */
  final Agenda<RunState> queuedSince = Agenda.ofRuns();

  /** RUNNING runs, by the end of their lease. */
  final Agenda<RunState> leases = Agenda.ofRuns();

  /** WAITING runs, by the end of their wait. */
  final Agenda<RunState> timers = Agenda.ofRuns();

  /** Runs that must start in time and have not, by that time. */
  final Agenda<RunState> expiries = Agenda.ofRuns();

  /** The open debounce or digest of each key, and of no key. */
  final Map<Optional<String>, RunState> gathering = new HashMap<>();

  final Map<RunStatus, EndedRuns> ended = new EnumMap<>(RunStatus.class);

  @Nullable WorkflowConfig definition;
  boolean provisional;
  boolean paused;

  Shard(String scope) {
    this.scope = scope;
    ended.put(RunStatus.COMPLETED, new EndedRuns(() -> config().completed()));
    ended.put(RunStatus.FAILED, new EndedRuns(() -> config().failed()));
    ended.put(RunStatus.CANCELLED, new EndedRuns(() -> config().cancelled()));
  }

  boolean isDefined() {
    return definition != null;
  }

  /** An outbox can be used without a definition: by a parent that waits for a missing run. */
  boolean isBlank() {
    return !isDefined() && outbox.wasNeverUsed() && runningBodies.isEmpty();
  }

  /** Returns the options of a workflow that is defined, as every workflow with a run is. */
  boolean holdsNothingOfRuns() {
    return Stream.of(RunStatus.values()).allMatch(status -> runs.count(status) == 0)
        && outbox.nextDueAt() == NEVER
        && deduplications.size() == 0
        && !queue.remembersStarts();
  }

  boolean isMisrouted(NewRun run) {
    return config().partition() == 0 && run.partitions() != config().partitions();
  }

  WorkflowConfig config() {
    return requireNonNull(definition);
  }

  EndedRuns endedAs(RunStatus status) {
    return requireNonNull(ended.get(status));
  }

  boolean owes(RunState run) {
    return run.ending != null && endedAs(run.ending.status()).owes(run);
  }

  /** Whether neither a pause nor the global concurrency stops claims. */
  boolean hasRoom() {
    return isDefined() && !paused && leases.size() < config().globalConcurrency();
  }

  /** Returns when a poll could claim a run if nothing else happened: now, later or NEVER. */
  long claimableAt(int maxVersion, long now) {
    return hasRoom() ? queue.claimableAt(maxVersion, now) : NEVER;
  }

  /** Ticks wait out a pause, and then count as missed. */
  long nextTickAt() {
    return paused ? NEVER : schedules.nextDueAt();
  }

  /** Returns when something other than a lease or a schedule is next due. */
  long nextDueAt() {
    long next = Math.min(timers.firstTime(), expiries.firstTime());
    next = Math.min(next, Math.min(outbox.nextDueAt(), deduplications.nextDueAt()));
    for (EndedRuns runsOfStatus : ended.values()) {
      next = Math.min(next, runsOfStatus.nextDueAt());
    }
    return Math.min(next, queue.nextDueAt());
  }

  void count(Census census) {
    runs.count(census);
    queue.count(census);
    outbox.count(census);
    census.add("queued", queuedSince.size());
    census.add("leases", leases.size());
    census.add("timers", timers.size());
    census.add("expiries", expiries.size());
    census.add("gatherings", gathering.size());
    census.add("deduplication keys", deduplications.size());
    census.add("schedules", schedules.size());
    ended.values().forEach(runsOfStatus -> census.add("retained", runsOfStatus.size()));
  }
}
