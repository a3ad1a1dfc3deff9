package dev.chisel.internal.claim;

import dev.chisel.event.Event;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.runtime.EventBus;
import dev.chisel.internal.runtime.Threads;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;

/** Tells the engine's listeners and its log of one run. No method blocks. */
public final class Announcer {
  private final ClaimedRun run;
  private final Lease lease;
  private final EventBus events;
  private final Threads threads;

  public Announcer(ClaimedRun run, Lease lease, EventBus events, Threads threads) {
    this.run = run;
    this.lease = lease;
    this.events = events;
    this.threads = threads;
  }

  public void announce(Function<Events.Subject, Event> event) {
    if (events.hasListeners()) {
      events.publish(event.apply(new Events.Subject(run.workflow().id(), run.id(), lease.now())));
    }
  }

  public void log(Consumer<Logger> line) {
    threads.log(line);
  }
}
