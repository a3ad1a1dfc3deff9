package dev.chisel.suite.simulation.world;

import dev.chisel.Engine;
import dev.chisel.suite.Backend;
import dev.chisel.suite.MemoryBackend;
import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.ledger.Fact.Logged;
import dev.chisel.suite.simulation.ledger.Fact.Trespass;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.time.Jvm;
import dev.chisel.suite.simulation.time.Scheduler;
import java.util.List;
import java.util.function.BooleanSupplier;

/** What every part of one seed shares. */
public final class World {
  /** Of every worker, in milliseconds. */
  public static final long LEASE = 3000;

  public static final long STEP_TIMEOUT = 2000;

  final Dice dice;
  final Scheduler scheduler;
  final Ledger ledger;
  final Jvm outside;
  final Backend backend;
  final List<Build> builds;

  /** Whether waits and bodies may outlast the engine's bounds, which are minutes long. */
  final boolean patient;

  /** Of every workflow. */
  final int partitions;

  /** An engine that reads the store directly, so that no time passes and nothing can interfere. */
  final Engine observer;

  final StoreTap tap;

  /** Whether bodies have stopped failing and hanging. */
  boolean calm;

  /** Whether handlers do without the results of skipped calls, and no longer throw by chance. */
  boolean copesWithNull;

  /** Must be called on a thread of the scheduler. */
  public World(
      Dice dice,
      Scheduler scheduler,
      Ledger ledger,
      List<Build> builds,
      boolean patient,
      int partitions) {
    this.partitions = partitions;
    this.dice = dice;
    this.scheduler = scheduler;
    this.ledger = ledger;
    this.builds = builds;
    this.patient = patient;
    outside = scheduler.jvm();
    backend = new MemoryBackend(scheduler::now);
    observer = Engine.builder(backend.provider()).codec(WatchedCodec.JSON).build();
    tap = new StoreTap(ledger, observer);
    scheduler.logTo(
        (level, message) -> {
          requireOwnThread("The logger");
          ledger.add(new Logged(ledger.now(), level, message));
        });
  }

  /** Application code calls this. */
  void requireOwnThread(String code) {
    if (scheduler.isInEvent()) {
      ledger.add(
          new Trespass(
              ledger.now(), code + " was called on a thread that does I/O or renews leases"));
    }
  }

  /** Waits for a condition, looking ever less often. Returns false if the time runs out first. */
  boolean await(BooleanSupplier condition, long millis) {
    long began = scheduler.now();
    while (!condition.getAsBoolean() && scheduler.now() - began < millis) {
      scheduler.sleep(Math.max(100, Math.min(10_000, (scheduler.now() - began) / 8)));
    }
    return condition.getAsBoolean();
  }
}
