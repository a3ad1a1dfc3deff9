package dev.chisel.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.Subscription;
import dev.chisel.event.Event;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.runtime.EventBus;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Threads;
import dev.chisel.internal.store.Notifications;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Shares events between engines, on demand. An engine with listeners says so every few seconds, and
 * the others broadcast their events only while they keep hearing it.
 */
public final class FleetFeed {
  private static final String DEMAND = "watchers";
  private static final String EVENTS = "events";
  private static final long ASK_EVERY = 2000;
  private static final long DEMAND_LASTS_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long SEND_EVERY = 100;
  private static final int MOST_IN_A_MESSAGE = 200;

  private final Notifications notifications;
  private final Threads threads;
  private final EventBus local;
  private final EventBus fleet;
  private final BlockingQueue<Event> unsent = new ArrayBlockingQueue<>(MOST_IN_A_MESSAGE);
  private final Queue<byte[]> unread = new ConcurrentLinkedQueue<>();

  /** Keeps the events in order when the test kit and the timer both pass them on. */
  private final Object passingOn = new Object();

  private @Nullable Subscription tap;
  private long demandEnds;
  private boolean asking;

  public FleetFeed(Notifications notifications, Threads threads, EventBus local) {
    this.notifications = notifications;
    this.threads = threads;
    this.local = local;
    this.fleet = new EventBus(threads::runChore);
  }

  /** Makes this engine answer demand. */
  public void offer() {
    Futures.forget(notifications.listen(DEMAND));
  }

  public synchronized <E extends Event> Subscription on(
      Class<E> type, Consumer<? super E> listener) {
    Subscription subscription = fleet.on(type, listener);
    if (!asking) {
      asking = true;
      Futures.then(
          CompletableFuture.allOf(notifications.listen(EVENTS), notifications.listen(DEMAND)),
          listening -> ask(),
          error -> ask());
    }
    return subscription;
  }

  private synchronized void ask() {
    asking = fleet.hasListeners();
    if (asking) {
      notifications.broadcast(DEMAND, new byte[0]);
      threads.later(ASK_EVERY, this::ask);
    } else {
      notifications.unlisten(EVENTS);
    }
  }

  public void onBroadcast(String topic, byte[] message) {
    if (topic.equals(DEMAND)) {
      onDemand();
    } else if (topic.equals(EVENTS)) {
      unread.add(message);
      threads.later(0, this::receiveAll);
    }
  }

  /** Takes the queue's lock and not this feed's, since another engine's feed may be calling. */
  private void onDemand() {
    synchronized (unsent) {
      demandEnds = System.nanoTime() + DEMAND_LASTS_NANOS;
      if (tap == null) {
        tap = local.on(Event.class, unsent::offer);
        threads.later(SEND_EVERY, this::send);
      }
    }
  }

  /** Passes on what has gathered without waiting for the timer. */
  public void flush() {
    synchronized (passingOn) {
      List<Event> events = new ArrayList<>();
      unsent.drainTo(events);
      if (!events.isEmpty()) {
        List<Sent> sent = events.stream().map(Sent::of).toList();
        notifications.broadcast(EVENTS, Documents.write(new Message(sent)));
      }
      receiveAll();
    }
  }

  private void receiveAll() {
    synchronized (passingOn) {
      while (!unread.isEmpty()) {
        receive(unread.remove());
      }
    }
  }

  private void send() {
    flush();
    synchronized (unsent) {
      if (System.nanoTime() - demandEnds < 0) {
        threads.later(SEND_EVERY, this::send);
      } else if (tap != null) {
        tap.close();
        tap = null;
      }
    }
  }

  /** An event of a type that a later release added is passed over. */
  private void receive(byte[] message) {
    for (Sent sent : Documents.read(message, Message.class).events()) {
      for (Class<? extends Event> type : Events.TYPES) {
        if (type.getSimpleName().equals(sent.type())) {
          fleet.publish(Documents.read(sent.json().getBytes(UTF_8), type));
        }
      }
    }
  }

  record Message(List<Sent> events) {}

  record Sent(String type, String json) {
    static Sent of(Event event) {
      byte[] json = Documents.write(Events.withoutTrace(event));
      return new Sent(event.getClass().getSimpleName(), new String(json, UTF_8));
    }
  }
}
