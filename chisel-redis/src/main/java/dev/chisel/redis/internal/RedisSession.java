package dev.chisel.redis.internal;

import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Notifications;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.redis.internal.connection.BackgroundLog;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.lane.Caller;
import dev.chisel.redis.internal.lane.HealthCheck;
import dev.chisel.redis.internal.lane.Lanes;
import dev.chisel.redis.internal.lane.SessionTimer;
import dev.chisel.redis.internal.script.Namespace;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** One engine's connection to Redis. It only wires the parts together. */
final class RedisSession implements StoreSession {
  private final Transport transport;
  private final BackgroundLog log;
  private final SessionTimer timer;
  private final HealthCheck health;
  private final Lanes lanes;
  private final RedisRuns runs;
  private final RedisWork work;
  private final RedisReads reads;
  private final RedisCatalog catalog;
  private final RedisSchedules schedules;
  private final RedisNotifications notifications;
  private final AtomicBoolean closed = new AtomicBoolean();

  RedisSession(
      Transport transport,
      Namespace namespace,
      Caller caller,
      StoreListener listener,
      BackgroundLog log) {
    this.transport = transport;
    this.log = log;
    timer = new SessionTimer(log);
    health = new HealthCheck(transport, caller, timer);
    lanes = new Lanes(caller, timer);
    runs = new RedisRuns(lanes);
    notifications =
        new RedisNotifications(transport, namespace, timer, listener, caller.listenerId());
    work = new RedisWork(lanes, notifications, log);
    reads = new RedisReads(lanes);
    catalog = new RedisCatalog(lanes);
    schedules = new RedisSchedules(lanes);
  }

  @Override
  public RunCommands runs() {
    return runs;
  }

  @Override
  public WorkCommands work() {
    return work;
  }

  @Override
  public RunReads reads() {
    return reads;
  }

  @Override
  public Catalog catalog() {
    return catalog;
  }

  @Override
  public ScheduleCommands schedules() {
    return schedules;
  }

  @Override
  public Notifications notifications() {
    return notifications;
  }

  @Override
  public <T> T together(String scope, Supplier<T> calls) {
    return lanes.together(scope, calls);
  }

  @Override
  public CompletableFuture<List<String>> probe() {
    return health.warnings();
  }

  /** A journal of this size is in the run's record: see {@code lib/journal.lua}. */
  @Override
  public int smallJournalBytes() {
    return 4096;
  }

  @Override
  public String address() {
    return transport.address();
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      try (log;
          timer;
          transport) {
        notifications.close();
        lanes.close();
      }
    }
  }
}
