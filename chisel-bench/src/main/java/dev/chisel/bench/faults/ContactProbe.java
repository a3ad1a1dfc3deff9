package dev.chisel.bench.faults;

import dev.chisel.Engine;
import dev.chisel.RunStatus;
import dev.chisel.StoreException;
import dev.chisel.bench.faults.Line.Fact;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Writes to the ledger, several times a second, that this worker runs and reaches Redis. The
 * checker takes a worker to be live only while these lines come on time, so a worker that is
 * killed, frozen, starved or cut off is not.
 */
final class ContactProbe {
  private static final Duration PERIOD = Duration.ofMillis(100);

  /** Leases are renewed with two thirds of their time left, so a shorter silence loses none. */
  private static final Duration ON_TIME = Worker.LEASE.dividedBy(2);

  private ContactProbe() {}

  static void start(Engine engine, Workloads workloads, Ledger ledger) {
    // Each workflow may be on a shard of its own.
    List<String> absentRuns =
        Stream.of(RunKind.values())
            .filter(kind -> kind.ending() != RunStatus.COMPLETED)
            .map(kind -> workloads.of(kind).runId("absent"))
            .toList();
    Thread thread = new Thread(() -> probe(engine, absentRuns, ledger), "contact-probe");
    thread.setDaemon(true);
    thread.start();
  }

  private static void probe(Engine engine, List<String> absentRuns, Ledger ledger) {
    long lastContact = System.nanoTime();
    while (true) {
      LockSupport.parkNanos(PERIOD.toNanos());
      try {
        // A cancel takes the path of a write, which a read does not.
        absentRuns.forEach(engine::cancelRun);
      } catch (StoreException outOfTouch) {
        continue;
      } catch (IllegalStateException closed) {
        return;
      }
      long now = System.nanoTime();
      ledger.note(Fact.IN_TOUCH, "", now - lastContact > ON_TIME.toNanos() ? Line.LATE : "");
      lastContact = now;
    }
  }
}
