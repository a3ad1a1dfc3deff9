package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.internal.event.Events;
import dev.chisel.internal.journal.ChildOutcome;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.WorkCommands;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Carries what a poll found to those it concerns: children's outcomes to their parents, and
 * expiries to listeners. An outcome stays in the outbox until its parent has it, so a failure loses
 * nothing.
 */
public final class Courier {
  private final Services services;
  private final Directory directory;
  private final AtomicInteger inFlight = new AtomicInteger();

  /** The workflows being swept, and whether each must be swept once more. */
  private final Map<String, Boolean> sweeping = new ConcurrentHashMap<>();

  public Courier(Services services, Directory directory) {
    this.services = services;
    this.directory = directory;
  }

  public void carry(String scope, Polled polled) {
    polled.expired().forEach(runId -> announceCancelled(runId, polled.now()));
    if (!polled.outcomes().isEmpty()) {
      polled.outcomes().stream()
          .collect(Collectors.groupingBy(outcome -> Ids.scopeOf(outcome.link().parentRunId())))
          .forEach((parentScope, outcomes) -> deliver(scope, parentScope, outcomes, polled.now()));
    }
  }

  private void deliver(String scope, String parentScope, List<Outcome> outcomes, long now) {
    RunCommands runs = services.store().runs();
    List<RunCommands.Delivery> deliveries =
        outcomes.stream().map(outcome -> ChildOutcome.delivery(outcome, now)).toList();
    inFlight.incrementAndGet();
    Futures.forget(
        runs.deliver(parentScope, deliveries, services.limits().maxRunBytes())
            .thenCompose(
                settled -> {
                  List<Outcome> done =
                      IntStream.range(0, outcomes.size())
                          .filter(settled::get)
                          .mapToObj(outcomes::get)
                          .toList();
                  return done.isEmpty() ? completedFuture(null) : runs.acknowledge(scope, done);
                })
            .whenComplete((done, error) -> inFlight.decrementAndGet()));
  }

  /** Does a workflow's due work without claiming, since it may have no worker to do it. */
  public void sweep(String scope) {
    if (!sweeping.merge(scope, false, (again, first) -> true)) {
      sweepOnce(scope);
    }
  }

  private void sweepOnce(String scope) {
    WorkCommands.Poll poll =
        new WorkCommands.Poll(scope, Ids.random(), 1, () -> 0, services.lease(), false);
    Futures.then(
        services.store().work().poll(poll),
        polled -> {
          boolean more = polled.nextDueAt() <= polled.now();
          try {
            carry(scope, polled);
          } finally {
            if (sweeping.computeIfPresent(scope, (t, again) -> (again || more) ? false : null)
                != null) {
              services.threads().later(0, () -> sweepOnce(scope));
            }
          }
        },
        error -> sweeping.remove(scope));
  }

  void announceCancelled(String runId, long now) {
    if (services.events().hasListeners()) {
      Futures.then(
          directory.workflowId(Ids.scopeOf(runId)),
          id ->
              services
                  .events()
                  .publish(new Events.RunCancelled(new Events.Subject(id, runId, now))),
          Futures::ignore);
    }
  }

  public boolean isIdle() {
    return inFlight.get() == 0 && sweeping.isEmpty();
  }
}
