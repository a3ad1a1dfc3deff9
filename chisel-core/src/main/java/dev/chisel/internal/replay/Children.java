package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.ChildRun;
import dev.chisel.ChiselException;
import dev.chisel.InvalidInputException;
import dev.chisel.StepRecord.Kind;
import dev.chisel.StepRecord.Status;
import dev.chisel.StoreException;
import dev.chisel.UnknownWorkflowException;
import dev.chisel.internal.client.Draft;
import dev.chisel.internal.client.Handles;
import dev.chisel.internal.client.Submission;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.ChildOutcome;
import dev.chisel.internal.journal.Memo;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.text.Words;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Starts children and awaits them.
 *
 * <p>A call first checkpoints the ids it is about to use, then triggers, then checkpoints what the
 * store answered. After a crash in between, the replay triggers again, and the store's receipts
 * give it the same children.
 */
final class Children {
  private static final int TRIES_WHEN_LATE = 3;

  private final Pass pass;
  private final ClaimedRun run;

  Children(Pass pass) {
    this.pass = pass;
    this.run = pass.run;
  }

  <O> List<ChildRun<O>> trigger(String name, List<TriggerSpec<?>> triggers) {
    CallRecord record = pass.trail.visit(name, Kind.CHILDREN, Math.max(1, triggers.size()));
    if (record != null && record.status == Status.FAILED) {
      throw blame(name, refusal(record, triggers));
    }
    if (record != null && record.link == null) {
      // It was refused before anything was sent, and the run has been retried since.
      record = null;
    }
    if (record != null && !isOf(record, triggers)) {
      throw Trail.unreadable(
          "The call %s of %s started %s, and the code now asks for others. Work out the list inside a step."
              .formatted(Words.quote(name), run, Words.count(record.children.size(), "child run")),
          null);
    }
    if (record == null || !record.isSettled()) {
      pass.proceed();
      try {
        record = start(name, record, triggers);
      } catch (InvalidInputException | UnknownWorkflowException refused) {
        recordRefusal(name, record, refused);
        throw blame(name, refused);
      }
    }
    List<ChildRun<O>> children = new ArrayList<>();
    for (int i = 0; i < triggers.size(); i++) {
      children.add(
          new Child<>(
              record.children.get(i),
              name,
              record.childLink(run.id(), i),
              triggers.get(i).workflowId(),
              triggers.get(i).outputType()));
    }
    return Collections.unmodifiableList(children);
  }

  /** A handler may catch a refusal and go another way, so a replay must be refused as well. */
  private void recordRefusal(String name, @Nullable CallRecord begun, ChiselException refused) {
    CallRecord record = begun == null ? pass.trail.newCall(Kind.CHILDREN) : begun;
    CallRecord failed = record.settled(Status.FAILED, run.lease.now());
    failed.failure = StoredFailure.of(refused, null);
    failed.refusedField =
        refused instanceof InvalidInputException invalid ? invalid.field().orElse(null) : null;
    run.recorder.stage(name, failed);
    run.recorder.flush(true, "", false);
  }

  private static ChiselException refusal(CallRecord record, List<TriggerSpec<?>> triggers) {
    String message = requireNonNull(record.failure).message();
    return triggers.stream()
        .map(TriggerSpec::workflowId)
        .distinct()
        .<ChiselException>map(UnknownWorkflowException::new)
        .filter(unknown -> message.equals(unknown.getMessage()))
        .findAny()
        .orElseGet(() -> new InvalidInputException(message, record.refusedField, null));
  }

  private ChiselException blame(String name, ChiselException refused) {
    return pass.trail.blame(refused, List.of(new Memo.Culprit(name, null)));
  }

  private static boolean isOf(CallRecord record, List<TriggerSpec<?>> triggers) {
    return record.children.size() == triggers.size()
        && (record.isSettled()
            || IntStream.range(0, triggers.size())
                .allMatch(i -> record.children.get(i).startsWith(triggers.get(i).scope())));
  }

