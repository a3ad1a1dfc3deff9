package dev.chisel.suite.simulation.time;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;

/** A real thread that lends its stack to one {@link Fiber} after another. */
final class Carrier extends Thread {
  private static final Queue<Carrier> IDLE = new ConcurrentLinkedQueue<>();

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
    while (true) {
      awaitTurn();
      scheduler.carry(this);
      IDLE.add(this);
    }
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
