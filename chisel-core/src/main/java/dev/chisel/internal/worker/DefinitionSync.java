package dev.chisel.internal.worker;

import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.schedule.ScheduleBook;
import dev.chisel.internal.view.FleetReader;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Keeps a worker's heartbeat and its workflows' definitions in the store. */
final class DefinitionSync {
  private final Services services;
  private final FleetReader fleet;
  private final ScheduleBook schedules;
  private final Heartbeat heartbeat;

  DefinitionSync(
      Services services, FleetReader fleet, ScheduleBook schedules, Collection<Poller> pollers) {
    this.services = services;
    this.fleet = fleet;
    this.schedules = schedules;
    heartbeat =
        new Heartbeat(services.store().catalog(), services.engineId(), services.lease(), pollers);
  }

  DefinitionPublisher publisherOf(ResolvedWorkflow workflow) {
    return new DefinitionPublisher(services, fleet, schedules, workflow);
  }

  void publish(List<Poller> added) {
    // The heartbeat goes first, so that a worker with an older version sees who published this one.
    Futures.join(heartbeat.send());
    added.forEach(poller -> poller.publisher.publish());
  }

  void start() {
    heartbeat.start(services.threads());
  }

  void onResync() {
    Futures.forget(heartbeat.send());
  }

  CompletableFuture<Void> leave() {
    return heartbeat.leave();
  }
}
