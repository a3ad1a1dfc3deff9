package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.InvalidInputException;
import dev.chisel.StoreException;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Sends runs to the store, in the order given within each workflow. */
public final class Submitter {
  /** Keeps one call to the store small even when its inputs are large. */
  private static final long PART_BYTES = 4 << 20;

  private final Services services;
  private final Directory directory;
  private final Router router;
  private final Map<String, IntroductionGate> gates = new ConcurrentHashMap<>();

  private final Map<Long, CompletableFuture<?>> pending = new ConcurrentHashMap<>();
  private final AtomicLong submitted = new AtomicLong();

  public Submitter(Services services, Directory directory) {
    this.services = services;
    this.directory = directory;
    this.router = new Router(services.store(), directory.partitions());
  }

  /** Returns the id that a run has in its partition, as far as this engine knows. */
  public String placedId(Submission submission) {
    return router.place(submission).id();
  }

  /**
   * Returns the child that the partition of a run's id has already made for its link. Its lease
   * must be over, so that none is made now.
   */
  public Optional<String> findChild(Submission late) {
    String scope = Ids.scopeOf(late.run().id());
    Triggered answer =
        Futures.join(services.store().runs().trigger(scope, List.of(late.run()))).get(0);
    return answer.standsForARun() ? Optional.of(answer.runId()) : Optional.empty();
  }

  /** Stores one run. The future may complete on the store's thread. */
  public CompletableFuture<Triggered> submit(Submission request) {
    return send(List.of(request))
        .handle(
            (answers, error) -> {
              if (error != null) {
                throw explain(Futures.unwrap(error), List.of(request), false);
              }
              return Submission.accept(request.workflowId(), answers.get(0));
            });
  }

  /** Is {@link #submit} for a caller who does not wait, and for whom {@link #awaitPending} does. */
  public CompletableFuture<Triggered> submitAsync(Submission request) {
    CompletableFuture<Triggered> stored = submit(request);
    long number = submitted.incrementAndGet();
    pending.put(number, stored);
    Futures.then(stored, triggered -> pending.remove(number), error -> pending.remove(number));
    return stored;
  }

  /**
   * Waits until the store has answered the triggers that nobody waits for, or has been given up on.
   */
  public void awaitPending() {
    CompletableFuture.allOf(pending.values().toArray(CompletableFuture<?>[]::new))
        .exceptionally(toldToItsCaller -> null)
        .join();
  }

  /**
   * Returns whether this engine has the workflow's handler, and options by which the store would
   * take the run.
   */
  public boolean isAllowedByOwnDefinition(Submission submission) {
    WorkflowSpec<?, ?> spec = submission.spec();
    return spec != null
        && spec.hasHandler()
        && submission.refusalBy(directory.resolve(spec).config()).isEmpty();
  }

  /** Checks all the runs against the store's options, and then stores them. */
  public List<Triggered> submitAll(List<Submission> requests) {
    if (requests.size() == 1) {
      return List.of(Futures.join(submit(requests.get(0))));
    }
    Map<String, List<Integer>> byWorkflow = new LinkedHashMap<>();
    for (int i = 0; i < requests.size(); i++) {
      byWorkflow.computeIfAbsent(requests.get(i).scope(), scope -> new ArrayList<>()).add(i);
    }
    try {
      byWorkflow.values().forEach(group -> check(group.stream().map(requests::get).toList()));
    } catch (StoreException e) {
      throw explain(unsent(e), requests, false);
    }
    Triggered[] answers = new Triggered[requests.size()];
    boolean someStored = false;
    try {
      for (List<Integer> group : byWorkflow.values()) {
        for (List<Integer> part : parts(group, requests)) {
          List<Triggered> replies = Futures.join(send(part.stream().map(requests::get).toList()));
          someStored = true;
          for (int i = 0; i < part.size(); i++) {
            answers[part.get(i)] =
                Submission.accept(requests.get(part.get(i)).workflowId(), replies.get(i));
          }
        }
      }
    } catch (StoreException e) {
      throw explain(e, requests, someStored);
    }
    return List.of(answers);
  }

  private void check(List<Submission> group) {
    if (group.stream().anyMatch(Submission::isRefusable)) {
      Submission first = group.get(0);
      WorkflowConfig config = Futures.join(directory.require(first.workflowId(), first.spec()));
      group.forEach(request -> request.checkAgainst(config));
      group.forEach(router::place);
    }
  }

  private static List<List<Integer>> parts(List<Integer> group, List<Submission> requests) {
    List<List<Integer>> parts = new ArrayList<>();
    int from = 0;
    long bytes = 0;
    for (int i = 0; i < group.size(); i++) {
      bytes += requests.get(group.get(i)).run().input().length;
      if (i + 1 == group.size() || i + 1 - from == StoreSession.BATCH || bytes >= PART_BYTES) {
        parts.add(group.subList(from, i + 1));
        from = i + 1;
        bytes = 0;
      }
    }
    return parts;
  }

  private CompletableFuture<List<Triggered>> send(List<Submission> part) {
    Submission first = part.get(0);
    List<NewRun> runs = part.stream().map(Submission::run).toList();
    Supplier<CompletableFuture<List<Triggered>>> trigger =
        () -> router.trigger(first.workflowId(), first.scope(), runs);
    WorkflowSpec<?, ?> spec = first.spec();
    if (spec == null) {
      return trigger.get();
    }
    IntroductionGate gate = gates.computeIfAbsent(first.scope(), scope -> new IntroductionGate());
    return gate.pass(() -> directory.introduce(spec), trigger)
        .thenCompose(
            answers -> {
              if (answers.get(0).result() != Triggered.Result.UNKNOWN_WORKFLOW) {
                return completedFuture(answers);
              }
              // The store has been emptied since the workflow was introduced.
              return directory.introduce(spec).thenCompose(done -> trigger.get());
            });
  }

  static StoreException unsent(Throwable error) {
    return new StoreException(String.valueOf(error.getMessage()), false, error);
  }

  private String idToRepeatWith(Submission request) {
    try {
      return placedId(request);
    } catch (InvalidInputException neverStored) {
      return request.run().id();
    }
  }

  private RuntimeException explain(Throwable error, List<Submission> requests, boolean someStored) {
    if (!(error instanceof StoreException store)) {
      return new CompletionException(error);
    }
    boolean mayExist = someStored || store.mayHaveSucceeded();
    List<String> ids = requests.stream().map(this::idToRepeatWith).toList();
    String subject =
        ids.size() == 1
            ? Words.run(requests.get(0).workflowId(), ids.get(0))
            : "a batch of " + Words.count(ids.size(), "run");

    String state =
        mayExist
            ? "It may have been stored; triggering again with Trigger.runId is safe"
            : "Nothing was stored";
    return new StoreException(
        "Could not trigger %s. %s. %s".formatted(subject, state, store.getMessage()),
        mayExist,
        ids,
        store);
  }
}
