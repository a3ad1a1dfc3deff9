package dev.chisel.suite.simulation.world;

import dev.chisel.Run;
import dev.chisel.suite.simulation.Dice;
import dev.chisel.suite.simulation.ledger.Fact.AskedToPay;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Cause;
import dev.chisel.suite.simulation.ledger.Fact.Died;
import dev.chisel.suite.simulation.ledger.Fact.ResultAwaited;
import dev.chisel.suite.simulation.ledger.Fact.ResultReceived;
import dev.chisel.suite.simulation.ledger.Fact.Stalled;
import dev.chisel.suite.simulation.ledger.Ledger;
import dev.chisel.suite.simulation.ledger.Moment;
import dev.chisel.suite.simulation.ledger.RunStory;
import dev.chisel.suite.simulation.time.Fiber;
import dev.chisel.suite.simulation.time.Scheduler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The course of one seed: a storm of events, then the fix, and then the clearing up. */
public final class Scenario {
  /** Long enough for options to converge, and for a dead worker to be forgotten. */
  private static final long SETTLING = 4 * World.LEASE;

  private static final long SLOWEST_CALL = 100;

  private static final long PAST_RETENTION = TimeUnit.HOURS.toMillis(2);

  private final World world;
  private final Scheduler scheduler;
  private final Ledger ledger;
  private final Dice dice;
  private final Fleet fleet;
  private final Callers callers;
  private final Operator operator;
  private final Auditor auditor;
  private final long longestRun;

  public Scenario(World world) {
    this.world = world;
    scheduler = world.scheduler;
    ledger = world.ledger;
    dice = world.dice;
    fleet = new Fleet(world);
    callers = new Callers(world, fleet);
    operator = new Operator(world, callers);
    auditor = new Auditor(world);
    longestRun = TimeUnit.MINUTES.toMillis(world.patient ? 360 : 15);
  }

  public void play() {
    storm();
    fix();
    awaitEndOfStalls();
    if (awaitEnds(longestRun)) {
      List<RunStory> owing =
          ledger.runs().stream()
              .filter(
                  run ->
                      !run.ending().orElseThrow().owed().isEmpty()
                          && !run.isPoison()
                          && dice.percent(85))
              .toList();
      owing.forEach(this::payDebts);
      world.copesWithNull = true;
      owing.forEach(this::payDebts);
      sweep();
    }
  }

  private void storm() {
    for (int left = dice.between(1, 3); left > 0; left--) {
      fleet.start(fleet.current(), 0);
    }
    world.await(fleet::isUniform, SETTLING);
    if (dice.percent(6)) {
      callers.triggerPoison();
      IntStream.range(0, 3).forEach(neighbour -> callers.trigger());
    }
    for (int left = dice.between(1, 2); left > 0; left--) {
      callers.trigger();
    }
    List<Runnable> events = events();
    for (int left = dice.between(4, 18); left > 0; left--) {
      awaitNextEvent();
      dice.pick(events).run();
      if (dice.percent(25)) {
        auditor.explainWaits();
      }
    }
    awaitEnds(world.patient ? TimeUnit.MINUTES.toMillis(25) : dice.oneOf(0, 3000, 20_000));
    if (dice.percent(50)) {
      // These need a run that has ended, and few have while the storm lasts.
      dice.pick(List.<Runnable>of(operator::retry, operator::retry, operator::rerunTwiceAndCancel))
          .run();
      awaitNextEvent();
    }
  }

  /**
   * Each seed leaves some kinds out and doubles others, so that rare mixtures are common in some.
   */
  private List<Runnable> events() {
    List<Runnable> kinds =
        List.of(
            callers::trigger,
            callers::triggerWithOwnId,
            callers::triggerAndClose,
            () -> operator.activeRun().ifPresent(callers::signal),
            () -> operator.activeRun().ifPresent(callers::signal),
            operator::cancel,
            operator::cancel,
            operator::retry,
            operator::retry,
            operator::rerun,
            operator::rerun,
            operator::rerunTwiceAndCancel,
            operator::reuseOwnId,
            operator::delete,
            operator::writeOff,
            operator::pauseOrResume,
            fleet::crash,
            fleet::freeze,
            fleet::cutOff,
            fleet::restart,
            fleet::deploy,
            fleet::deploy,
            fleet::retireOthers);
    List<Runnable> events = new ArrayList<>(List.of(callers::trigger));
    kinds.forEach(kind -> events.addAll(Collections.nCopies(dice.oneOf(0, 0, 1, 4), kind)));
    return events;
  }

