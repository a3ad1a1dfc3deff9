package dev.chisel.suite.simulation.world;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;

import dev.chisel.ChildRun;
import dev.chisel.Context;
import dev.chisel.Payload;
import dev.chisel.RunCancelledException;
import dev.chisel.RunFailedException;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.StepAttempt;
import dev.chisel.StepFailedException;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.code.Call;
import dev.chisel.suite.simulation.code.Call.AwaitSignal;
import dev.chisel.suite.simulation.code.Call.Branches;
import dev.chisel.suite.simulation.code.Call.Compensate;
import dev.chisel.suite.simulation.code.Call.Result;
import dev.chisel.suite.simulation.code.Call.Sleep;
import dev.chisel.suite.simulation.code.Call.Spawn;
import dev.chisel.suite.simulation.code.Call.Throw;
import dev.chisel.suite.simulation.code.Call.Tie;
import dev.chisel.suite.simulation.code.Call.TryCatch;
import dev.chisel.suite.simulation.code.Call.TryFinally;
import dev.chisel.suite.simulation.code.Call.When;
import dev.chisel.suite.simulation.code.Call.Work;
import dev.chisel.suite.simulation.code.Flaw;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Caught;
import dev.chisel.suite.simulation.ledger.Fact.Claimed;
import dev.chisel.suite.simulation.ledger.Fact.Got;
import dev.chisel.suite.simulation.ledger.Fact.Invoked;
import dev.chisel.suite.simulation.ledger.Fact.Lingered;
import dev.chisel.suite.simulation.ledger.Fact.Registered;
import dev.chisel.suite.simulation.ledger.Fact.Returned;
import dev.chisel.suite.simulation.ledger.Fact.Skipped;
import dev.chisel.suite.simulation.ledger.Fact.Threw;
import dev.chisel.suite.simulation.ledger.Fact.Trespass;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import dev.chisel.suite.simulation.time.Jvm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One invocation of a generated handler. It writes down all that the engine gives it. */
final class Interpreter {
  private static final long LINGERING = 100;

  private final World world;
  private final Ledger ledger;
  private final Build build;
  private final List<Workflow<String, String>> workflows;
  private final Bodies bodies;
  private final Context ctx;
  private final Invoked invocation;
  private final Map<String, @Nullable String> results = new HashMap<>();
  private final List<@Nullable String> captured = new ArrayList<>();

  /** The type that a flawed build gives a result. */
  record Receipt(String value) {}

  Interpreter(
      World world,
      Build build,
      List<Workflow<String, String>> workflows,
      Bodies bodies,
      Context ctx,
      String input) {
    this.world = world;
    this.ledger = world.ledger;
    this.build = build;
    this.workflows = workflows;
    this.bodies = bodies;
    this.ctx = ctx;
    RunStory run =
        ledger.runs().stream()
            .filter(each -> each.id().equals(ctx.runId()) && each.input().equals(input))
            .reduce((earlier, later) -> later)
            .orElseThrow();
    Jvm worker = world.scheduler.jvm();
    Claimed claim = run.last(Claimed.class, each -> each.worker() == worker).orElseThrow();
    invocation = ledger.add(new Invoked(ledger.now(), run, worker, build, ctx.attempt(), claim));
  }

  String run() {
    world.requireOwnThread("A handler");
    try {
      build.programs().get(invocation.run().level()).calls().forEach(this::execute);
    } catch (StepFailedException | RunFailedException e) {
      // A handler that joins a future gets the failure wrapped.
      throw invocation.run().input().hashCode() % 3 == 0 ? new CompletionException(e) : e;
    }
    return ledger
        .add(
            new Returned(ledger.now(), invocation, invocation.run() + "=" + invocation.at().line()))
        .result();
  }

  private void execute(Call call) {
    if (call instanceof Work step) {
      step(step);
    } else if (call instanceof Branches branches) {
      branches(branches);
    } else if (call instanceof Sleep sleep) {
      waiting(sleep.name(), () -> ctx.sleep(sleep.name(), ofMillis(sleep.millis())));
    } else if (call instanceof AwaitSignal wait) {
      waiting(wait.name(), () -> awaitSignal(wait));
    } else if (call instanceof Spawn spawn) {
      spawn(spawn);
    } else if (call instanceof Compensate undo) {
      compensate(undo);
    } else if (call instanceof TryFinally block) {
      try {
        block.body().forEach(this::execute);
      } finally {
        step(block.cleanUp());
      }
    } else if (call instanceof TryCatch block) {
      try {
        execute(block.attempt());
      } catch (StepFailedException | RunFailedException | RunCancelledException e) {
        step(block.fallback());
      }
    } else if (((Throw) call).when() == When.ALWAYS
        || (ctx.attempt() == 1 && !world.copesWithNull)) {
      throw thrown("injected in the handler");
    }
  }

  private RuntimeException thrown(String why) {
    ledger.add(new Threw(ledger.now(), invocation, why));
    return new IllegalStateException(why);
  }

  private void step(Work step) {
    if (build.flaw().is(Flaw.Kind.THROWS, step.name())) {
      throw thrown("flawed code");
    }
    use(step, noting(step.name(), () -> ctx.step(asStep(step))));
  }

