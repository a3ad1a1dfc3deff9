package dev.chisel.internal.engine;

import dev.chisel.Codec;
import dev.chisel.internal.claim.AbandonedBodies;
import dev.chisel.internal.client.Courier;
import dev.chisel.internal.client.Directory;
import dev.chisel.internal.client.Drafter;
import dev.chisel.internal.client.Endings;
import dev.chisel.internal.client.Handles;
import dev.chisel.internal.client.OwedCompensations;
import dev.chisel.internal.client.Reruns;
import dev.chisel.internal.client.RunControl;
import dev.chisel.internal.client.Submitter;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.event.FleetFeed;
import dev.chisel.internal.execution.Clients;
import dev.chisel.internal.execution.ExecutionFactory;
import dev.chisel.internal.runtime.EventBus;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.schedule.ScheduleBook;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.view.FleetReader;
import dev.chisel.internal.view.RunReader;
import dev.chisel.internal.worker.Worker;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Builds the parts of one engine, and passes the store's notifications to them. */
public final class Parts implements StoreListener {
  public final Services services;
  public final Directory directory;
  public final Worker worker;

  /** Those who measure the store's calls. */
  public final List<StoreListener> observers = new CopyOnWriteArrayList<>();

  final AbandonedBodies abandonedBodies;
  final Drafter drafter;
  final Submitter submitter;
  final RunControl control;
  final Reruns reruns;
  final Endings endings;
  final Handles handles;
  final FleetReader fleet;
  final RunReader runs;
  final ScheduleBook schedules;
  public final FleetFeed feed;

  Parts(EngineBuilder options) {
    Threads threads = new Threads(options.threadFactory);
    StoreSession store = options.store.open(this);
    Codec codec = options.codec == null ? Codec.jackson() : options.codec;
    Values values = new Values(codec, options.limits.maxValueBytes());
    services =
        new Services(
            Ids.random().substring(0, 12),
            store,
            options.harness.isStrict() ? values.strict() : values,
            options.limits,
            List.copyOf(options.interceptors),
            options.lease,
            threads,
            new EventBus(threads::runChore),
            options.harness);
    directory = new Directory(services, options.defaults);
    fleet = new FleetReader(store, directory.partitions());
    drafter =
        new Drafter(
            services, directory, new WorkerCheck(threads, fleet, this::executes)::onTrigger);
    submitter = new Submitter(services, directory);
    Courier courier = new Courier(services, directory);
    OwedCompensations owed = new OwedCompensations(store);
    control = new RunControl(services, directory, courier, owed);
    reruns = new Reruns(services, directory, drafter, control, owed);
    endings = new Endings(services, this::whenNotHere);
    RunReader reader = new RunReader(services, directory, fleet);
    runs = reader;
    handles = new Handles(services, endings, reader::get);
    schedules = new ScheduleBook(services, directory, drafter, handles);
    feed = new FleetFeed(store.notifications(), threads, services.events());
    abandonedBodies = new AbandonedBodies(store.work(), services.engineId(), options.lease);
    Clients clients = new Clients(drafter, submitter, control, owed, endings, fleet);
    worker =
        new Worker(
            services,
            new ExecutionFactory(services, clients, abandonedBodies),
            courier,
            fleet,
            schedules,
            directory.partitions());
  }

  private boolean executes(String workflowId) {
    return worker.executes(Ids.scope(workflowId));
  }

  private void whenNotHere(String runId, Runnable question) {
    worker.whenNotHere(runId, question);
  }

  @Override
  public void onWork(String scope, long delay) {
    worker.onWork(scope, delay);
  }

  @Override
  public void onSendingWork(String scope) {
    worker.onSendingWork(scope);
  }

  @Override
  public void onCancelRequested(String runId) {
    worker.onCancelRequested(runId);
  }

  @Override
  public void onEnded(String runId, long sequence, @Nullable Ending ending) {
    endings.onEnded(runId, sequence, ending);
  }

  @Override
  public void onBroadcast(String topic, byte[] message) {
    feed.onBroadcast(topic, message);
  }

  @Override
  public void onResync() {
    worker.onResync();
    endings.onResync();
  }

  @Override
  public void onCall(String name, long nanos, boolean failed) {
    for (StoreListener observer : observers) {
      observer.onCall(name, nanos, failed);
    }
  }
}
