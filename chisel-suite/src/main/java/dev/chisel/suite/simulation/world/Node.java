package dev.chisel.suite.simulation.world;

import static java.time.Duration.ofMillis;

import dev.chisel.Engine;
import dev.chisel.StoreException;
import dev.chisel.event.Event;
import dev.chisel.internal.engine.DefaultEngine;
import dev.chisel.internal.execution.Execution;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.ledger.Fact.Cause;
import dev.chisel.suite.simulation.ledger.Fact.Closing;
import dev.chisel.suite.simulation.ledger.Fact.Died;
import dev.chisel.suite.simulation.ledger.Fact.Stalled;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.time.Jvm;
import dev.chisel.suite.simulation.time.Substitutes;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.function.Consumer;

/** A process with a real engine in it. */
final class Node {
  private static final long WATCH_EVERY = 20;

  final Jvm jvm;
  final Build build;
  final Engine engine;
  final Application application;

  private final World world;
  private final Connection connection;
  private final Collection<Execution> executions;
  private boolean watching;
  private boolean closing;

  /** Must be called on a thread of the process. Takes what to do when a poison run kills it. */
  Node(World world, Build build, Consumer<Node> onPoisoned) {
    this.world = world;
    this.build = build;
    jvm = world.scheduler.jvm();
    connection = new Connection(world, jvm, this::watchIfBusy);
    application = new Application(world, build, () -> onPoisoned.accept(this));
    engine =
        Engine.builder(connection)
            .lease(ofMillis(World.LEASE))
            .shutdownGrace(ofMillis(world.dice.oneOf(0, 300, 2500)))
            .codec(new WatchedCodec(world))
            .threadFactory(
                task -> {
                  world.requireOwnThread("The thread factory");
                  return new Thread(task, "application");
                })
            .build();
    executions = executionsOf(engine);
    if (world.dice.percent(25)) {
      engine.on(Event.class, event -> world.requireOwnThread("A listener"));
    }
  }

  /** Returns false if the engine was closed, or its process died, before it could start. */
  boolean startWorking() {
    application.workflows().forEach(engine::register);
    while (isUp()) {
      try {
        engine.start();
        return true;
      } catch (StoreException away) {
        world.scheduler.sleep(500);
      }
    }
    return false;
  }

  boolean isUp() {
    return !closing && !jvm.isDead();
  }

  /** Closes the engine. The process then exits, or lives on with whatever still runs in it. */
  void close() {
    closing = true;
    world.ledger.add(new Closing(world.ledger.now(), jvm));
    world.scheduler.start(
        jvm,
        () -> {
          engine.close();
          if (world.dice.percent(50)) {
            // Closing waits for callbacks by joining their threads, which fibers do not have.
            world.scheduler.sleep(1);
            die(Cause.EXIT);
          }
        });
  }

  void die(Cause cause) {
    world.ledger.add(new Died(world.ledger.now(), jvm, cause));
    world.scheduler.kill(jvm);
  }

  void freeze(long millis) {
    Moment now = world.ledger.now();
    world.ledger.add(new Stalled(now, jvm, /* frozen= */ true, now.time() + millis));
    jvm.freezeUntil(world.scheduler.now() + millis);
  }

  void cutOff(long millis) {
    Moment now = world.ledger.now();
    world.ledger.add(new Stalled(now, jvm, /* frozen= */ false, now.time() + millis));
    connection.cutFor(millis);
  }

  /** Does the watchdog's rounds, but only while there is something to watch. */
  private void watchIfBusy() {
    if (!watching && !executions.isEmpty()) {
      watching = true;
      world.scheduler.after(
          WATCH_EVERY,
          jvm,
          () -> {
            watching = false;
            executions.forEach(execution -> execution.watch(Substitutes.nanoTime()));
            watchIfBusy();
          });
    }
  }

  @SuppressWarnings("unchecked")
  private static Collection<Execution> executionsOf(Engine engine) {
    return (Collection<Execution>)
        field(field(DefaultEngine.partsOf(engine).worker, "executions"), "all");
  }

  private static Object field(Object owner, String name) {
    try {
      Field field = owner.getClass().getDeclaredField(name);
      field.setAccessible(true);
      return field.get(owner);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "The simulation cannot find the runs that the watchdog watches", e);
    }
  }
}
