package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.ChildRun;
import dev.chisel.ChiselException;
import dev.chisel.InvalidInputException;
import dev.chisel.StepRecord;
import dev.chisel.UnknownWorkflowException;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.client.Handles;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.ChildOutcome;
import dev.chisel.internal.journal.Culprit;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.StoredOutcome;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The handler's calls that trigger children and await them. */
final class Children {
  private final Claim claim;
  private final Invocation invocation;
  private final CallMatcher matcher;
  private final Compensations compensations;
  private final Blame blame;
  private final StoredValues stored;
  private final ChildStarter starter;

  Children(
      Claim claim,
      Invocation invocation,
      CallMatcher matcher,
      Compensations compensations,
      Blame blame,
      StoredValues stored,
      ChildStarter starter) {
    this.claim = claim;
    this.invocation = invocation;
    this.matcher = matcher;
    this.compensations = compensations;
    this.blame = blame;
    this.stored = stored;
    this.starter = starter;
  }

  <O> List<ChildRun<O>> trigger(String name, List<TriggerSpec<?>> triggers) {
    CallRecord record = matcher.visit(name, StepRecord.Kind.CHILDREN, Math.max(1, triggers.size()));
    boolean aheadOfDebts = compensations.onCall(name, record);
    String runId = claim.run().id();
    if (compensations.skips(name, record, /* hasResult= */ false)) {
      return triggers.stream()
          .<ChildRun<O>>map(each -> Child.neverTriggered(runId, name, each))
          .toList();
    }
    // A call that was refused, in a run that has been retried since, may be corrected at will.
    boolean isNew =
        record == null
            || (!record.isSettled()
                && (record.link == null || (record.failure != null && !isOf(record, triggers))));
    if (record != null
        && !isNew
        && record.status != StepRecord.Status.FAILED
        && !isOf(record, triggers)) {
      throw StoredValues.unreadable(
          "The call %s of %s started %s, and the code now asks for others. Work out the list inside a step."
              .formatted(
                  Words.quote(name),
                  claim.run(),
                  Words.count(record.children.size(), "child run")));
    }
    if (record == null || !record.isSettled()) {
      invocation.begin(Purpose.FORWARD);
      if (record == null || isNew) {
        record = matcher.newCall(StepRecord.Kind.CHILDREN, claim.store().now());
        record.aheadOfDebts = aheadOfDebts;
      }
      record = starter.start(name, record, triggers);
    }
    if (record.status == StepRecord.Status.FAILED) {
      throw blame.on(List.of(Culprit.call(name)), refusal(record, triggers));
    }
    List<ChildRun<O>> children = new ArrayList<>();
    for (int i = 0; i < triggers.size(); i++) {
      TriggerSpec<?> trigger = triggers.get(i);
      children.add(
          new Child<>(
              record.children.get(i),
              name,
              record.childLink(runId, i),
              trigger.workflowId(),
              trigger.outputType()));
    }
    return Collections.unmodifiableList(children);
  }

  private static boolean isOf(CallRecord record, List<TriggerSpec<?>> triggers) {
    return record.children.size() == triggers.size()
        && (record.isSettled()
            || IntStream.range(0, triggers.size())
                .allMatch(i -> Partitions.isOf(triggers.get(i).scope(), record.children.get(i))));
  }

  /** Builds the exception from the record alone, so that a replay throws the same one. */
  private static ChiselException refusal(CallRecord record, List<TriggerSpec<?>> triggers) {
    StoredFailure failure = requireNonNull(record.failure);
    if (failure.type().equals(UnknownWorkflowException.class.getName())) {
      List<UnknownWorkflowException> candidates =
          triggers.stream()
              .map(TriggerSpec::workflowId)
              .distinct()
              .map(UnknownWorkflowException::new)
              .toList();
      Optional<UnknownWorkflowException> same =
          candidates.stream().filter(each -> failure.message().equals(each.getMessage())).findAny();
      if (!candidates.isEmpty()) {
        return same.orElse(candidates.get(0));
      }
    }
    return new InvalidInputException(failure.message(), record.refusedField, /* cause= */ null);
  }

  <O> List<O> await(List<Child<?>> children) {
    int awaits = matcher.visitAwait();
    List<Child<?>> missing = missing(children);
    if (!missing.isEmpty()) {
      if (compensations.skipsAwait(
          missing.stream().anyMatch(child -> child.output() != Void.class))) {
        return Collections.nCopies(children.size(), null);
      }
      invocation.begin(Purpose.FORWARD);
      claim
          .store()
          .expect(missing.stream().map(Child::link).toList())
          .forEach(claim.journal()::add);
      missing = missing(missing);
    }
    if (!missing.isEmpty()) {
      claim.journal().execution().waitsAtAwait(awaits);
      throw invocation.leave(
          Exit.Waiting.of(new Wait(Wait.Kind.CHILDREN, StoreSession.NEVER, missing.get(0).call())));
    }
    return results(children);
  }

  private List<Child<?>> missing(List<Child<?>> children) {
    List<Child<?>> missing = new ArrayList<>(0);
    for (Child<?> child : children) {
      if (claim.journal().storedOutcome(child.link()) == null) {
        missing.add(child);
      }
    }
    return missing;
  }

  private <O> List<O> results(List<Child<?>> children) {
    List<O> results = new ArrayList<>();
    List<Culprit> culprits = new ArrayList<>();
    ChiselException first = null;
    for (Child<?> child : children) {
      StoredOutcome entry = requireNonNull(claim.journal().storedOutcome(child.link()));
      if (entry.hasResult()) {
        results.add(
            stored.decode(entry, child.output(), () -> "The result of child " + child.id()));
        continue;
      }
      culprits.add(new Culprit(child.call(), child.link().index()));
      if (first == null) {
        ChildOutcome outcome = entry.read();
        first =
            Handles.unsuccessful(
                "The child " + child, child.id(), outcome.status(), outcome.failure());
      }
    }
    if (first != null) {
      if (compensations.skipsFailedAwait(culprits)) {
        return Collections.nCopies(children.size(), null);
      }
      throw blame.on(culprits, first);
    }
    return Collections.unmodifiableList(results);
  }
}
