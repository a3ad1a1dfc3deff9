package dev.chisel.suite.simulation.check;

import dev.chisel.StepRecord;
import dev.chisel.suite.simulation.code.Call;
import dev.chisel.suite.simulation.code.Call.Compensate;
import dev.chisel.suite.simulation.code.Call.Result;
import dev.chisel.suite.simulation.code.Call.Throw;
import dev.chisel.suite.simulation.code.Call.Work;
import dev.chisel.suite.simulation.code.Flaw;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.DebtStored;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Got;
import dev.chisel.suite.simulation.ledger.Fact.Invoked;
import dev.chisel.suite.simulation.ledger.Fact.Logged;
import dev.chisel.suite.simulation.ledger.Fact.OfCode;
import dev.chisel.suite.simulation.ledger.Fact.Registered;
import dev.chisel.suite.simulation.ledger.Fact.Stalled;
import dev.chisel.suite.simulation.ledger.Fact.Threw;
import dev.chisel.suite.simulation.ledger.Fact.WrittenOff;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** The limits that the manual states, where several checks have to allow for one. */
final class Limit {
  /** How long a worker that can reach the store again takes to be heard by it. */
  static final long CATCHING_UP = 1500;

  private Limit() {}

  /**
   * "The step in flight": a worker that is paused just before a step's first instruction may begin
   * it after another worker has taken the run over.
   */
  static boolean wasPausedBefore(Began body, Ledger ledger) {
    return ledger.has(
        Stalled.class,
        stall ->
            stall.frozen()
                && stall.jvm() == body.invocation().worker()
                && stall.until() == body.at().time());
  }

  /** Returns whether the engine said loudly, in its log or the run's, that it waits no longer. */
  static boolean gaveUpWaiting(RunStory run, Ledger ledger) {
    String words = "to be undone, and";
    return run.has(Ended.class, end -> end.log().stream().anyMatch(line -> line.contains(words)))
        || ledger.has(
            Logged.class,
            line ->
                line.level() == Level.ERROR
                    && line.message().contains(run.id())
                    && line.message().contains(words));
  }

  /**
   * "After a deploy": the handler last needed the result of an added step that is not executed. It
   * has failed, or is behind a skipped call with a result or an added compensation that has run. Or
   * the handler threw after it was given null, and so was not retried.
   */
  static boolean lacksAResult(RunStory run, Moment at, Ledger ledger) {
    Invoked last = run.lastInvocationBefore(at).orElseThrow();
    boolean executesSteps = true;
    boolean gaveNull = false;
    boolean isCaptured = false;
    boolean followsOneThatRan = false;
    for (OfCode fact : run.all(OfCode.class)) {
      if (!fact.invocation().equals(last)) {
        continue;
      }
      if (fact instanceof Threw threw && gaveNull && threw.why().startsWith("injected")) {
        return true;
      } else if (fact instanceof Registered debt) {
        if (isCaptured && missesAStoredResult(last)) {
          return true;
        }
        executesSteps &= !wasAddedAndHasRun(debt, ledger);
        followsOneThatRan |=
            debt.run()
                    .has(
                        Began.class,
                        body -> body.name().equals(debt.name()) && body.at().isBefore(debt.at()))
                && debt.run()
                    .has(
                        Registered.class,
                        first -> first.name().equals(debt.name()) && callBehind(first).isEmpty());
      } else if (fact instanceof Got got
          && got.value() == null
          && !run.hasCompleted(got.name(), got.at())) {
        Optional<Result> result = last.program().step(got.name()).map(Work::result);
        boolean failed =
            run.checkpoint(got.name(), got.at())
                .filter(step -> step.status() == StepRecord.Status.FAILED)
                .isPresent();
        boolean hasResult = !result.equals(Optional.of(Result.NOTHING));
        executesSteps &= !followsOneThatRan;
        gaveNull |= hasResult;
        isCaptured |= result.equals(Optional.of(Result.CAPTURED));
        executesSteps &= !hasResult || (result.isPresent() && !failed);
        if (result.filter(Result::isNeeded).isPresent()
            && (!executesSteps || tookTurns(got.name(), last) || mayBeUndone(got.name(), last))) {
          return true;
        }
      }
      followsOneThatRan &= !(fact instanceof Got);
    }
    return false;
  }

  /** The step whose result a compensation captures may be this one, under a new name. */
  private static boolean missesAStoredResult(Invoked last) {
    return last.run()
        .has(
            Checkpointed.class,
            step ->
                step.kind() == StepRecord.Kind.STEP
                    && step.value() != null
                    && step.at().isBefore(last.at())
                    && !last.run()
                        .has(
                            Got.class,
                            got ->
                                got.invocation().equals(last) && got.name().equals(step.name())));
  }

