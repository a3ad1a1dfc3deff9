package dev.chisel.internal.execution;

import dev.chisel.internal.claim.AbandonedBodies;
import dev.chisel.internal.claim.Announcer;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.FencedStore;
import dev.chisel.internal.claim.JournalLoader;
import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.claim.Lease;
import dev.chisel.internal.claim.OtherWorkers;
import dev.chisel.internal.claim.StateMachine;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.JournalCache;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.replay.Drift;
import dev.chisel.internal.replay.Environment;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.WorkCommands;
import java.util.concurrent.atomic.AtomicBoolean;

/** Builds the {@link Execution} of each claim, and holds what those of one engine share. */
public final class ExecutionFactory {
  private final Services services;
  private final Clients clients;
  private final AbandonedBodies abandonedBodies;
  private final Environment environment;
  private final Suspects suspects;
  private final JournalCache journals = new JournalCache();

  public ExecutionFactory(Services services, Clients clients, AbandonedBodies abandonedBodies) {
    this.services = services;
    this.clients = clients;
    this.abandonedBodies = abandonedBodies;
    suspects = new Suspects(services.limits().maxLosses());
    environment =
        new Environment(
            services.values(),
            services.limits(),
            services.interceptors(),
            services.threads(),
            services.harness(),
            clients.drafter(),
            clients.submitter(),
            abandonedBodies,
            new Drift());
  }

  public Execution create(
      ResolvedWorkflow workflow, Polled.Claim polled, Lease lease, Execution.Host host) {
    WorkCommands work = services.store().work();
    ClaimedRun run = new ClaimedRun(workflow, polled);
    StateMachine machine = new StateMachine(run, lease);
    Announcer announcer = new Announcer(run, lease, services.events(), services.threads());
    FencedStore store = new FencedStore(work, run, lease, machine, announcer);
    Journal journal = new Journal(run.id());
    Runnable onCheckpoint =
        () -> {
          suspects.release(run);
          if (services.harness().crashesAfterCheckpoint()) {
            machine.interrupt(RunEvent.Told.ENGINE_CLOSING);
          }
        };
    Claim claim =
        new Claim(
            run,
            machine,
            store,
            journal,
            new JournalLoader(polled, journal, store, services.store(), journals),
            new JournalWriter(journal, store, onCheckpoint),
            announcer);
    AtomicBoolean slotFreed = new AtomicBoolean();
    Runnable freeSlot =
        () -> {
          if (slotFreed.compareAndSet(false, true)) {
            host.onSlotFreed();
          }
        };
    Execution.Phases phases =
        new Execution.Phases(
            new Preparation(claim, polled, services.store(), clients.control(), suspects),
            new OtherWorkers(
                clients.fleet()::workers, services.engineId(), run, journal, host::standAside),
            () ->
                new Undoing(
                    claim,
                    services.store().reads(),
                    clients.control(),
                    clients.owed(),
                    abandonedBodies,
                    services.harness()),
            new Release(claim, services.store(), lease.owner(), clients.endings(), freeSlot));
    return new Execution(claim, lease, phases, environment, suspects, host, freeSlot);
  }
}
