package dev.chisel.suite.simulation.world;

import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.ledger.Fact.Cause;
import dev.chisel.suite.simulation.ledger.Fact.Claimed;
import dev.chisel.suite.simulation.ledger.Fact.Started;
import dev.chisel.suite.simulation.time.Jvm;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The workers, and what deploys and faults do to them. */
final class Fleet {
  private final World world;
  private final Dice dice;
  private final List<Node> nodes = new ArrayList<>();
  private int processes;
  private int starting;

  /** The build that a worker gets if it is started now. */
  private Build current;

  Fleet(World world) {
    this.world = world;
    this.dice = world.dice;
    current = world.builds.get(0);
  }

  Build current() {
    return current;
  }

  Stream<Node> up() {
    return nodes.stream().filter(Node::isUp);
  }

  /** Returns whether only the current build is running, and nothing is about to start. */
  boolean isUniform() {
    return starting == 0
        && up().findAny().isPresent()
        && up().allMatch(node -> node.build.equals(current));
  }

  void start(Build build, long delay) {
    starting++;
    world.scheduler.start(
        new Jvm("worker" + ++processes),
        () -> {
          try {
            world.scheduler.sleep(delay);
            Node node = new Node(world, build, poisoned -> replace(poisoned, Cause.POISON));
            nodes.add(node);
            if (node.startWorking()) {
              world.ledger.add(new Started(world.ledger.now(), node.jvm, build));
            }
          } catch (IllegalStateException e) {
            // An engine may be closed while it is starting.
            if (!e.getMessage().equals("The engine is closed")) {
              throw e;
            }
          } finally {
            starting--;
          }
        });
  }

  /** A supervisor starts another process. It is usually of the same build. */
  private void replace(Node node, Cause cause) {
    if (node.isUp()) {
      start(world.calm || dice.percent(25) ? current : node.build, dice.oneOf(0, 200, 2000));
    }
    node.die(cause);
  }

  /** Prefers the worker that last claimed a run, since a fault elsewhere shows little. */
  private Optional<Node> victim() {
    List<Claimed> claims = world.ledger.all(Claimed.class);
    Jvm busy = claims.isEmpty() || dice.percent(25) ? null : claims.get(claims.size() - 1).worker();
    return up().filter(node -> node.jvm == busy).findAny().or(() -> dice.any(up()));
  }

  void crash() {
    victim().ifPresent(node -> replace(node, Cause.CRASH));
  }

  void freeze() {
    victim().ifPresent(node -> node.freeze(dice.oneOf(300, 2800, 3500, 6000)));
  }

  void cutOff() {
    victim().ifPresent(node -> node.cutOff(dice.oneOf(300, 2000, 3500, 6000)));
  }

  void restart() {
    victim()
        .ifPresent(
            node -> {
              node.close();
              start(current, dice.oneOf(0, 500));
            });
  }

  /** Starts the next build, or now and then the one before, beside the workers that there are. */
  void deploy() {
    int last = world.builds.size() - 2;
    int next =
        current.number() < last && dice.percent(85) ? current.number() + 1 : dice.between(0, last);
    current = world.builds.get(next);
    start(current, 0);
    if (dice.percent(35) || up().count() > 3) {
      retireOthers();
    }
  }

  void retireOthers() {
    up().filter(node -> !node.build.equals(current)).toList().forEach(Node::close);
  }

  void deployFix() {
    current = world.builds.get(world.builds.size() - 1);
    start(current, 0);
  }

  void closeAll() {
    up().toList().forEach(Node::close);
  }
}
