package dev.chisel.suite.simulation.time;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A real thread that lends its stack to one {@link Fiber} after another. */
final class Carrier extends Thread {
  private static final Deque<Carrier> IDLE = new ConcurrentLinkedDeque<>();
  private static final long LONGEST_IDLE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private volatile boolean hasTurn;
  Scheduler scheduler;
  Fiber fiber;

  private Carrier() {
    super("simulation");
    setDaemon(true);
  }

  /** Gives a fiber its first turn. */
  static void begin(Scheduler scheduler, Fiber fiber) {
    Carrier carrier = IDLE.poll();
    if (carrier == null) {
      carrier = new Carrier();
      carrier.start();
    }
    carrier.scheduler = scheduler;
    carrier.take(fiber);
    carrier.giveTurn();
  }

  void take(Fiber next) {
    fiber = next;
    next.carrier = this;
  }

  void giveTurn() {
    hasTurn = true;
    LockSupport.unpark(this);
  }

  void awaitTurn() {
    while (!hasTurn) {
      LockSupport.park();
    }
    hasTurn = false;
  }

  @Override
  public void run() {
    do {
      awaitTurn();
      scheduler.carry(this);
    } while (isNeededAgain());
  }

  /** An idle carrier ends, since it would keep its copy of the engine loaded. */
  private boolean isNeededAgain() {
    IDLE.addFirst(this);
    long until = System.nanoTime() + LONGEST_IDLE_NANOS;
    while (!hasTurn && until - System.nanoTime() > 0) {
      LockSupport.parkNanos(LONGEST_IDLE_NANOS);
    }
    return hasTurn || !IDLE.remove(this);
  }

  /** The engine keeps maps by thread, whose order must not depend on which carrier was idle. */
  @Override
  public int hashCode() {
    return fiber == null ? 0 : fiber.number;
  }

  @Override
  public boolean equals(Object other) {
    return this == other;
  }
}
