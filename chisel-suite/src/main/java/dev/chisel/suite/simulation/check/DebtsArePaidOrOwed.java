package dev.chisel.suite.simulation.check;

import dev.chisel.RunStatus;
import dev.chisel.StepRecord;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.code.Flaw;
import dev.chisel.suite.simulation.ledger.Fact.AskedToPay;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Caught;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.DebtStored;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Invoked;
import dev.chisel.suite.simulation.ledger.Fact.Removed;
import dev.chisel.suite.simulation.ledger.Fact.Revived;
import dev.chisel.suite.simulation.ledger.Fact.Threw;
import dev.chisel.suite.simulation.ledger.Fact.WrittenOff;
import dev.chisel.suite.simulation.ledger.Fact.Wrote;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** A debt is paid, or is owed in plain sight and for a reason until it is paid or written off. */
final class DebtsArePaidOrOwed implements Check {
  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Ended end : ledger.all(Ended.class)) {
      boolean mayBeStale =
          end.listedAsOwing() && end.run().has(WrittenOff.class, WrittenOff::metARetry);
      if (end.listedAsOwing() == end.owed().isEmpty() && !mayBeStale) {
        violations.add(end, "the list of runs that owe does not agree with the run");
      }
      if (end.status() != RunStatus.COMPLETED) {
        checkDebts(end, ledger, violations);
      }
    }
    for (Removed removed : ledger.all(Removed.class)) {
      removed
          .run()
          .ending()
          .filter(
              end ->
                  end.owed().stream()
                      .anyMatch(name -> !isSettled(name, end.run(), removed.at(), ledger)))
          .ifPresent(end -> violations.add(removed, "a run was removed while it owed"));
    }
    for (AskedToPay asked : ledger.all(AskedToPay.class)) {
      // If the retry took the run forward, its end has been checked like any other.
      boolean wentForward =
          !asked.copesWithNull()
              && asked
                  .run()
                  .lastBefore(asked.at(), Revived.class)
                  .filter(Revived::forward)
                  .isPresent();
      if (!asked.stillOwed().isEmpty()
          && !wentForward
          && (asked.copesWithNull() || !Limit.lacksAResult(asked.run(), asked.at(), ledger))) {
        violations.add(asked, "a debt cannot be paid though the code is fixed");
      }
    }
  }

  private static void checkDebts(Ended end, Ledger ledger, Violations violations) {
    RunStory run = end.run();
    for (String name : debts(end)) {
      if (!end.owed().contains(name) && !isSettled(name, run, end.at(), ledger)) {
        violations.add(end, name + " is neither paid nor owed");
      }
    }
    for (String name : end.owed()) {
      if (run.hasCompleted(name, end.at())) {
        violations.add(end, name + " is owed though it is paid");
      } else if (!run.has(
              Began.class, body -> body.name().equals(name) && body.at().isBefore(end.at()))
          && !wasOutOfReach(name, end, ledger)) {
        violations.add(end, name + " was never tried, though the code reaches it");
      }
    }
  }

  /** Those that are stored, and those that every build registers right behind a completed step. */
  private static Set<String> debts(Ended end) {
    RunStory run = end.run();
    Set<String> debts = new TreeSet<>();
    run.all(DebtStored.class).stream()
        .filter(debt -> debt.at().isBefore(end.at()))
        .forEach(debt -> debts.add(debt.name()));
    List<Build> builds =
        run.all(Invoked.class).stream()
            .filter(each -> each.at().isBefore(end.at()))
            .map(Invoked::build)
            .distinct()
            .toList();
    if (builds.size() == 1
        && builds.get(0).flaw().kind() == Flaw.Kind.NONE
        && run.source() == null
        && !FailuresHaveACause.lostWorkers(end)) {
      builds.get(0).programs().get(run.level()).compensationsRightBehindTheirSteps().stream()
          .filter(undo -> run.hasCompleted(undo.undoes(), end.at()))
          .forEach(undo -> debts.add(undo.name()));
    }
    return debts;
  }

  /** Reruns share the work that they keep, and then one of them answers for it. */
  private static boolean isSettled(String name, RunStory run, Moment at, Ledger ledger) {
    if (run.hasCompleted(name, at) || run.has(WrittenOff.class, off -> off.name().equals(name))) {
      return true;
    }
    String step = name.substring("undo-".length());
    RunStory doer = run.doerOf(step);
    boolean didNothing = doer == run && !run.has(Began.class, body -> body.name().equals(step));
    return ledger.runs().stream()
        .filter(
            other ->
                other != run
                    && other.original() == run.original()
                    && (didNothing
                        || other.doerOf(step) == doer
                        || Limit.countsAsKept(name, run)
                        || Limit.countsAsKept(name, other)))
        .anyMatch(
            other ->
                other.has(Began.class, body -> body.name().equals(name))
                    || other.has(WrittenOff.class, off -> off.name().equals(name)));
  }

  private static boolean wasOutOfReach(String name, Ended end, Ledger ledger) {
    RunStory run = end.run();
    return FailuresHaveACause.isUnreadable(end)
        || FailuresHaveACause.lostWorkers(end)
        || run.isPoison()
        || Limit.lacksAResult(run, end.at(), ledger)
        || run.lastInvocationBefore(end.at())
            .filter(
                last ->
                    !last.registers(name)
                        || cannotRead(last)
                        || isNotUndoneAtAll(last, end)
                        || run.has(
                            Threw.class,
                            threw ->
                                threw.invocation().equals(last)
                                    && threw.why().equals("flawed code")))
            .isPresent();
  }

  /**
   * The stated limit: code that did not reach a compensation or the latest call failed the run on
   * its way forward.
   */
  private static boolean isNotUndoneAtAll(Invoked last, Ended end) {
    boolean lacksLatestCall =
        end.run().all(Checkpointed.class).stream()
            .filter(
                call ->
                    call.kind() != StepRecord.Kind.COMPENSATION && call.at().isBefore(last.at()))
            .map(Checkpointed::name)
            .distinct()
            .reduce((earlier, later) -> later)
            .filter(latest -> !last.program().hasCall(latest))
            .isPresent();
    return (lacksLatestCall || wasOvertaken(last) || !end.owed().stream().allMatch(last::registers))
        && !end.run()
            .has(
                Wrote.class,
                write -> write.hasVerdict() && write.at().isBetween(last.at(), end.at()));
  }

  private static boolean cannotRead(Invoked last) {
    return last.run()
        .has(
            Checkpointed.class,
            step ->
                step.value() != null
                    && step.kind() == StepRecord.Kind.STEP
                    && step.at().isBefore(last.at())
                    && !FittingWorkersGetTheRun.canRead(last.build(), step));
  }

  /** Other code went on with the run after this code had begun the call that has failed now. */
  private static boolean wasOvertaken(Invoked last) {
    RunStory run = last.run();
    return run.last(Caught.class, caught -> caught.invocation().equals(last))
        .flatMap(caught -> run.first(Checkpointed.class, call -> call.name().equals(caught.name())))
        .filter(
            failed ->
                run.has(
                    Invoked.class,
                    other ->
                        other.at().isBetween(failed.at(), last.at())
                            && !other.program().hasCall(failed.name())))
        .isPresent();
  }
}
