package dev.chisel.suite.simulation.world;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Operated;
import dev.chisel.suite.simulation.ledger.Fact.WrittenOff;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Cancels, retries, reruns, deletes, writes off and pauses, through the public API. */
final class Operator {
  private static final String PAUSED_WORKFLOW = Build.WORKFLOWS.get(0);

  private final World world;
  private final Dice dice;
  private final Callers callers;
  private final List<RunStory> unanswered = new ArrayList<>();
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
              Optional<String> from = anyCall(run).filter(step -> dice.percent(85));
              callers.call(
                  "rerun " + run + from.map(" from "::concat).orElse(""),
                  node ->
                      (from.isPresent()
                              ? node.engine.rerun(run.id(), from.get())
                              : node.engine.rerun(run.id()))
                          .id());
            });
  }

  /**
   * Reruns a run twice from one step and cancels both, so that each would undo the work they keep.
   */
  void rerunTwiceAndCancel() {
    endedRun(end -> end.status() == RunStatus.COMPLETED || !end.owed().isEmpty())
        .ifPresent(
            run ->
                anyCall(run)
                    .ifPresent(
                        from -> {
                          for (int i = 0; i < 2; i++) {
                            callers.call(
                                "rerun " + run + " from " + from + ", then cancel",
                                node -> {
                                  String id = node.engine.rerun(run.id(), from).id();
                                  world.scheduler.sleep(dice.oneOf(5, 20, 300));
                                  return node.engine.cancelRun(id);
                                });
                          }
                        }));
  }

  private Optional<String> anyCall(RunStory run) {
    return dice.any(
        run.all(Checkpointed.class).stream()
            .filter(call -> call.kind() != StepRecord.Kind.COMPENSATION)
            .map(Checkpointed::name)
            .distinct());
  }

  /**
   * Deletes the run with the own id, and gives that to another while a caller may hold its handle.
   */
  void reuseOwnId() {
    world.ledger.runs().stream()
        .filter(run -> run.input().startsWith("named"))
        .reduce((earlier, later) -> later)
        .ifPresent(
            run ->
                callers.call(
                    "cancel and delete " + run,
                    node -> {
                      node.engine.cancelRun(run.id());
                      world.await(() -> run.ending().isPresent(), World.LEASE);
                      boolean deleted = node.engine.deleteRun(run.id());
                      callers.triggerWithOwnId();
                      return deleted;
                    }));
    callers.triggerWithOwnId();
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
                  node -> {
                    unanswered.add(run);
                    boolean wasOwed = node.engine.writeOffCompensation(run.id(), name);
                    unanswered.remove(run);
                    return wasOwed;
                  });
            });
  }

  /** The manual asks for this when a write-off failed halfway or met a retry. */
  void repeatDoubtfulWriteOffs() {
    for (WrittenOff off : world.ledger.all(WrittenOff.class)) {
      if (unanswered.contains(off.run()) || off.metARetry()) {
        callers.steadyEngine().writeOffCompensation(off.run().id(), off.name());
      }
    }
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
