package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.InvalidInputException;
import dev.chisel.StepRecord;
import dev.chisel.StoreException;
import dev.chisel.UnknownWorkflowException;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.OtherWorkers;
import dev.chisel.internal.client.Draft;
import dev.chisel.internal.client.Drafter;
import dev.chisel.internal.client.Submission;
import dev.chisel.internal.client.Submitter;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.ChildOutcome;
import dev.chisel.internal.journal.Hold;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Triggered;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Creates the children of one call.
 *
 * <p>It first stores the ids that it is about to use, then triggers, then checkpoints what the
 * store answered. After a crash in between, the replay triggers again, and the store's receipts
 * give it the same children.
 */
final class ChildStarter {
  private static final int TRIES_WHEN_LATE = 3;
  private static final long LEASE_OVER = 0;
  private static final long OPTIONS_PAUSE_MILLIS = 500;

  private final Claim claim;
  private final Invocation invocation;
  private final Drafter drafter;
  private final Submitter submitter;
  private final OtherWorkers otherWorkers;

  ChildStarter(
      Claim claim,
      Invocation invocation,
      Drafter drafter,
      Submitter submitter,
      OtherWorkers otherWorkers) {
    this.claim = claim;
    this.invocation = invocation;
    this.drafter = drafter;
    this.submitter = submitter;
    this.otherWorkers = otherWorkers;
  }

  /** Takes a call from its record, which may be new, to its checkpoint: completed or refused. */
  CallRecord start(String name, CallRecord record, List<TriggerSpec<?>> triggers) {
    CallRecord done;
    CallRecord before = record.copy();
    try {
      List<Draft> drafts =
          triggers.stream().map(each -> drafter.draft(each, invocation.headers())).toList();
      if (record.link == null) {
        chooseIds(name, record, drafts);
      }
      claim.writer().stage(name, record);
      claim.writer().openCall(requireNonNull(record.link));
      List<String> ids = trigger(name, record, drafts);
      done = record.settled(StepRecord.Status.COMPLETED, claim.store().now());
      done.children = ids;
    } catch (InvalidInputException | UnknownWorkflowException refused) {
      // A handler may catch a refusal and go another way, so a replay must be refused as well.
      // The ids chosen just now name no run, and are not kept.
      done = before.settled(StepRecord.Status.FAILED, claim.store().now());
      done.failure = StoredFailure.of(refused);
      done.refusedField =
          refused instanceof InvalidInputException invalid ? invalid.field().orElse(null) : null;
    }
    claim.writer().stage(name, done);
    claim.writer().checkpointChildren();
    return done;
  }

  private void chooseIds(String name, CallRecord record, List<Draft> drafts) {
    // The sequence tells this run from an earlier one that had the same own id.
    String link =
        Ids.derive("call", claim.run().id(), Long.toString(claim.run().head().sequence()), name);
    record.link = link;
    record.children =
        IntStream.range(0, drafts.size())
            .mapToObj(
                i ->
                    placedId(
                        record,
                        drafts,
                        i,
                        drafts.get(i).runId(() -> Ids.derive("child", link, Integer.toString(i)))))
            .toList();
    record.detached =
        IntStream.range(0, drafts.size())
            .filter(i -> drafts.get(i).options().detached)
            .boxed()
            .toList();
  }

  private String placedId(CallRecord record, List<Draft> drafts, int position, String id) {
    return submitter.placedId(submission(record, drafts, position, id, LEASE_OVER));
  }

  private Submission submission(
      CallRecord record, List<Draft> drafts, int position, String id, long notAfter) {
    return drafts
        .get(position)
        .request(id, new NewRun.Parent(record.childLink(claim.run().id(), position), notAfter));
  }

  /**
   * A child belongs in another partition than its stored id names if the count was not known then,
   * or its key has changed. Only that partition knows whether it was made, so it is asked first,
   * and the new id is stored before it is used. Returns the positions that are still to be sent.
   */
  private List<Integer> moveToTheirPartitions(
      String name,
      CallRecord record,
      List<Draft> drafts,
      List<Integer> positions,
      List<String> ids) {
    List<Integer> unsent = new ArrayList<>();
    List<String> stored = new ArrayList<>(record.children);
    for (int i : positions) {
      String placed = placedId(record, drafts, i, ids.get(i));
      Optional<String> made =
          placed.equals(ids.get(i))
              ? Optional.empty()
              : submitter.findChild(submission(record, drafts, i, ids.get(i), LEASE_OVER));
      ids.set(i, made.orElse(placed));
      if (made.isEmpty()) {
        stored.set(i, placed);
        unsent.add(i);
      }
    }
    if (!stored.equals(record.children)) {
      record.children = stored;
      claim.writer().stage(name, record);
      claim.writer().openCall(requireNonNull(record.link));
    }
    return unsent;
  }

  private List<String> trigger(String name, CallRecord record, List<Draft> drafts) {
    List<String> ids = new ArrayList<>(record.children);
    List<Integer> unsent = new ArrayList<>();
    for (int i = 0; i < ids.size(); i++) {
      byte[] outcome = claim.journal().outcome(record.childLink(claim.run().id(), i));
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
            /* mayHaveSucceeded= */ false,
            /* cause= */ null);
      }
      unsent =
          submit(record, drafts, moveToTheirPartitions(name, record, drafts, unsent, ids), ids);
    }
    return ids;
  }

  /**
   * Fills in the ids that the store answers with, and returns the positions that it found late or
   * misrouted.
   */
  private List<Integer> submit(
      CallRecord record, List<Draft> drafts, List<Integer> positions, List<String> ids) {
    long notAfter = claim.store().ownedUntil();
    List<Submission> submissions =
        positions.stream().map(i -> submission(record, drafts, i, ids.get(i), notAfter)).toList();
    List<Triggered> answers;
    try {
      answers = submitter.submitAll(submissions);
    } catch (InvalidInputException refused) {
      waitIfADeployIsToBlame(submissions);
      throw refused;
    }
    List<Integer> late = new ArrayList<>();
    for (int i = 0; i < answers.size(); i++) {
      if (!answers.get(i).standsForARun()) {
        late.add(positions.get(i));
      } else {
        ids.set(positions.get(i), answers.get(i).runId());
      }
    }
    return late;
  }

  /** The child's stored options have refused a trigger. Newer code may know what they ask for. */
  private void waitIfADeployIsToBlame(List<Submission> submissions) {
    long now = claim.store().now();
    if (submissions.stream().allMatch(submitter::isAllowedByOwnDefinition)) {
      // Either this worker's definition or the stored one is on its way out.
      throw invocation.leave(Exit.Waiting.held(Hold.CHILD_OPTIONS, now + OPTIONS_PAUSE_MILLIS));
    }
    Optional<Exit.Waiting> offer = otherWorkers.offer(now);
    if (offer.isPresent()) {
      throw invocation.leave(offer.get());
    }
  }
}
