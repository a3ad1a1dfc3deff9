package dev.chisel.internal.view;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.WaitingFor;
import dev.chisel.WaitingFor.Kind;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.Hold;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Times;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Words;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Says in one sentence why a run is not moving. */
final class WaitExplainer {
  private static final int MOST_RUNS_NAMED = 10;

  private final StoreSession store;
  private final FleetReader fleet;

  WaitExplainer(StoreSession store, FleetReader fleet) {
    this.store = store;
    this.fleet = fleet;
  }

  Optional<WaitingFor> explain(RunReads.StoredRun run, Journal journal) {
    RunHead head = run.head();
    Wait wait = head.waiting();
    if (wait != null && wait.until() > run.now()) {
      return Optional.of(waiting(wait, journal));
    }
    // A wait that is over is as good as queued: it lacks only a worker to notice.
    return wait != null || head.status() == RunStatus.QUEUED
        ? Futures.join(store.catalog().workflow(Ids.scopeOf(head.id())))
            .map(state -> queued(head, state))
        : Optional.empty();
  }

  private static WaitingFor held(Hold hold) {
    return switch (hold) {
      case RUNNING_BODY ->
          reason(
              Kind.RUNNING_STEP,
              "It is undone once a step that was cut short has stopped running",
              0);
      case APART ->
          reason(
              Kind.SLOT,
              "It has lost several workers, and waits to run apart from others that have",
              0);
      case OTHER_WORKER ->
          reason(
              Kind.NO_WORKER, "It does not fit one worker's code, and is offered to the others", 0);
      case CHILD_OPTIONS ->
          reason(
              Kind.NO_WORKER,
              "A child's stored options refuse its trigger, so it waits for a worker whose code knows them",
              0);
    };
  }

  private static WaitingFor waiting(Wait wait, Journal journal) {
    Optional<Hold> hold = journal.execution().hold();
    if (hold.isPresent() && wait.kind() == Wait.Kind.TIMER && wait.label().isEmpty()) {
      return held(hold.get());
    }
    CallRecord call = journal.call(wait.label());
    long until = call == null || call.until == 0 ? wait.until() : call.until;
    String at = Instant.ofEpochMilli(until).toString();
    String name = Words.quote(wait.label());
    return switch (wait.kind()) {
      case DELAY -> reason(Kind.DELAY, "It is delayed until " + at, until);
      case DEBOUNCE ->
          reason(Kind.DEBOUNCE, "It is debounced until " + at + ", unless more input comes", until);
      case DIGEST -> reason(Kind.DIGEST, "It gathers inputs until " + at + " or until full", until);
      case TIMER -> {
        if (call != null && call.kind == StepRecord.Kind.SLEEP) {
          yield reason(Kind.SLEEP, "It sleeps in " + name + " until " + at, until);
        }
        String what = call == null ? "It" : "Step " + name;
        yield reason(Kind.RETRY, what + " failed and is tried again at " + at, until);
      }
      case SIGNAL -> {
        List<String> names = call == null ? List.of(wait.label()) : call.signals;
        String signals = names.stream().map(Words::quote).collect(Collectors.joining(" or "));
        yield reason(Kind.SIGNAL, "It waits for signal " + signals + " until " + at, until);
      }
      case CHILDREN -> children(wait, call, journal);
    };
  }

  private static WaitingFor children(Wait wait, @Nullable CallRecord awaited, Journal journal) {
    List<Journal.Child> children =
        journal.unfinishedChildren(awaited == null ? List.of() : List.of(awaited));
    boolean undoing = journal.execution().verdict() != null;
    List<String> unfinished =
        (children.isEmpty() ? journal.unfinishedChildren(journal.calls().values()) : children)
            .stream()
                .filter(child -> !(undoing && child.detached()))
                .map(Journal.Child::runId)
                .toList();
    String text =
        unfinished.size() == 1
            ? "It waits for child " + unfinished.get(0)
            : "It waits for children, of which "
                + Words.count(unfinished.size(), "run")
                + " remain";
    return reason(
        Kind.CHILDREN, undoing ? text + ", before it is undone" : text, wait.until(), unfinished);
  }

  private WaitingFor queued(RunHead head, Catalog.WorkflowState state) {
    WorkflowConfig config = state.config();
    String workflow = Words.quote(config.id());
    if (state.paused()) {
      return reason(Kind.PAUSED, "Workflow " + workflow + " is paused", 0);
    }
    if (fleet.highestLiveVersion(config.id()) < head.version()) {
      String version = head.version() > 1 ? " at version " + head.version() : "";
      return reason(
          Kind.NO_WORKER,
          "No live worker knows workflow %s%s: register it with its handler on an engine, and call start()"
              .formatted(workflow, version),
          0);
    }
    WaitingFor heldBack = head.startedAt() == StoreSession.NEVER ? firstStart(head, state) : null;
    if (heldBack != null) {
      return heldBack;
    }
    if (state.counts().getOrDefault(RunStatus.RUNNING, 0L) >= config.globalConcurrency()) {
      return reason(
          Kind.CONCURRENCY,
          "The workflow is at its global concurrency of " + config.globalConcurrency(),
          0);
    }
    return reason(Kind.SLOT, "It waits for its turn at a free slot in a worker", 0);
  }

  private @Nullable WaitingFor firstStart(RunHead head, Catalog.WorkflowState state) {
    WorkflowConfig config = state.config();
    if (head.key() != null) {
      RunReads.KeyState key = Futures.join(store.reads().key(Ids.scopeOf(head.id()), head.key()));
      String name = Words.quote(head.key());
      if (key.placesHeld() >= config.concurrencyPerKey() && !key.holders().isEmpty()) {
        String others = key.placesHeld() > 1 ? " and " + (key.placesHeld() - 1) + " more" : "";
        String text = "Key " + name + " is held by run " + key.holders().get(0) + others;
        return reason(Kind.KEY, text, 0, key.holders());
      }
      // The key was read later than the workflow, so a free key's time can be a little ahead.
      if (config.ratePerKey() != null
          && key.rateFreeAt() > state.now()
          && isStillAhead(head, key)) {
        String limit = ResolvedWorkflow.inWords(config.ratePerKey());
        return reason(Kind.RATE_LIMIT, "Key " + name + " is at its rate limit of " + limit, 0);
      }
    }
    if (config.rate() != null && state.rateFreeAt() > state.now()) {
      String limit = ResolvedWorkflow.inWords(config.rate());
      return reason(Kind.RATE_LIMIT, "The workflow is at its rate limit of " + limit, 0);
    }
    return null;
  }

  private boolean isStillAhead(RunHead head, RunReads.KeyState key) {
    return Futures.join(store.catalog().workflow(Ids.scopeOf(head.id())))
        .map(later -> key.rateFreeAt() > later.now())
        .orElse(false);
  }

  private static WaitingFor reason(Kind kind, String text, long until) {
    return reason(kind, text, until, List.of());
  }

  private static WaitingFor reason(Kind kind, String text, long until, List<String> runIds) {
    return new Reason(
        kind, text + ".", Times.known(until), runIds.stream().limit(MOST_RUNS_NAMED).toList());
  }

  private record Reason(Kind kind, String description, Optional<Instant> until, List<String> runIds)
      implements WaitingFor {
    @Override
    public String toString() {
      return description;
    }
  }
}
