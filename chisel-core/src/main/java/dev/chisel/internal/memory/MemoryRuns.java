package dev.chisel.internal.memory;

import static dev.chisel.internal.memory.MemorySession.withoutResult;
import static java.util.Objects.requireNonNull;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkCommands;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The transitions that need no lease. */
final class MemoryRuns implements RunCommands {
  private final MemorySession session;

  MemoryRuns(MemorySession session) {
    this.session = session;
  }

  @Override
  public CompletableFuture<List<Triggered>> trigger(String scope, List<NewRun> runs) {
    return session.onWorkflow("trigger", scope, at -> new Admission(at).admitAll(runs));
  }

  @Override
  public CompletableFuture<Void> attach(String runId, Link link) {
    return withoutResult(
        session.onWorkflow(
            "attach",
            Ids.scopeOf(runId),
            at -> {
              at.attach(runId, link);
              return true;
            }));
  }

  @Override
  public CompletableFuture<Cancelled> cancel(String runId, @Nullable String onlyChildOf) {
    return session.onRun(
        "cancel",
        runId,
        (at, run) -> {
          if (run == null || (onlyChildOf != null && !onlyChildOf.equals(run.parentRunId))) {
            return Cancelled.REFUSED;
          }
          if (run.hasEnded()) {
            return at.shard.owes(run) ? Cancelled.OWES : Cancelled.REFUSED;
          }
          if (run.cancelRequested || run.unwindingToEnd) {
            return Cancelled.ALREADY_ENDING;
          }
          if (run.status != RunStatus.RUNNING && !run.needsUnwinding) {
            at.end(run, Ending.by(Ending.Cause.CANCEL));
            return Cancelled.ENDED;
          }
          run.cancelRequested = true;
          if (run.status == RunStatus.RUNNING) {
            at.tellOwnerToCancel(run);
          } else if (run.status == RunStatus.WAITING) {
            at.queue(run);
          }
          return Cancelled.REQUESTED;
        });
  }

  @Override
  public CompletableFuture<Boolean> retry(String runId, int retries, boolean needsUnwinding) {
    return session.onRun(
        "retry",
        runId,
        (at, run) -> {
          if (run == null || run.status != RunStatus.FAILED || run.retries != retries) {
            return false;
          }

          run.needsUnwinding = needsUnwinding;
          at.revive(run);
          return true;
        });
  }

  @Override
  public CompletableFuture<Boolean> reopen(
      String runId, long sequence, int retries, List<Entry> entries) {
    return session.onRun(
        "reopen",
        runId,
        (at, run) -> {
          if (run == null
              || !run.hasSequence(sequence)
              || !run.hasEnded()
              || run.status == RunStatus.COMPLETED
              || run.retries != retries) {
            return false;
          }
          run.journal.putAll(entries);
          run.needsUnwinding = true;
          at.revive(run);
          run.unwindingToEnd = true;
          return true;
        });
  }

  @Override
  public CompletableFuture<Void> settle(String runId, int retries) {
    return withoutResult(
        session.onRun(
            "settle",
            runId,
            (at, run) -> {
              if (run != null && run.retries == retries && at.shard.owes(run)) {
                EndedRuns ended = at.shard.endedAs(requireNonNull(run.status));
                ended.remove(run);
                ended.add(run, run.statusSince);
                at.trim();
              }
              return true;
            }));
  }

  @Override
  public CompletableFuture<Optional<byte[]>> annotate(String runId, long sequence, Entry entry) {
    return session.onRun(
        "annotate",
        runId,
        (at, run) -> {
          if (run == null || !run.hasSequence(sequence)) {
            return Optional.empty();
          }
          if (run.journal.get(entry.name()) == null) {
            run.journal.put(entry.name(), entry.value());
          }
          return Optional.ofNullable(run.journal.get(entry.name()));
        });
  }

  @Override
  public CompletableFuture<Boolean> delete(String runId) {
    return session.onRun(
        "delete",
        runId,
        (at, run) -> {
          if (run == null || !run.hasEnded() || at.shard.owes(run)) {
            return false;
          }
          at.remove(run);
          at.trim();
          return true;
        });
  }

  @Override
  public CompletableFuture<Signalled> signal(
      String runId,
      String name,
      byte[] value,
      @Nullable String signalId,
      int maxCount,
      long maxBytes) {
    return session.onRun(
        "signal",
        runId,
        (at, run) -> {
          if (run != null && run.inbox.hasSeen(signalId)) {
            return Signalled.DUPLICATE;
          }
          if (run == null || run.hasEnded()) {
            return Signalled.NOT_ACTIVE;
          }
          if (run.inbox.size() >= maxCount || run.bytesReceived + value.length > maxBytes) {
            return Signalled.FULL;
          }
          run.inbox.append(new WorkCommands.Received(name, value, at.now), signalId);
          run.bytesReceived += value.length;
          if (run.waitsFor(Wait.Kind.SIGNAL)) {
            at.queue(run);
          }
          return Signalled.ACCEPTED;
        });
  }

  @Override
  public CompletableFuture<List<Boolean>> deliver(
      String scope, List<Delivery> deliveries, long maxBytes) {
    return session.onWorkflow(
        "deliver",
        scope,
        at -> deliveries.stream().map(one -> deliver(at, one, maxBytes)).toList());
  }

  /** Returns whether the delivery is settled. */
  private static boolean deliver(Transition at, Delivery delivery, long maxBytes) {
    Link link = delivery.link();
    RunState parent = at.shard.runs.find(link.parentRunId());
    if (parent == null) {
      return true;
    }
    if (parent.journal.get(link.entryName()) == null) {
      boolean fits = parent.bytesReceived + delivery.value().length <= maxBytes;
      parent.journal.put(link.entryName(), fits ? delivery.value() : delivery.fallback());
      parent.bytesReceived += fits ? delivery.value().length : 0;
    }
    parent.expected.remove(link.entryName());
    if (parent.waitsFor(Wait.Kind.CHILDREN) && parent.expected.isEmpty()) {
      at.queue(parent);
    }
    return parent.hasEnded() || !parent.openCall.equals(link.call());
  }

  @Override
  public CompletableFuture<Void> acknowledge(String scope, List<Outcome> outcomes) {
    return withoutResult(
        session.onWorkflow(
            "acknowledge",
            scope,
            at -> {
              outcomes.forEach(at.shard.outbox::acknowledge);
              return true;
            }));
  }

  @Override
  public CompletableFuture<Watched> watchEnd(String runId, long sequence) {
    return session.onRun(
        "watchEnd",
        runId,
        (at, run) -> {
          if (run != null) {
            run.endWatched = !run.hasEnded();
          }
          if (run != null && run.hasSequence(sequence)) {
            return new Watched(run.sequence, run.ending);
          }
          return new Watched(sequence, at.shard.keptEndings.find(runId, sequence, at.now));
        });
  }
}
