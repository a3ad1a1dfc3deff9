package dev.chisel.suite.simulation.world;

import static java.time.Duration.ofDays;

import dev.chisel.Engine;
import dev.chisel.Run;
import dev.chisel.RunStatus;
import dev.chisel.Schedule;
import dev.chisel.ScheduleInfo;
import dev.chisel.WaitingFor;
import dev.chisel.WorkflowInfo;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.code.Options;
import dev.chisel.suite.simulation.ledger.Fact.Converged;
import dev.chisel.suite.simulation.ledger.Fact.Explained;
import dev.chisel.suite.simulation.ledger.Fact.Removed;
import dev.chisel.suite.simulation.ledger.Fact.Swept;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.List;
import java.util.Optional;

/** Reads what the API shows, and writes it down for the checks. */
final class Auditor {
  private final World world;
  private final Ledger ledger;
  private final Engine observer;

  Auditor(World world) {
    this.world = world;
    this.ledger = world.ledger;
    this.observer = world.observer;
  }

  /** Returns a run as the API shows it, unless it is gone or its id is another run's by now. */
  Optional<Run> read(RunStory run) {
    boolean known = !run.has(Removed.class, gone -> true);
    Optional<Run> shown =
        known && ledger.run(run.id()).orElseThrow() == run
            ? observer.getRun(run.id())
            : Optional.empty();
    if (known && shown.isEmpty()) {
      ledger.add(new Removed(ledger.now(), run));
    }
    return shown;
  }

  void explainWaits() {
    for (RunStory run : ledger.runs()) {
      if (run.ending().isEmpty()) {
        read(run)
            .filter(shown -> shown.status() != RunStatus.RUNNING)
            .ifPresent(
                shown ->
                    ledger.add(
                        new Explained(
                            ledger.now(),
                            run,
                            shown.status(),
                            shown.waitingFor().map(WaitingFor::kind).orElse(null))));
      }
    }
  }

  /** Call when only one build has been running for a while. */
  void compareOptions(Build build, boolean paused) {
    String workflowId = Build.WORKFLOWS.get(0);
    WorkflowInfo stored =
        observer.listWorkflows().stream()
            .filter(each -> each.id().equals(workflowId))
            .findAny()
            .orElseThrow();
    Options declared = build.options();
    note(build, "version", declared.version(), stored.version());
    note(build, "priority", declared.priority(), stored.options().get("priority"));
    note(build, "pause", paused, stored.isPaused());
    note(
        build,
        "schedule",
        declared.schedule() == 0 ? List.of() : List.of(Schedule.every(ofDays(declared.schedule()))),
        observer.schedules().list(workflowId).stream().map(ScheduleInfo::timing).toList());
  }

  private void note(Build build, String what, Object declared, Object stored) {
    ledger.add(
        new Converged(ledger.now(), build, what, String.valueOf(declared), String.valueOf(stored)));
  }

  void noteLeftovers() {
    ledger.add(new Swept(ledger.now(), leftovers()));
  }

  /** A declared schedule belongs to its workflow, and stays. */
  List<String> leftovers() {
    return world.backend.leftovers().stream().filter(kind -> !kind.equals("schedules")).toList();
  }
}
