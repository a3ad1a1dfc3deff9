package dev.chisel.internal.claim;

import dev.chisel.internal.runtime.Harness;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.WorkCommands;
import java.util.concurrent.TimeUnit;

/** A worker's hold on a run, and its reading of the store's clock. Thread-safe. */
public final class Lease {
  private final WorkCommands.Owner owner;
  private final long lengthNanos;
  private final Harness harness;
  private volatile long heldUntilNanos;
  private volatile Reading clock;

  /**
   * Begins a lease.
   *
   * @param askedAtNanos when the claim was sent, since the store cannot have granted it earlier
   */
  public Lease(Services services, WorkCommands.Owner owner, long askedAtNanos, long storeNow) {
    this.owner = owner;
    this.lengthNanos =
        Math.min(TimeUnit.MILLISECONDS.toNanos(services.lease()), Long.MAX_VALUE / 4);
    this.harness = services.harness();
    this.heldUntilNanos = askedAtNanos + lengthNanos;
    this.clock = new Reading(storeNow, harness.nanoTime());
  }

  public WorkCommands.Owner owner() {
    return owner;
  }

  public void renewed(long askedAtNanos) {
    heldUntilNanos = askedAtNanos + lengthNanos;
  }

  public long length() {
    return TimeUnit.NANOSECONDS.toMillis(lengthNanos);
  }

  /**
   * Returns whether too little is left for a step to begin before another worker could take the
   * run.
   */
  boolean isNearlyOver() {
    return certainFor() <= length() / 6;
  }

  /** Returns for how many milliseconds no other worker can have the run. */
  public long certainFor() {
    return TimeUnit.NANOSECONDS.toMillis(heldUntilNanos - System.nanoTime());
  }

  /** Returns the store's time, or slightly less: its last answer plus the time elapsed since. */
  public long now() {
    Reading last = clock;
    return last.storeTime + TimeUnit.NANOSECONDS.toMillis(harness.nanoTime() - last.nanos);
  }

  public void setClock(long storeNow) {
    clock = new Reading(storeNow, harness.nanoTime());
  }

  private record Reading(long storeTime, long nanos) {}
}
