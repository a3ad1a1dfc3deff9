package dev.chisel.internal.runtime;

import dev.chisel.Engine;
import dev.chisel.Subscription;
import dev.chisel.event.Event;
import dev.chisel.internal.text.Checks;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each listener its events in order, from a bounded queue of its own. */
public final class EventBus {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final int BACKLOG = 65_536;

  /**
   * Waking a thread for each event costs more than the rest of a short run. So once this many have
   * been waiting for a listener, its thread lets the next ones gather for a moment.
   */
  private static final int BUSY_FROM = 3;

  private static final long GATHER_NANOS = 1_000_000;

  private final List<Mailbox<?>> mailboxes = new CopyOnWriteArrayList<>();
  private final Executor executor;

  public EventBus(Executor executor) {
    this.executor = executor;
  }

  public <E extends Event> Subscription on(Class<E> type, Consumer<? super E> listener) {
    Mailbox<E> mailbox =
        new Mailbox<>(Checks.present("event type", type), Checks.present("listener", listener));
    mailboxes.add(mailbox);
    return mailbox;
  }

  public boolean hasListeners() {
    return !mailboxes.isEmpty();
  }

  /** Never blocks and never throws. */
  public void publish(Event event) {
    for (Mailbox<?> mailbox : mailboxes) {
      mailbox.offer(event);
    }
  }

  private final class Mailbox<E extends Event> implements Subscription {
    private final Class<E> type;
    private final Consumer<? super E> listener;
    private final Queue<E> queue = new ConcurrentLinkedQueue<>();
    private final AtomicInteger size = new AtomicInteger();
    private volatile boolean overflowed;
    private volatile boolean closed;
    private boolean hasThrown;

    Mailbox(Class<E> type, Consumer<? super E> listener) {
      this.type = type;
      this.listener = listener;
    }

    void offer(Event event) {
      if (!type.isInstance(event)) {
        return;
      }
      if (size.get() >= BACKLOG) {
        if (!overflowed) {
          overflowed = true;
          executor.execute(
              () ->
                  LOG.warn(
                      "A listener for {} is too slow, and is losing events", type.getSimpleName()));
        }
        return;
      }
      queue.add(type.cast(event));
      if (size.getAndIncrement() == 0) {
        executor.execute(this::drain);
      }
    }

    private void drain() {
      boolean isBusy = false;
      do {
        isBusy |= size.get() >= BUSY_FROM;
        E event = queue.remove();
        try (ThreadContext unused = ThreadContext.save()) {
          if (!closed) {
            listener.accept(event);
          }
        } catch (Throwable e) {
          LOG.atLevel(hasThrown ? org.slf4j.event.Level.DEBUG : org.slf4j.event.Level.WARN)
              .setCause(e)
              .log("A listener for {} threw; repeats are logged at DEBUG", type.getSimpleName());
          hasThrown = true;
        }
        if (isBusy && queue.isEmpty()) {
          isBusy = false;
          LockSupport.parkNanos(GATHER_NANOS);
        }
      } while (size.decrementAndGet() > 0);
      overflowed = false;
    }

    @Override
    public void close() {
      closed = true;
      mailboxes.remove(this);
    }
  }
}