  private void branches(Branches branches) {
    List<Step<Object>> steps = branches.parts().stream().map(this::asStep).toList();
    List<Object> values = noting(steps.get(0).name(), () -> ctx.parallel(steps, branches.atOnce()));
    for (int i = 0; i < values.size(); i++) {
      use(branches.parts().get(i), values.get(i));
    }
  }

  @SuppressWarnings("unchecked")
  private Step<Object> asStep(Work step) {
    String name = step.name();
    Callable<String> body =
        () -> bodies.execute(began(name, /* undoes= */ null, List.of()), step.manner());
    Step<?> typed;
    if (step.result() == Result.NOTHING) {
      typed = Step.of(name, body::call);
    } else if (build.flaw().is(Flaw.Kind.RETYPED, name)) {
      typed = Step.of(name, Receipt.class, () -> new Receipt(body.call()));
    } else if (build.isFix()) {
      typed = Step.of(name, Payload.class, () -> Payload.of('"' + body.call() + '"'));
    } else {
      typed = Step.of(name, String.class, body);
    }
    return (Step<Object>) typed;
  }

  private void use(Work step, @Nullable Object result) {
    String value =
        result instanceof Receipt receipt
            ? receipt.value()
            : result instanceof Payload payload
                ? StoreTap.text(payload.json().getBytes(UTF_8))
                : (String) result;
    ledger.add(new Got(ledger.now(), invocation, step.name(), value));
    noteIfSkipped(step.name());
    if (value == null && world.copesWithNull) {
      return;
    }
    if (step.result() != Result.NOTHING) {
      results.put(step.name(), value);
    }
    if (step.result() == Result.CAPTURED) {
      captured.add(value);
    } else if (step.result() == Result.DEREFERENCED && value == null) {
      throw thrown("null was dereferenced");
    }
  }

  private void compensate(Compensate undo) {
    if (build.flaw().is(Flaw.Kind.DROPPED, undo.name())) {
      return;
    }
    List<String> held = new ArrayList<>(captured);
    if (results.containsKey(undo.undoes())) {
      held.add(results.get(undo.undoes()));
    }
    ctx.compensate(
        undo.name(), () -> bodies.execute(began(undo.name(), undo.undoes(), held), undo.manner()));
    ledger.add(new Registered(ledger.now(), invocation, undo.name(), undo.undoes()));
  }

  private Began began(String name, @Nullable String undoes, List<String> held) {
    StepAttempt attempt = ctx.currentStep();
    if (undoes != null && invocation.run().source() != null) {
      // The checks need to know whether the run that did the work is gone by now.
      new Auditor(world).read(invocation.run().doerOf(undoes));
    }
    if (!attempt.name().equals(name)) {
      ledger.add(new Trespass(ledger.now(), name + " is told that it is " + attempt.name()));
    }
    return new Began(
        ledger.now(), invocation, name, attempt.attempt(), attempt.idempotencyKey(), undoes, held);
  }

  private void awaitSignal(AwaitSignal wait) {
    Optional<String> value =
        ctx.awaitSignal(
            wait.name(), Signal.of(wait.signal(), String.class), ofMillis(wait.timeout()));
    ledger.add(new Got(ledger.now(), invocation, wait.name(), value.orElse(null)));
  }

  private void spawn(Spawn spawn) {
    List<Trigger<String>> triggers = new ArrayList<>();
    for (int i = 0; i < spawn.count(); i++) {
      String input = invocation.run() + "/" + spawn.name() + "/" + i;
      Workflow<String, String> child = workflows.get(invocation.run().level() + 1);
      triggers.add(
          spawn.tie() == Tie.DETACHED
              ? Trigger.of(child, input + "/detached").detached()
              : Trigger.of(child, input));
    }
    List<ChildRun<String>> children = ctx.triggerBatch(spawn.name(), triggers);
    noteIfSkipped(spawn.name());
    if (spawn.tie() == Tie.AWAITED) {
      waiting(
          spawn.name(),
          () -> {
            List<String> values = noting(spawn.name(), () -> ctx.awaitAll(children));
            for (int i = 0; i < values.size(); i++) {
              ledger.add(new Got(ledger.now(), invocation, spawn.name() + "/" + i, values.get(i)));
            }
            if (values.stream().anyMatch(Objects::isNull)) {
              ledger.add(new Skipped(ledger.now(), invocation, spawn.name()));
            }
          });
    }
  }

  /** Makes a durable call, and writes down all that can be told of what it throws. */
  private <T> T noting(String name, Supplier<T> call) {
    try {
      return call.get();
    } catch (RuntimeException e) {
      String cause =
          e instanceof StepFailedException step ? " of type " + step.failure().type() : "";
      ledger.add(
          new Caught(
              ledger.now(),
              invocation,
              name,
              e
                  + cause
                  + " cause="
                  + e.getCause()
                  + " suppressed="
                  + Arrays.toString(e.getSuppressed())));
      throw e;
    }
  }

  private void waiting(String name, Runnable wait) {
    long began = world.scheduler.now();
    try {
      wait.run();
      noteIfSkipped(name);
    } finally {
      if (world.scheduler.now() - began > LINGERING) {
        ledger.add(new Lingered(ledger.now(), invocation, name, world.scheduler.now() - began));
      }
    }
  }

  private void noteIfSkipped(String name) {
    if (!invocation.run().hasCompleted(name, ledger.now())) {
      ledger.add(new Skipped(ledger.now(), invocation, name));
    }
  }
}
