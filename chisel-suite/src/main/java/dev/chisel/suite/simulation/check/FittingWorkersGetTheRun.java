package dev.chisel.suite.simulation.check;

import dev.chisel.StepRecord;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.code.Flaw;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Caught;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Invoked;
import dev.chisel.suite.simulation.ledger.Fact.OfCode;
import dev.chisel.suite.simulation.ledger.Fact.Revived;
import dev.chisel.suite.simulation.ledger.Fact.Skipped;
import dev.chisel.suite.simulation.ledger.Fact.Started;
import dev.chisel.suite.simulation.ledger.Fact.Threw;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;
import java.util.concurrent.TimeUnit;

/** A run does not fail for want of code that fits it while a live worker has such code. */
final class FittingWorkersGetTheRun implements Check {
  /** The stated bound on offering a run to other workers. */
  private static final long LONGEST_OFFER = TimeUnit.MINUTES.toMillis(10);

  @Override
  public void check(Ledger ledger, Violations violations) {
    for (Ended end : ledger.all(Ended.class)) {
      // A run that pays what it owes ends with the failure that it had.
      boolean paid =
          end.run()
              .lastBefore(end.at(), Revived.class)
              .filter(again -> !again.forward())
              .isPresent();
      if (FailuresHaveACause.isUnreadable(end) && !paid) {
        Invoked last = end.run().lastInvocationBefore(end.at()).orElseThrow();
        ledger.all(Started.class).stream()
            .filter(
                worker ->
                    isLive(worker, last, end, ledger)
                        && fits(worker.build(), end)
                        && !hasTried(worker, end)
                        && !boundHasPassed(end))
            .findFirst()
            .ifPresent(
                worker ->
                    violations.add(end, "a run failed though " + worker.worker() + " fits it"));
      }
    }
  }

  private static boolean isLive(Started worker, Invoked last, Ended end, Ledger ledger) {
    return worker.at().isBefore(last.at())
        && worker.build().options().version() >= last.build().options().version()
        && end.at().isBefore(ledger.departureOf(worker.worker()))
        && !ledger.wasStalled(
            worker.worker(), last.at().time() - Limit.CATCHING_UP, end.at().time());
  }

  /** Its handler has failed too since the last checkpoint, or has not found the compensations. */
  private static boolean hasTried(Started worker, Ended end) {
    RunStory run = end.run();
    Moment progressed =
        run.lastBefore(run.lastInvocationBefore(end.at()).orElseThrow().at(), Checkpointed.class)
            .orElseThrow()
            .at();
    return run.has(
        OfCode.class,
        fact ->
            (fact instanceof Threw || fact instanceof Caught || fact instanceof Skipped)
                && fact.invocation().worker() == worker.worker()
                && fact.at().isBetween(progressed, end.at()));
  }

  /** A build fits a run if it gives every stored result the type that it was stored with. */
  private static boolean fits(Build build, Ended end) {
    RunStory run = end.run();
    return build.flaw().kind() != Flaw.Kind.THROWS
        && run.all(Checkpointed.class).stream()
            .filter(
                step ->
                    step.kind() == StepRecord.Kind.STEP
                        && step.value() != null
                        && step.at().isBefore(end.at()))
            .allMatch(step -> canRead(build, step));
  }

  static boolean canRead(Build build, Checkpointed step) {
    return build.isFix() || isRetyped(build, step) == isRetyped(writerOf(step), step);
  }

  private static Build writerOf(Checkpointed step) {
    return step.run()
        .doerOf(step.name())
        .last(Began.class, body -> step.value().equals("v" + body.at().line()))
        .orElseThrow()
        .invocation()
        .build();
  }

  private static boolean isRetyped(Build build, Checkpointed step) {
    return build.flaw().is(Flaw.Kind.RETYPED, step.name());
  }

  /** The offer began when the run last came from a worker that fits it to one that does not. */
  private static boolean boundHasPassed(Ended end) {
    RunStory run = end.run();
    Moment fitted =
        run.last(Invoked.class, each -> each.at().isBefore(end.at()) && fits(each.build(), end))
            .map(Invoked::at)
            .orElse(new Moment(0, 0));
    return run.first(Invoked.class, each -> fitted.isBefore(each.at()))
        .filter(offered -> end.at().time() - offered.at().time() >= LONGEST_OFFER)
        .isPresent();
  }
}
