package dev.chisel.internal.replay;

import dev.chisel.ChildRun;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.OtherWorkers;
import dev.chisel.internal.definition.StepSpec;
import dev.chisel.internal.definition.TriggerSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The parts behind one invocation's durable calls. Those that few runs need are made on first use.
 */
final class DurableCalls {
  final CallMatcher matcher;
  final Compensations compensations;
  final Blame blame;
  final Steps steps;
  final CleanUpProbe probe;
  private final Claim claim;
  private final Invocation invocation;
  private final StepRunner runner;
  private final Environment environment;
  private final OtherWorkers otherWorkers;
  private final StoredValues stored;
  private @Nullable Waits waits;
  private @Nullable Children children;

  DurableCalls(
      Claim claim,
      Invocation invocation,
      StepRunner runner,
      Environment environment,
      OtherWorkers otherWorkers,
      Compensations.@Nullable Search search) {
    this.claim = claim;
    this.invocation = invocation;
    this.runner = runner;
    this.environment = environment;
    this.otherWorkers = otherWorkers;

    probe = new CleanUpProbe(claim.run(), invocation, claim.journal());
    matcher =
        new CallMatcher(
            claim.run(),
            invocation,
            claim.journal(),
            environment.harness(),
            environment.limits().maxCalls(),
            search == null ? probe : null);
    compensations =
        new Compensations(matcher, invocation, claim.journal().debts(), claim.writer(), search);
    stored =
        new StoredValues(
            environment.values(), claim.run(), claim.loader(), compensations::onStored);
    blame = new Blame(matcher, claim.journal());
    steps = new Steps(matcher, compensations, blame, runner, stored);
  }

  List<Object> inParallel(List<StepSpec<?>> branches, int atOnce) {
    return steps.inParallel(
        branches, new Parallel(invocation, runner, claim.store(), environment.threads(), atOnce));
  }

  Waits waits() {
    if (waits == null) {
      waits =
          new Waits(
              invocation,
              matcher,
              compensations,
              claim.store(),
              claim.writer(),
              new Inbox(claim, invocation, stored, otherWorkers));
    }
    return waits;
  }

  Children children() {
    if (children == null) {
      ChildStarter starter =
          new ChildStarter(
              claim, invocation, environment.drafter(), environment.submitter(), otherWorkers);
      children = new Children(claim, invocation, matcher, compensations, blame, stored, starter);
    }
    return children;
  }

  <O> List<ChildRun<O>> trigger(String name, List<TriggerSpec<?>> triggers) {
    List<ChildRun<O>> started = children().trigger(name, triggers);
    if (environment.harness().watchesCalls()) {
      environment
          .harness()
          .onChildren(
              claim.run().id(),
              name,
              triggers.stream().map(environment.drafter()::describe).toList());
    }
    return started;
  }
}
