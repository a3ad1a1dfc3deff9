package dev.chisel.suite.simulation.world;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Operated;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Cancels, retries, reruns, deletes, writes off and pauses, through the public API. */
final class Operator {
  private static final String PAUSED_WORKFLOW = Build.WORKFLOWS.get(0);

  private final World world;
  private final Dice dice;
  private final Callers callers;
  private boolean paused;

  Operator(World world, Callers callers) {
    this.world = world;
    this.dice = world.dice;
    this.callers = callers;
  }

  Optional<RunStory> activeRun() {
    return dice.any(runs().filter(run -> run.ending().isEmpty()));
  }

  private Optional<RunStory> endedRun(Predicate<Ended> test) {
    return dice.any(runs().filter(run -> run.ending().filter(test).isPresent()));
  }

  /** A poison run is left to the engine, since reviving it would only begin the killing anew. */
  private Stream<RunStory> runs() {
    boolean topOnly = dice.percent(60);
    return world.ledger.runs().stream()
        .filter(run -> !run.isPoison() && (!topOnly || run.level() == 0));
  }

  void cancel() {
    activeRun()
        .or(() -> endedRun(end -> !end.owed().isEmpty()))
        .ifPresent(run -> callers.call("cancel " + run, node -> node.engine.cancelRun(run.id())));
  }

  void retry() {
    endedRun(end -> end.status() == RunStatus.FAILED || !end.owed().isEmpty())
        .ifPresent(run -> callers.call("retry " + run, node -> node.engine.retryRun(run.id())));
  }

  void rerun() {
    endedRun(end -> true)
        .ifPresent(
            run -> {
              Optional<String> from =
                  dice.any(
                          run.all(Checkpointed.class).stream()
                              .filter(call -> call.kind() != StepRecord.Kind.COMPENSATION)
                              .map(Checkpointed::name)
                              .distinct())
                      .filter(step -> dice.percent(85));
              callers.call(
                  "rerun " + run + from.map(" from "::concat).orElse(""),
                  node ->
                      (from.isPresent()
                              ? node.engine.rerun(run.id(), from.get())
                              : node.engine.rerun(run.id()))
                          .id());
            });
  }

  void delete() {
    endedRun(end -> true)
        .ifPresent(run -> callers.call("delete " + run, node -> node.engine.deleteRun(run.id())));
  }

  void writeOff() {
    endedRun(end -> !end.owed().isEmpty())
        .ifPresent(
            run -> {
              String name = dice.pick(run.ending().orElseThrow().owed());
              callers.call(
                  "write off " + name + " of " + run,
                  node -> node.engine.writeOffCompensation(run.id(), name));
            });
  }

  boolean hasPaused() {
    return paused;
  }

  void pauseOrResume() {
    paused = !paused;
    if (paused) {
      world.observer.pause(PAUSED_WORKFLOW);
    } else {
      world.observer.resume(PAUSED_WORKFLOW);
    }
    world.ledger.add(new Operated(world.ledger.now(), paused ? "pause" : "resume", ""));
  }
}
