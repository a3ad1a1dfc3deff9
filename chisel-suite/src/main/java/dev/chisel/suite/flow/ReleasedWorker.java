package dev.chisel.suite.flow;

import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;

import dev.chisel.Schedule;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.ScheduleCommands.Lookup;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreSession;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Does to a workflow's definition what a worker of release 0.1.0 does, on any store and clock. It
 * executes nothing. The module {@code chisel-compatibility} has tests with the real one.
 */
final class ReleasedWorker implements AutoCloseable {
  private final StoreSession session;
  private final String id = Ids.random();
  private final String workflowId;
  private final long presence;

  ReleasedWorker(Fleet fleet, String workflowId, long presence) {
    this.session = fleet.backend.provider().open(new StoreListener() {});
    this.workflowId = workflowId;
    this.presence = presence;
  }

  void beat() {
    String card = "{\"process\":\"old\",\"workflows\":{\"%s\":1}}".formatted(workflowId);
    session.catalog().heartbeat(id, bytes(card), presence).join();
  }

  /** Overwrites the options, and makes the declared schedules these: each ticks every second. */
  void publish(Map<String, String> cronByInput) {
    String scope = Ids.scope(workflowId);
    ScheduleCommands schedules = session.schedules();
    session.catalog().define(options().of(workflowId), false).join();
    Set<String> declared = new HashSet<>();
    cronByInput.forEach((input, cron) -> declared.add(put(input, cron)));
    for (StoredSchedule stored : schedules.list(scope, "declared:", 100).join()) {
      if (!declared.contains(stored.id())) {
        schedules.retire(scope, stored.id()).join();
      }
    }
  }

  /** Stores one declared schedule unless it is there, and returns its id. */
  String put(String input, String cron) {
    String scope = Ids.scope(workflowId);
    String scheduleId = "declared:" + Schedule.cron(cron, ZoneOffset.UTC);
    Lookup found = session.schedules().get(scope, scheduleId).join();
    String spec = "{\"cron\":\"%s\",\"zone\":\"Z\",\"declared\":true}\n\"%s\"";
    byte[] bytes = bytes(spec.formatted(cron, input));
    session
        .schedules()
        .save(scope, new Change(scheduleId, 0, found.now() + 1000, bytes, List.of(), false))
        .join();
    return scheduleId;
  }

  @Override
  public void close() {
    session.catalog().leave(id).join();
    session.close();
  }
}
