package dev.chisel.suite.simulation.world;

import dev.chisel.FatalException;
import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Call.Manner;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Finished;
import dev.chisel.suite.simulation.ledger.Fact.How;
import dev.chisel.suite.simulation.ledger.Fact.Trespass;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.time.Killed;
import java.io.IOException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.slf4j.MDC;

/** What steps and compensations do: take time, throw, hang, kill their process, or take effect. */
final class Bodies {
  private static final String MARK = "step";
  private static final ClassLoader OWN_LOADER = new ClassLoader() {};

  private final World world;
  private final Dice dice;
  private final Ledger ledger;
  private final Runnable halt;

  Bodies(World world, Runnable halt) {
    this.world = world;
    this.dice = world.dice;
    this.ledger = world.ledger;
    this.halt = halt;
  }

  /** Returns a value that no other execution does. */
  String execute(Began body, Manner manner) throws Exception {
    ledger.add(body);
    markThread(body.name());
    if (body.run().isPoison()) {
      world.scheduler.sleep(dice.between(0, 200));
      halt.run();
      throw new Killed();
    }
    try {
      takeTime(manner);
    } catch (InterruptedException e) {
      ledger.add(new Finished(ledger.now(), body, How.INTERRUPTED));
      throw e;
    }
    if (!world.calm
        && dice.percent(manner == Manner.DOOMED ? 90 : manner == Manner.FLAKY ? 45 : 2)) {
      throw failure(body);
    }
    ledger.add(new Finished(ledger.now(), body, How.TOOK_EFFECT));
    return "v" + body.at().line();
  }

  /** Leaves on the thread what careless code does, having looked for what other code left. */
  private void markThread(String name) {
    world.requireOwnThread("A step's body");
    Thread thread = Thread.currentThread();
    if (MDC.get(MARK) != null || thread.getContextClassLoader() == OWN_LOADER) {
      ledger.add(
          new Trespass(ledger.now(), name + " sees the MDC or the class loader of another step"));
    }
    MDC.put(MARK, name);
    thread.setContextClassLoader(OWN_LOADER);
  }

  private void takeTime(Manner manner) throws InterruptedException {
    boolean slow = !world.calm && (manner == Manner.SLOW || manner == Manner.BLOCKING);
    long millis =
        !slow ? dice.oneOf(0, 0, 3, 30) : dice.percent(75) ? dice.between(60, 1500) : hang();
    if (manner == Manner.BLOCKING) {
      world.scheduler.sleep(millis);
    } else {
      world.scheduler.sleepInterruptibly(millis);
    }
  }

  private long hang() {
    return world.patient && dice.percent(50)
        ? dice.oneOf(45_000, 17 * 60_000)
        : World.STEP_TIMEOUT + dice.between(0, 5000);
  }

  private Exception failure(Began body) {
    boolean fatal = dice.percent(40);
    ledger.add(new Finished(ledger.now(), body, fatal ? How.THREW_FATAL : How.THREW));
    String message = "injected at #" + body.at().line();
    Exception failure = fatal ? new FatalException(message) : new IOException(message);
    return switch (dice.nextInt(4)) {
      case 0 -> new CompletionException(failure);
      case 1 -> new ExecutionException(failure);
      default -> failure;
    };
  }
}