  private CallRecord start(String name, @Nullable CallRecord begun, List<TriggerSpec<?>> triggers) {
    List<Draft> drafts =
        triggers.stream().map(t -> run.clients.drafter().draft(t, pass.headers())).toList();
    CallRecord intent = begun == null ? intent(name, drafts) : begun;
    run.recorder.stage(name, intent);
    run.recorder.flush(false, intent.link, false);

    List<String> ids = new ArrayList<>(intent.children);
    List<Integer> unsent = new ArrayList<>();
    for (int i = 0; i < ids.size(); i++) {
      byte[] outcome = run.journal().outcome(intent.childLink(run.id(), i));
      if (outcome == null) {
        unsent.add(i);
      } else {
        ids.set(i, Documents.read(outcome, ChildOutcome.class).runId());
      }
    }
    for (int tries = 0; !unsent.isEmpty(); tries++) {
      if (tries == TRIES_WHEN_LATE) {
        throw new StoreException(
            "The store of the children finds this worker's lease over. Are its shards' clocks apart?",
            false,
            null);
      }
      unsent = submit(intent, drafts, unsent, ids);
    }

    CallRecord done = intent.settled(Status.COMPLETED, run.lease.now());
    done.children = ids;
    run.recorder.stage(name, done);
    run.recorder.flush(true, "", false);
    return done;
  }

  private CallRecord intent(String name, List<Draft> drafts) {
    // The sequence tells this run from an earlier one that had the same own id.
    String link = Ids.derive("call", run.id(), Long.toString(run.claim.head().sequence()), name);
    CallRecord record = pass.trail.newCall(Kind.CHILDREN);
    record.link = link;
    record.children =
        IntStream.range(0, drafts.size())
            .mapToObj(
                i -> drafts.get(i).runId(() -> Ids.derive("child", link, Integer.toString(i))))
            .toList();
    record.detached =
        IntStream.range(0, drafts.size())
            .filter(i -> drafts.get(i).options().detached)
            .boxed()
            .toList();
    return record;
  }

  /** Fills in the ids that the store answers with, and returns the positions that it found late. */
  private List<Integer> submit(
      CallRecord intent, List<Draft> drafts, List<Integer> positions, List<String> ids) {
    run.confirmLease();
    long notAfter = run.inbox(Integer.MAX_VALUE).now() + run.lease.certainFor();
    List<Submission> requests =
        positions.stream()
            .map(
                i ->
                    drafts
                        .get(i)
                        .request(
                            ids.get(i), new NewRun.Parent(intent.childLink(run.id(), i), notAfter)))
            .toList();
    List<Triggered> answers = run.clients.submitter().submitAll(requests);
    List<Integer> late = new ArrayList<>();
    for (int i = 0; i < answers.size(); i++) {
      if (answers.get(i).result() == Triggered.Result.LATE) {
        late.add(positions.get(i));
      } else {
        ids.set(positions.get(i), answers.get(i).runId());
      }
    }
    return late;
  }

  <O> List<O> await(List<Child<?>> children) {
    int awaits = pass.trail.visitAwait();
    List<Child<?>> missing = missing(children);
    if (!missing.isEmpty()) {
      pass.proceed();
      for (List<Child<?>> batch : Futures.batches(missing)) {
        List<String> names =
            batch.stream().map(child -> child.link.entryName()).distinct().toList();
        run.await(
                run.services.store().work().expect(run.lease.owner(), names),
                WorkCommands.Expected::ownership)
            .entries()
            .forEach(run.journal()::add);
      }
      missing = missing(missing);
    }
    if (!missing.isEmpty()) {
      run.journal().memo().awaits = awaits;
      run.recorder.stageMemo();
      throw pass.leave(
          new Exit.Waiting(
              new Wait(Wait.Kind.CHILDREN, StoreSession.NEVER, missing.get(0).call), 0));
    }
    return results(children);
  }

  private List<Child<?>> missing(List<Child<?>> children) {
    return children.stream().filter(child -> run.journal().outcome(child.link) == null).toList();
  }

  private <O> List<O> results(List<Child<?>> children) {
    List<O> results = new ArrayList<>();
    List<Memo.Culprit> culprits = new ArrayList<>();
    ChiselException first = null;
    for (Child<?> child : children) {
      byte[] stored = requireNonNull(run.journal().outcome(child.link));
      ChildOutcome outcome = Documents.read(stored, ChildOutcome.class);
      byte[] result = Documents.value(stored);
      if (result != null) {
        results.add(
            pass.trail.decode(result, child.output, () -> "The result of child " + child.id));
        continue;
      }
      culprits.add(new Memo.Culprit(child.call, child.link.index()));
      if (first == null) {
        String subject = "The child " + Words.run(child.workflowId, child.id);
        first = Handles.unsuccessful(subject, child.id, outcome.status(), outcome.failure());
      }
    }
    if (first != null) {
      throw pass.trail.blame(first, culprits);
    }
    return Collections.unmodifiableList(results);
  }

  /** A {@link ChildRun}. */
  record Child<O>(String id, String call, Link link, String workflowId, Type output)
      implements ChildRun<O> {
    @Override
    public String toString() {
      return Words.run(workflowId, id);
    }
  }
}