  /**
   * Waits for some time, or for some more facts. That puts events right at a store call or inside a
   * body, where a time drawn at random would seldom fall.
   */
  private void awaitNextEvent() {
    int line = dice.percent(65) ? ledger.now().line() + dice.between(1, 25) : -1;
    long until = scheduler.now() + dice.oneOf(5, 300, 1200, 3000);
    Fiber self = scheduler.fiber();
    ledger.onEachFact(
        () -> {
          if (ledger.now().line() == line) {
            scheduler.wake(self);
          }
        });
    scheduler.park(until);
    ledger.onEachFact(() -> {});
  }

  private void fix() {
    if (dice.percent(25)) {
      converge();
    }
    world.calm = true;
    fleet.deployFix();
    scheduler.sleep(dice.oneOf(0, 500));
    retireOthers();
    if (dice.percent(25)) {
      converge();
    }
    if (operator.hasPaused()) {
      operator.pauseOrResume();
    }
  }

  private void retireOthers() {
    world.await(
        () -> {
          fleet.retireOthers();
          return fleet.isUniform();
        },
        SETTLING);
  }

  private void converge() {
    retireOthers();
    Moment since = ledger.now();
    scheduler.sleep(SETTLING + 2 * World.LEASE);
    if (fleet.isUniform()
        && !ledger.has(
            Died.class, death -> death.cause() == Cause.POISON && since.isBefore(death.at()))) {
      auditor.compareOptions(fleet.current(), operator.hasPaused());
    }
  }

  /** A call that was given up in an outage may still arrive once that is over. */
  private void awaitEndOfStalls() {
    long over =
        ledger.all(Stalled.class).stream()
            .mapToLong(stall -> stall.until() + SLOWEST_CALL)
            .max()
            .orElse(0);
    scheduler.sleep(Math.max(0, over - ledger.now().time()));
  }

  /** Calls that are still on their way may create or revive runs. */
  private boolean awaitEnds(long millis) {
    return world.await(
        () -> callers.isIdle() && ledger.runs().stream().allMatch(run -> run.ending().isPresent()),
        millis);
  }

  private void payDebts(RunStory run) {
    if (!owedBy(run).isEmpty()) {
      // A retry may take the run forward and fail again. A cancellation only ever pays.
      if (world.copesWithNull) {
        callers.call("cancel " + run, node -> node.engine.cancelRun(run.id()));
      } else {
        callers.call("retry " + run, node -> node.engine.retryRun(run.id()));
      }
      awaitEnds(longestRun);
      ledger.add(new AskedToPay(ledger.now(), run, world.copesWithNull, owedBy(run)));
    }
  }

  private List<String> owedBy(RunStory run) {
    return auditor.read(run).map(Run::owedCompensations).orElse(List.of());
  }

  /** Lets retention pass, first with the debts that are left and then with those written off. */
  private void sweep() {
    world.await(
        () ->
            ledger.all(Began.class).stream()
                .allMatch(body -> ledger.endOf(body).isBefore(Moment.NEVER)),
        longestRun);
    // A caller whose notification was lost asks again within this time.
    world.await(
        () -> ledger.all(ResultReceived.class).size() == ledger.all(ResultAwaited.class).size(),
        SETTLING);
    operator.repeatDoubtfulWriteOffs();
    passRetention();

    boolean wroteOff = false;
    for (RunStory run : ledger.runs()) {
      for (String name : owedBy(run)) {
        wroteOff |= callers.steadyEngine().writeOffCompensation(run.id(), name);
      }
    }
    if (wroteOff) {
      passRetention();
    }
    fleet.closeAll();
    world.await(() -> auditor.leftovers().isEmpty(), SETTLING);
    auditor.noteLeftovers();
  }

  private void passRetention() {
    // Outcomes on their way to parents must get there first, as they would in the time skipped.
    scheduler.sleep(200);
    scheduler.skip(PAST_RETENTION);
    // If a notice was lost, the background polls have to get round to every partition.
    scheduler.sleep(2 * World.LEASE);
  }
}
