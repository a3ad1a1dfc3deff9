package dev.chisel.suite.simulation.world;

import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.RunNotFoundException;
import dev.chisel.RunStateException;
import dev.chisel.Signal;
import dev.chisel.StoreException;
import dev.chisel.Trigger;
import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Generator;
import dev.chisel.suite.simulation.ledger.Fact.Operated;
import dev.chisel.suite.simulation.ledger.Fact.ResultAwaited;
import dev.chisel.suite.simulation.ledger.Fact.ResultReceived;
import dev.chisel.suite.simulation.ledger.Fact.SignalAcknowledged;
import dev.chisel.suite.simulation.ledger.Fact.TriggerAnswered;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import dev.chisel.suite.simulation.time.Jvm;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The application's other side: it triggers runs, signals them and waits for their results. */
final class Callers {
  private final World world;
  private final Dice dice;
  private final Ledger ledger;
  private final Fleet fleet;
  private final Node client;
  private final List<Jvm> calling = new ArrayList<>();
  private int sent;

  /** A value that no handler can read as its signal. */
  record Garbled(String value) {}

  Callers(World world, Fleet fleet) {
    this.world = world;
    this.dice = world.dice;
    this.ledger = world.ledger;
    this.fleet = fleet;
    client = new Node(world, world.builds.get(0), poisoned -> {});
  }

  /** Makes a call on a thread of its own, from a worker or from a process that only calls. */
  void call(String what, Function<Node, Object> call) {
    Node node = dice.percent(50) ? client : dice.any(fleet.up()).orElse(client);
    calling.add(node.jvm);
    world.scheduler.start(
        node.jvm,
        () -> {
          String answer;
          try {
            answer = String.valueOf(call.apply(node));
          } catch (StoreException | RunStateException | RunNotFoundException e) {
            answer = e.toString();
          } catch (IllegalStateException e) {
            if (node.isUp()) {
              throw e;
            }
            answer = e.toString();
          }
          ledger.add(new Operated(ledger.now(), what, answer));
          calling.remove(node.jvm);
        });
  }

  /** Returns whether no call is on its way. */
  boolean isIdle() {
    return calling.stream().allMatch(Jvm::isDead);
  }

  Engine steadyEngine() {
    return client.engine;
  }

  void trigger() {
    trigger("input", UnaryOperator.identity());
  }

  void triggerPoison() {
    trigger("poison", UnaryOperator.identity());
  }

  /** Uses an id that an earlier run may have, or may have had. */
  void triggerWithOwnId() {
    trigger("named", trigger -> trigger.id("the-order"));
  }

  private void trigger(String kind, UnaryOperator<Trigger<String>> options) {
    String input = kind + ++sent;
    call(
        "trigger " + input,
        node -> {
          RunHandle<String> handle =
              node.engine.trigger(options.apply(Trigger.of(node.application.top(), input)));
          if (!handle.isDuplicate()) {
            ledger.add(new TriggerAnswered(ledger.now(), input, handle.id()));
            world.scheduler.sleep(dice.oneOf(0, 0, 500, 6000));
            ledger.runs().stream()
                .filter(run -> run.input().equals(input))
                .findFirst()
                .ifPresent(run -> awaitResult(node, run, handle));
          }
          return handle.id();
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the ledger has the answer
  private void awaitResult(Node node, RunStory run, RunHandle<String> handle) {
    ResultAwaited awaited = ledger.add(new ResultAwaited(ledger.now(), run, node.jvm));
    handle
        .resultAsync()
        .whenComplete(
            (result, error) -> {
              world.requireOwnThread("A callback");
              ledger.add(
                  new ResultReceived(
                      ledger.now(), run, awaited, error == null ? result : error.toString()));
            });
  }

  /** A short-lived process triggers without waiting, and closes its engine at once. */
  @SuppressWarnings("FutureReturnValueIgnored") // the ledger has the answer
  void triggerAndClose() {
    String input = "async" + ++sent;
    Jvm script = new Jvm("script" + sent);
    calling.add(script);
    world.scheduler.start(
        script,
        () -> {
          Node node = new Node(world, fleet.current(), poisoned -> {});
          node.engine
              .triggerAsync(node.application.top(), input)
              .whenComplete(
                  (handle, error) -> {
                    ledger.add(
                        new TriggerAnswered(
                            ledger.now(), input, error == null ? handle.id() : null));
                    calling.remove(script);
                  });
          node.close();
        });
  }

  void signal(RunStory run) {
    String name = dice.pick(Generator.SIGNALS);
    boolean garbled = dice.percent(20);
    String value = (garbled ? "garbled" : "signal") + ++sent;
    call(
        "signal " + run,
        node -> {
          boolean accepted =
              garbled
                  ? node.engine.signal(run.id(), Signal.of(name, Garbled.class), new Garbled(value))
                  : node.engine.signal(run.id(), Signal.of(name, String.class), value);
          if (accepted) {
            ledger.add(new SignalAcknowledged(ledger.now(), value));
          }
          return accepted;
        });
  }
}
