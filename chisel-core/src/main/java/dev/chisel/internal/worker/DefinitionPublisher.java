package dev.chisel.internal.worker;

import dev.chisel.StoreException;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.schedule.ScheduleBook;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.view.FleetReader;
import java.util.concurrent.atomic.AtomicBoolean;

/** Keeps one workflow's options and declared schedules in the store. */
final class DefinitionPublisher {
  private static final long RETRY_MILLIS = 1000;

  private final Services services;
  private final FleetReader fleet;
  private final ScheduleBook schedules;
  private final ResolvedWorkflow workflow;
  private final AtomicBoolean checking = new AtomicBoolean();
  private volatile boolean published;
  private volatile boolean stopped;

  DefinitionPublisher(
      Services services, FleetReader fleet, ScheduleBook schedules, ResolvedWorkflow workflow) {
    this.services = services;
    this.fleet = fleet;
    this.schedules = schedules;
    this.workflow = workflow;
  }

  /**
   * Stores the options and the declared schedules, unless a live worker has a newer version. So a
   * rolling deploy does not go back and forth, and a rollback takes effect once it is complete.
   */
  void publish() {
    Catalog catalog = services.store().catalog();
    int stored =
        Futures.join(catalog.workflow(workflow.scope()))
            .filter(state -> !state.provisional())
            .map(state -> state.config().version())
            .orElse(0);
    if (stored <= workflow.version()
        || fleet.highestLiveVersion(workflow.id()) <= workflow.version()) {
      published = false;
      Futures.join(catalog.define(workflow.config(), false));
      schedules.declare(workflow.spec());
    }
    published = true;
  }

  void stop() {
    stopped = true;
  }

  boolean isPublished() {
    return published;
  }

  void onPolled(Polled polled) {
    boolean current = published && polled.definedVersion() == workflow.version();
    if (!current && !stopped && checking.compareAndSet(false, true)) {
      long pause =
          polled.definedVersion() > workflow.version()
              ? Math.max(RETRY_MILLIS, services.lease())
              : RETRY_MILLIS;
      services.threads().runChore(() -> republish(pause));
    }
  }

  private void republish(long pause) {
    try {
      publish();
    } catch (StoreException e) {
      Futures.ignore(e);
    } finally {
      services.threads().later(pause, () -> checking.set(false));
    }
  }
}
