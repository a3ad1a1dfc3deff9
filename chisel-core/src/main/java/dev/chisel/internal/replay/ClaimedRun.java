package dev.chisel.internal.replay;

import dev.chisel.Engine;
import dev.chisel.Interceptor;
import dev.chisel.StoreException;
import dev.chisel.event.Event;
import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.event.Events;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.text.Words;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What every pass over one claimed run shares. */
final class ClaimedRun {
  static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  final Services services;
  final Clients clients;
  final ResolvedWorkflow workflow;
  final Polled.Claim claim;
  final Lease lease;
  final Control control = new Control();
  final Recorder recorder = new Recorder(this);

  /** The bodies that are executing, those that the run has given up on included. */
  final Map<Thread, Attempt> attempts = new ConcurrentHashMap<>(2);

  /** An attempt that timed out and kept its thread, for the next pass to record. */
  @Nullable Attempt stuck;

  private @Nullable Journal journal;
  private @Nullable RunHeader header;

  ClaimedRun(
      Services services,
      Clients clients,
      ResolvedWorkflow workflow,
      Polled.Claim claim,
      Lease lease) {
    this.services = services;
    this.clients = clients;
    this.workflow = workflow;
    this.claim = claim;
    this.lease = lease;
  }

  /** Only the thread that is driving the run may use the journal. */
  Journal journal() {
    if (journal == null) {
      journal = Journal.load(services.store().reads(), id(), claim.content());
    }
    return journal;
  }

  RunHeader header() {
    if (header == null) {
      header = RunHeader.read(claim.content().header());
    }
    return header;
  }

  String id() {
    return claim.head().id();
  }

  /** Returns when the run times out, by the store's clock. */
  long deadline() {
    return Math.min(StoreSession.NEVER, claim.head().startedAt() + workflow.timeout());
  }

  /** Returns whether a verdict is stored, so that the deadline has no more to say. */
  boolean isUnwinding() {
    return journal != null && journal.memo().ending != null;
  }

  void checkDeadline() {
    if (control.verdict() == null && lease.now() >= deadline()) {
      String message = "The " + this + " timed out after " + Words.duration(workflow.timeout());
      control.decide(Control.Verdict.failed(StoredFailure.of(TimeoutException.class, message)));
    }
  }

  /** Takes in what the store said of this worker's token. */
  void hear(Ownership ownership) {
    if (ownership == Ownership.CANCEL_REQUESTED) {
      control.decide(Control.Verdict.CANCELLED);
    } else if (ownership == Ownership.LOST && control.lose()) {
      LOG.debug("The lease on {} was lost, so this worker lets it go", this);
      announce(Events.RunLost::new);
    }
  }

  /**
   * Waits for an owner's call. One that fails leaves the run to be recovered when its lease ends.
   * That counts as a loss, so a write that is always refused cannot repeat its step for ever.
   */
  <T> T await(CompletableFuture<T> call, Function<T, Ownership> ownership) {
    try {
      T answer = Futures.join(call);
      hear(ownership.apply(answer));
      if (!control.isLost()) {
        return answer;
      }
    } catch (StoreException e) {
      giveUp(e);
    }
    throw new Suspension();
  }

  void giveUp(Throwable error) {
    boolean closing = control.isHalted();
    if (control.lose() && !closing) {
      LOG.error("Could not go on with {}. It is resumed when its lease ends.", this, error);
    }
  }

  /** Asks the store before going on, if the worker has been paused or cut off for a whole lease. */
  void confirmLease() {
    // The margin leaves the step time to begin before another worker could take the run.
    while (lease.certainFor() <= services.lease() / 6) {
      long askedAt = System.nanoTime();
      await(
          services.store().work().renew(workflow.scope(), List.of(lease.owner()), services.lease()),
          answers -> answers.get(0));
      lease.renewed(askedAt);
    }
  }

  /** Reads a page of the inbox, and with it the store's clock. */
  WorkCommands.Inbox inbox(int from) {
    WorkCommands.Inbox inbox =
        await(services.store().work().inbox(lease.owner(), from), WorkCommands.Inbox::ownership);
    lease.setClock(inbox.now());
    return inbox;
  }

  /**
   * Returns a time that is at least the delay away, which an estimate of the clock cannot promise.
   */
  long timeAfter(long delay) {
    return delay == 0 ? lease.now() : inbox(Integer.MAX_VALUE).now() + delay;
  }

  void announce(Function<Events.Subject, Event> event) {
    if (services.events().hasListeners()) {
      services.events().publish(event.apply(new Events.Subject(workflow.id(), id(), lease.now())));
    }
  }

  /** Calls application code inside the interceptors. */
  @Nullable Object intercept(Callable<Object> code, Wrapper wrapper) throws Exception {
    Callable<Object> call = code;
    for (int i = services.interceptors().size() - 1; i >= 0; i--) {
      Interceptor interceptor = services.interceptors().get(i);
      Callable<Object> next = call;
      call = () -> wrapper.call(interceptor, next);
    }
    return call.call();
  }

  @Override
  public String toString() {
    return Words.run(workflow.id(), id());
  }

  interface Wrapper {
    Object call(Interceptor interceptor, Callable<Object> next) throws Exception;
  }
}
