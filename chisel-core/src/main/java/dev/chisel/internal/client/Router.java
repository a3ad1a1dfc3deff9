package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.chisel.InvalidInputException;
import dev.chisel.StoreException;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Triggered.Result;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Sends each new run to its partition. It goes by the count that it last learned: the store refuses
 * what was sent by another, and the router then learns the count and sends that again.
 */
public final class Router {
  private static final int TRIES = 3;

  private final StoreSession store;
  private final PartitionKeeper keeper;

  /** By scope. A workflow is dropped while the store is not known to have it. */
  private final Map<String, SendingOrder> orders = new ConcurrentHashMap<>();

  Router(StoreSession store, PartitionKeeper keeper) {
    this.store = store;
    this.keeper = keeper;
  }

  /**
   * Returns a run with the id that it has in its partition.
   *
   * @throws InvalidInputException if it belongs in two
   */
  public static NewRun place(String workflowId, Partitions partitions, NewRun run) {
    if (partitions.count() == 1 && Partitions.isFirst(run.id())) {
      return run;
    }
    String localPart = Ids.localPart(run.id());
    String deduplicationKey = run.deduplication() == null ? null : run.deduplication().key();
    String text = run.key() == null ? deduplicationKey : run.key();
    if (text != null && partitions.count() > 1) {
      if (deduplicationKey != null && !deduplicationKey.equals(text)) {
        throw tornBetween(workflowId, "a key", "a deduplication key");
      }
      if (run.ownId() && !Ids.ownLocalPart(text).equals(localPart)) {
        throw tornBetween(
            workflowId, run.key() == null ? "a deduplication key" : "a key", "an own id");
      }
    }
    String scope =
        text == null ? partitions.scopeByLocalPart(localPart) : partitions.scopeFor(text);
    if (run.parent() == null
        && partitions.later().contains(Ids.scopeOf(run.id()))
        && !run.id().startsWith(scope)) {
      throw new InvalidInputException(
          "Run %s is in another partition of workflow %s than this trigger belongs in. With Trigger.runId, repeat the key and the deduplication key of the first trigger."
              .formatted(run.id(), Words.quote(workflowId)));
    }
    return run.in(scope, partitions.count());
  }

  private static InvalidInputException tornBetween(String workflowId, String one, String other) {
    return new InvalidInputException(
        "Workflow %s has partitions, so a trigger cannot have both %s and %s that differ: each chooses the partition, and a duplicate in another would be missed. Give both the same text, or leave one out."
            .formatted(Words.quote(workflowId), one, other));
  }

  /** Returns the run of a submission in its partition, as far as this engine knows. */
  NewRun place(Submission submission) {
    return place(submission.workflowId(), keeper.known(submission.scope()), submission.run());
  }

  /**
   * Is {@link RunCommands#trigger} for a whole workflow. A child is MISROUTED rather than sent
   * under another id, which its parent must store first.
   */
  CompletableFuture<List<Triggered>> trigger(String workflowId, String scope, List<NewRun> runs) {
    SendingOrder known = orders.get(scope);
    SendingOrder order =
        known == null ? orders.computeIfAbsent(scope, absent -> new SendingOrder()) : known;
    Call call = new Call(workflowId, scope, runs, order, order.nextNumber(), TRIES);
    CompletableFuture<List<Triggered>> answers = order.send(call.number, () -> send(call));
    return known != null
        ? answers
        : answers.whenComplete(
            (replies, error) -> {
              if ((error != null || replies.get(0).result() == Result.UNKNOWN_WORKFLOW)
                  && order.isIdle()) {
                orders.remove(scope, order);
              }
            });
  }

  private CompletableFuture<List<Triggered>> send(Call call) {
    Partitions partitions = keeper.known(call.scope);
    if (partitions.count() == 1
        && call.runs.stream().allMatch(run -> Partitions.isFirst(run.id()))) {
      return sendTo(call.scope, call, call.runs);
    }
    List<NewRun> placed;
    try {
      placed = call.runs.stream().map(run -> place(call.workflowId, partitions, run)).toList();
    } catch (InvalidInputException refused) {
      return failedFuture(refused);
    }
    Answers answers = new Answers(placed.size());
    Map<String, List<Integer>> byScope = new LinkedHashMap<>();
    for (int i = 0; i < placed.size(); i++) {
      NewRun given = call.runs.get(i);
      if (given.parent() != null && !given.id().equals(placed.get(i).id())) {
        answers.add(
            List.of(i), completedFuture(List.of(new Triggered(Result.MISROUTED, given.id()))));
      } else {
        byScope.computeIfAbsent(Ids.scopeOf(placed.get(i).id()), scope -> new ArrayList<>()).add(i);
      }
    }
    byScope.forEach(
        (scope, positions) ->
            answers.add(positions, sendTo(scope, call.of(positions), pick(placed, positions))));
    return answers.whenAllAreIn();
  }

  private CompletableFuture<List<Triggered>> sendTo(String scope, Call call, List<NewRun> placed) {
    CompletableFuture<List<Triggered>> answers = new CompletableFuture<>();
    call.order.onSent();
    Futures.then(
        store.runs().trigger(scope, placed),
        replies -> {
          boolean again = replies.stream().anyMatch(Router::wentAstray);
          if (again) {
            Futures.then(
                sendAgain(call, replies), answers::complete, answers::completeExceptionally);
          }
          call.order.onAnswered();
          if (!again) {
            answers.complete(replies);
          }
        },
        error -> {
          call.order.onAnswered();
          answers.completeExceptionally(error);
        });
    return answers;
  }

  private static boolean wentAstray(Triggered reply) {
    return reply.result() == Result.MISROUTED
        || (reply.result() == Result.UNKNOWN_WORKFLOW && !Partitions.isFirst(reply.runId()));
  }

  private CompletableFuture<List<Triggered>> sendAgain(Call call, List<Triggered> replies) {
    Answers answers = new Answers(replies.size());
    IntStream.range(0, replies.size())
        .boxed()
        .collect(Collectors.groupingBy(i -> wentAstray(replies.get(i))))
        .forEach(
            (astray, positions) ->
                answers.add(
                    positions,
                    astray
                        ? onceLearned(call.of(positions).again())
                        : completedFuture(pick(replies, positions))));
    return answers.whenAllAreIn();
  }

  private CompletableFuture<List<Triggered>> onceLearned(Call call) {
    if (call.tries == 0) {
      return failedFuture(
          new StoreException(
              "The store keeps changing the partitions of workflow " + Words.quote(call.workflowId),
              /* mayHaveSucceeded= */ false,
              /* cause= */ null));
    }
    return call.order.sendAgain(call.number, () -> send(call), () -> keeper.align(call.scope));
  }

  private static <T> List<T> pick(List<T> items, List<Integer> positions) {
    return positions.stream().map(items::get).toList();
  }

  private record Call(
      String workflowId,
      String scope,
      List<NewRun> runs,
      SendingOrder order,
      long number,
      int tries) {
    Call of(List<Integer> positions) {
      return new Call(workflowId, scope, pick(runs, positions), order, number, tries);
    }

    Call again() {
      return new Call(workflowId, scope, runs, order, number, tries - 1);
    }
  }
}
