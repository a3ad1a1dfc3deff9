package dev.chisel.internal.worker;

import dev.chisel.internal.execution.Execution;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.WorkCommands;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Renews leases from the timer's thread, so no amount of busy handlers can lose one. */
final class LeaseKeeper {
  private static final int ROUNDS_IN_A_LEASE = 6;

  /** An answer also tells of a cancellation whose notification was lost. */
  private static final long LONGEST_ROUND = 2500;

  private final Services services;
  private final Executions executions;
  private final long round;

  /** Those whose renewal is unanswered, so that an outage does not pile renewals up. */
  private final Set<Execution> asked = ConcurrentHashMap.newKeySet();

  LeaseKeeper(Services services, Executions executions) {
    this.services = services;
    this.executions = executions;
    this.round = Math.min(LONGEST_ROUND, services.lease() / ROUNDS_IN_A_LEASE);
  }

  void start() {
    services
        .threads()
        .every(round, () -> renew(each -> each.lease().certainFor() <= services.lease() - round));
  }

  /** A notification is only a hint, so the store is asked. */
  void onCancelRequested(String runId) {
    executions.all().stream()
        .filter(each -> each.lease().owner().runId().equals(runId))
        .forEach(each -> send(each.scope(), List.of(each)));
  }

  void renew(Predicate<Execution> due) {
    executions.all().stream()
        .filter(each -> due.test(each) && asked.add(each))
        .collect(Collectors.groupingBy(Execution::scope))
        .forEach((scope, some) -> Futures.batches(some).forEach(batch -> send(scope, batch)));
  }

  private void send(String scope, List<Execution> batch) {
    long askedAt = System.nanoTime();
    List<WorkCommands.Owner> owners = batch.stream().map(each -> each.lease().owner()).toList();
    Futures.then(
        services.store().work().renew(scope, owners, services.lease()),
        answers -> {
          batch.forEach(asked::remove);
          for (int i = 0; i < batch.size(); i++) {
            batch.get(i).onRenewed(answers.get(i), askedAt);
          }
        },
        error -> batch.forEach(asked::remove));
  }
}
