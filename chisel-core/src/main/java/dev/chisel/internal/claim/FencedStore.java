package dev.chisel.internal.claim;

import dev.chisel.StoreException;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.lifecycle.RunEvent;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * The store as a run's owner sees it. Every call carries the fencing token, and every answer says
 * whether the run is still this worker's. A method that waits throws {@link Suspension} if it is
 * not.
 */
public final class FencedStore {
  private final WorkCommands work;
  private final ClaimedRun run;
  private final Lease lease;
  private final StateMachine machine;
  private final Announcer announcer;
  private final List<String> touched = new ArrayList<>();

  public FencedStore(
      WorkCommands work, ClaimedRun run, Lease lease, StateMachine machine, Announcer announcer) {
    this.work = work;
    this.run = run;
    this.lease = lease;
    this.machine = machine;
    this.announcer = announcer;
  }

  /** Returns the store's time, or slightly less. */
  public long now() {
    return lease.now();
  }

  /** Takes in what the store said of this worker's token. */
  public void hear(Ownership ownership) {
    if (ownership == Ownership.CANCEL_REQUESTED) {
      machine.interrupt(RunEvent.Told.CANCEL_REQUESTED);
    } else if (ownership == Ownership.LOST
        && !machine.interrupt(RunEvent.Told.LEASE_LOST).isLost()) {
      announcer.log(log -> log.debug("The lease on {} was lost, so this worker lets it go", run));
      announcer.announce(Events.RunLost::new);
    }
  }

  /**
   * Leaves the run to be recovered when its lease ends. That counts as a lost worker, so a write
   * that is always refused cannot repeat its step for ever.
   */
  public void giveUp(Throwable error) {
    if (!machine.interrupt(RunEvent.Told.LEASE_LOST).isHalted()) {
      announcer.log(
          log ->
              log.error("Could not go on with {}. It is resumed when its lease ends.", run, error));
    }
  }

  <T> T await(CompletableFuture<T> call, Function<T, Ownership> ownership) {
    try {
      T answer = Futures.join(call);
      hear(ownership.apply(answer));
      if (!machine.state().isLost()) {
        return answer;
      }
    } catch (StoreException e) {
      giveUp(e);
    }
    throw new Suspension();
  }

  CompletableFuture<Ownership> send(Write write) {
    synchronized (touched) {
      write.entries().forEach(entry -> touched.add(entry.name()));
    }
    return work.write(lease.owner(), write);
  }

  /** Returns the names of the entries that have been sent or expected under this claim. */
  List<String> touchedEntries() {
    synchronized (touched) {
      return List.copyOf(touched);
    }
  }

  String token() {
    return lease.owner().token();
  }

  /**
   * Asks the store before going on, if the worker has been paused or cut off for most of a lease.
   */
  public void confirmLease() {
    while (lease.isNearlyOver()) {
      long askedAt = System.nanoTime();
      await(
          work.renew(Ids.scopeOf(run.id()), List.of(lease.owner()), lease.length()),
          answers -> answers.get(0));
      lease.renewed(askedAt);
    }
  }

  /** Returns a time, by the store's clock, until which no other worker can have the run. */
  public long ownedUntil() {
    confirmLease();
    return exactNow() + lease.certainFor();
  }

  /** Reads a page of the inbox, and with it the store's clock. */
  public WorkCommands.Inbox inbox(int from) {
    WorkCommands.Inbox inbox =
        await(work.inbox(lease.owner(), from), WorkCommands.Inbox::ownership);
    lease.setClock(inbox.now());
    return inbox;
  }

  /**
   * Returns a time that is at least the delay away, which an estimate of the clock cannot promise.
   */
  public long timeAfter(long delay) {
    return delay == 0 ? now() : exactNow() + delay;
  }

  private long exactNow() {
    return inbox(Integer.MAX_VALUE).now();
  }

  /** Returns the outcomes that have arrived along some links, and has the store expect the rest. */
  public List<Entry> expect(List<Link> links) {
    List<Entry> arrived = new ArrayList<>();
    for (List<String> names :
        Futures.batches(links.stream().map(Link::entryName).distinct().toList())) {
      synchronized (touched) {
        touched.addAll(names);
      }
      arrived.addAll(
          await(work.expect(lease.owner(), names), WorkCommands.Expected::ownership).entries());
    }
    return arrived;
  }
}