  /** Code that lacks a step went on with the run, or its source, after code that has the step. */
  private static boolean tookTurns(String step, Invoked last) {
    List<Invoked> invocations = new ArrayList<>();
    for (RunStory run = last.run(); run != null; run = run.source()) {
      invocations.addAll(0, run.all(Invoked.class));
    }
    return invocations.stream()
        .filter(each -> each.at().isBefore(last.at()))
        .dropWhile(each -> !each.program().hasStep(step))
        .anyMatch(each -> !each.program().hasStep(step));
  }

  private static boolean wasAdded(String name, @Nullable RunStory run) {
    return run != null
        && (run.has(Registered.class, other -> !other.invocation().registers(name))
            || wasAdded(name, run.source()));
  }

  private static boolean wasAddedAndHasRun(Registered debt, Ledger ledger) {
    RunStory run = debt.run();
    return wasAdded(debt.name(), run)
        && (ledger.has(
                Began.class,
                body ->
                    body.run().original() == run.original()
                        && body.name().equals(debt.name())
                        && body.at().isBefore(debt.at()))
            || run.has(
                WrittenOff.class,
                off -> off.name().equals(debt.name()) && off.at().isBefore(debt.at())));
  }

  /**
   * "After a deploy": the step is ahead of a stored compensation, or cannot be told from such a
   * one.
   */
  static boolean mayBeNeededForADebt(Began step, @Nullable RunStory run) {
    Invoked search = step.invocation();
    return run != null
        && search.program().step(step.name()).orElseThrow().result() != Result.NOTHING
        && (run.has(
                Registered.class,
                debt ->
                    debt.at().isBefore(step.at())
                        && (wasAddedAhead(step, debt) || isGoneWithItsPlace(debt, search)))
            || mayBeNeededForADebt(step, run.source()));
  }

  private static boolean wasAddedAhead(Began step, Registered debt) {
    Predicate<Call> isStep = call -> call.name().equals(step.name());
    return debt.invocation().program().aheadOf(debt.name()).noneMatch(isStep)
        && (step.invocation().registers(debt.name())
            ? step.invocation().program().behind(debt.name()).noneMatch(isStep)
            : !debt.invocation().program().hasStep(step.name()));
  }

  /** The call that followed a compensation marks its place. */
  private static boolean isGoneWithItsPlace(Registered debt, Invoked search) {
    return !search.registers(debt.name())
        && callBehind(debt).filter(search.program()::hasCall).isEmpty();
  }

  private static Optional<String> callBehind(Registered debt) {
    return debt.invocation()
        .program()
        .behind(debt.name())
        .filter(
            call -> call instanceof Throw || !(call instanceof Compensate || call.name().isEmpty()))
        .findFirst()
        .map(Call::name)
        .filter(
            name ->
                !name.isEmpty() && !debt.invocation().build().flaw().is(Flaw.Kind.THROWS, name));
  }

  /** The step is right ahead of a compensation that has begun, and that no call had followed. */
  private static boolean mayBeUndone(String step, Invoked last) {
    RunStory run = last.run();
    return last.program()
        .behind(step)
        .takeWhile(call -> call instanceof Compensate || !run.hasCompleted(call.name(), last.at()))
        .anyMatch(
            undo ->
                run.has(
                        Began.class,
                        body -> body.isCompensation() && body.name().equals(undo.name()))
                    && run.has(
                        Registered.class,
                        debt -> debt.name().equals(undo.name()) && callBehind(debt).isEmpty()));
  }

  /** "Retries and reruns": a rerun registered a compensation before it made any call of its own. */
  static boolean countsAsKept(String name, RunStory run) {
    Moment began = firstInvocation(run);
    return run.source() != null
        && (wasCopied(name, run)
            || run.has(
                Registered.class,
                debt ->
                    debt.name().equals(name)
                        && debt.invocation()
                            .program()
                            .aheadOf(name)
                            .filter(call -> !(call instanceof Compensate))
                            .allMatch(
                                call ->
                                    run.checkpoint(call.name(), began).isPresent()
                                        || run.checkpoint(call.name(), debt.at()).isEmpty())));
  }

  /** Returns whether a rerun was given a debt along with the checkpoints that it keeps. */
  static boolean wasCopied(String name, RunStory run) {
    return run.has(
        DebtStored.class,
        debt -> debt.name().equals(name) && debt.at().isBefore(firstInvocation(run)));
  }

  private static Moment firstInvocation(RunStory run) {
    return run.first(Invoked.class, any -> true).map(Invoked::at).orElse(Moment.NEVER);
  }
}
