package dev.chisel.suite.flow;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.QUEUED;
import static dev.chisel.RunStatus.RUNNING;
import static dev.chisel.RunStatus.WAITING;
import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.InvalidInputException;
import dev.chisel.Page;
import dev.chisel.Payload;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunSummary;
import dev.chisel.Schedule;
import dev.chisel.Signal;
import dev.chisel.StoreException;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.WorkCommands.Poll;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class PartitionTest extends FlowTest {
  private static final Signal<String> GO = Signal.of("go", String.class);
  private static final WorkflowDefinition<String> WHOLE = defineWorkflow("order", String.class);
  private static final WorkflowDefinition<String> SPLIT = WHOLE.partitions(4);
  private static final Partitions PARTITIONS = Partitions.of(Ids.scope("order"), 4);
  private static final RunQuery ALL = RunQuery.of("order");

  private static Workflow<String, String> echo(WorkflowDefinition<String> definition) {
    return definition.handler(String.class, (ctx, input) -> input);
  }

  private static Workflow<String, Void> locking(WorkflowDefinition<String> definition) {
    return definition
        .key(input -> input)
        .concurrencyPerKey(1)
        .handler((ctx, input) -> ctx.awaitSignal("hold", GO, ofDays(30)));
  }

  private static List<String> words(int count) {
    return upTo(count).stream().map(i -> "k" + i).toList();
  }

  private static String keyIn(int partition) {
    return words(100).stream()
        .filter(key -> PARTITIONS.scopeFor(key).equals(PARTITIONS.scopes().get(partition)))
        .findFirst()
        .orElseThrow();
  }

  private static List<String> ids(List<RunSummary> runs) {
    return runs.stream().map(RunSummary::id).toList();
  }

  @Test
  void runsSpreadOverThePartitionsAndAreCountedAsOneWorkflow() {
    Workflow<String, String> workflow = echo(SPLIT);
    fleet.workers(2, workflow);
    List<RunHandle<String>> runs = triggerAll(workflow, words(100));

    assertThat(results(runs)).isEqualTo(words(100));
    assertThat(runs.stream().map(run -> Ids.scopeOf(run.id())).distinct())
        .containsExactlyInAnyOrderElementsOf(PARTITIONS.scopes());
    assertThat(client.countRuns(ALL.status(COMPLETED))).isEqualTo(100);
    assertThat(
            client.stats("order").activity().stream()
                .mapToLong(minute -> minute.count(COMPLETED))
                .sum())
        .isEqualTo(100);
    assertThat(client.listWorkflows())
        .singleElement()
        .satisfies(info -> assertThat(info.options()).containsEntry("partitions", "4"));
    Engine stranger = fleet.client();
    for (RunHandle<String> run : runs.subList(0, 12)) {
      assertThat(stranger.getRun(run.id()).orElseThrow().workflowId()).isEqualTo("order");
      assertThat(result(stranger.handle(WHOLE.remote(String.class), run.id())))
          .isEqualTo(result(run));
    }
  }

  @Test
  void pagesShowEachRunOnceInBothOrdersThoughSequencesAreEqual() {
    List<String> older = triggerAll(SPLIT.remote(), words(30)).stream().map(RunHandle::id).toList();
    fleet.advance(ofMinutes(1));
    triggerAll(SPLIT.remote(), words(11));
    List<String> oldestFirst = ids(list(ALL));
    List<String> newestFirst = new ArrayList<>(oldestFirst);
    Collections.reverse(newestFirst);

    assertThat(oldestFirst).hasSize(41).doesNotHaveDuplicates();
    assertThat(oldestFirst.subList(0, 30)).containsExactlyInAnyOrderElementsOf(older);
    assertThat(paged(ALL.oldestFirst().limit(3))).isEqualTo(oldestFirst);
    assertThat(paged(ALL.limit(3))).isEqualTo(newestFirst);
    assertThat(client.cancelRuns(ALL.limit(11))).isEqualTo(11);
    assertThat(ids(list(ALL.status(QUEUED)))).containsExactlyInAnyOrderElementsOf(older);
    assertThat(client.deleteRuns(ALL.status(CANCELLED))).isEqualTo(11);
  }

  private List<String> paged(RunQuery query) {
    Engine reader = fleet.client();
    Page<RunSummary> page = reader.listRuns(query);
    List<String> ids = new ArrayList<>(ids(page.items()));
    while (page.cursor().isPresent()) {
      page = reader.listRuns(query.after(page.cursor().get()));
      ids.addAll(ids(page.items()));
    }
    return ids;
  }

  @Test
  void aLockHoldsWhateverCountTheTriggeringEngineHas() {
    Workflow<String, Void> workflow = locking(SPLIT);
    fleet.worker(workflow);
    for (String key : List.of(keyIn(0), keyIn(3))) {
      RunHandle<Void> holder = client.trigger(workflow, key);
      awaitStatus(holder, WAITING);
      List<RunHandle<?>> others =
          List.of(
              fleet.client().trigger(Trigger.ofJson("order", "null").key(key)),
              fleet.client().trigger(Trigger.of(WHOLE.remote(), key).key(key)),
              fleet.client().trigger(Trigger.of(WHOLE.partitions(7).remote(), key).key(key)));

      for (RunHandle<?> other : others) {
        assertThat(awaitReason(other, WaitingFor.Kind.KEY).runIds()).containsExactly(holder.id());
      }
      assertThat(client.countRuns(ALL.key(key))).isEqualTo(4);
      assertThat(client.signal(holder.id(), GO, "go")).isTrue();
      result(holder);
      assertThat(Ids.scopeOf(fleet.client().rerun(holder.id()).id()))
          .isEqualTo(Ids.scopeOf(holder.id()));
    }
  }

  @Test
  void triggersThatAreSentBeforeTheCountIsKnownKeepTheirOrder() {
    fleet.worker(echo(SPLIT)).close();
    String key = keyIn(2);
    List<String> sent =
        upTo(200).stream()
            .map(i -> client.triggerAsync(Trigger.ofJson("order", "null").key(key)))
            .toList()
            .stream()
            .map(run -> run.join().id())
            .toList();

    assertThat(ids(list(ALL))).isEqualTo(sent);
  }

  @Test
  void ownIdsRunIdsAndDeduplicationKeysFindTheirRunFromAnyEngine() {
    Workflow<String, Void> workflow = SPLIT.remote();
    for (String word : List.of(keyIn(0), keyIn(1), keyIn(2))) {
      Trigger<Payload> byName = Trigger.ofJson("order", "null");
      String own = client.trigger(Trigger.of(workflow, word).id(word)).id();
      String once = client.trigger(Trigger.of(workflow, word).deduplicate(word, ofHours(1))).id();
      String spread = client.trigger(workflow, word).id();

      assertThat(own).isEqualTo(workflow.runId(word));
      assertThat(fleet.client().trigger(byName.id(word)).id()).isEqualTo(own);
      assertThat(client.trigger(byName.id(word).key(word)).id()).isEqualTo(own);
      assertThat(client.trigger(byName.runId(own)).id()).isEqualTo(own);
      assertThat(fleet.client().trigger(byName.deduplicate(word, ofHours(1))).id()).isEqualTo(once);
      assertThat(fleet.client().trigger(byName.runId(spread)).id()).isEqualTo(spread);
    }
    assertThat(client.countRuns(ALL)).isEqualTo(9);
  }

  @Test
  void whatCannotStayExactIsRefused() {
    assertThatThrownBy(() -> SPLIT.globalConcurrency(3)).hasMessageContaining("concurrencyPerKey");
    assertThatThrownBy(() -> WHOLE.rateLimit(3, ofHours(1)).partitions(2))
        .hasMessageContaining("rateLimitPerKey");
    assertThatThrownBy(() -> SPLIT.digest(ofHours(1), 5)).hasMessageContaining("key function");
    assertThatThrownBy(() -> WHOLE.partitions(0)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> WHOLE.partitions(65)).hasMessageContaining("at most 64");
    fleet.worker(echo(SPLIT));
    Trigger<Payload> plain = Trigger.ofJson("order", "null");
    for (Trigger<Payload> torn :
        List.of(
            plain.key("a").id("b"),
            plain.key("a").deduplicate("b", ofHours(1)),
            plain.id("a").deduplicate("b", ofHours(1)))) {
      assertThatThrownBy(() -> fleet.client().trigger(torn))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("same text");
      assertThatThrownBy(() -> fleet.client().triggerBatch(List.of(plain, torn)))
          .isInstanceOf(InvalidInputException.class);
    }
    assertThat(client.countRuns(ALL)).isZero();
  }

  @Test
  void aDigestGathersAKeysInputsFromAllEngines() {
    Workflow<String, Integer> digest =
        SPLIT
            .key(input -> input)
            .digest(ofHours(1), 2)
            .handler(Integer.class, (ctx, inputs) -> inputs.size());
    fleet.worker(digest);
    List<RunHandle<Integer>> runs = triggerAll(digest, words(8));
    words(8).forEach(key -> fleet.client().trigger(Trigger.ofJson("order", "null").key(key)));

    assertThat(results(runs)).containsOnly(2);
  }

  @Test
  void aPauseHoldsPartitionsThatAreAddedDuringIt() {
    fleet.worker(echo(WHOLE)).close();
    client.pause("order");
    Workflow<String, String> workflow = echo(SPLIT);
    fleet.worker(workflow);
    List<RunHandle<String>> runs = triggerAll(workflow, words(20));

    runs.forEach(run -> awaitReason(run, WaitingFor.Kind.PAUSED));
    fleet.client().resume("order");
    assertThat(results(runs)).isEqualTo(words(20));
    fleet.client().pause("order");
    triggerAll(workflow, words(20)).forEach(run -> awaitReason(run, WaitingFor.Kind.PAUSED));
  }

  @Test
  void partitionsAreRefusedWhileRunsOrDeduplicationKeysAreStoredAndAreThenPermanent() {
    Engine old = fleet.worker(echo(WHOLE));
    result(client.trigger(Trigger.of(echo(WHOLE), "a").deduplicate("a", ofHours(1))));
    assertThatThrownBy(() -> fleet.worker(echo(SPLIT)))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContainingAll("deleteRuns", "new id");
    client.deleteRuns(ALL);
    assertThatThrownBy(() -> fleet.worker(echo(SPLIT))).hasMessageContaining("deduplication");
    assertThat(client.listWorkers()).hasSize(1);

    fleet.advance(ofHours(2));
    Engine upgraded = fleet.worker();
    Workflow<String, String> split = echo(SPLIT);
    eventually(() -> assertThatCode(() -> upgraded.register(split)).doesNotThrowAnyException());

    RunHandle<String> stale = old.trigger(Trigger.of(echo(WHOLE), "b").id(keyIn(1)));
    assertThat(stale.id()).isEqualTo(split.runId(keyIn(1)));
    assertThat(result(stale)).isEqualTo("b");
    for (int count : List.of(1, 8)) {
      assertThatThrownBy(() -> fleet.worker(echo(WHOLE.partitions(count))))
          .hasMessageContaining("partitions(4)");
    }
  }

  @Test
  void partitionsShareTheSlotsAndOneBacklogStarvesNoOther() {
    List<String> started = new CopyOnWriteArrayList<>();
    Workflow<String, Void> workflow =
        SPLIT.concurrency(1).key(input -> input).handler((ctx, key) -> started.add(key));
    triggerAll(workflow, Collections.nCopies(50, keyIn(0)));
    triggerAll(workflow, Collections.nCopies(50, keyIn(2)));
    fleet.worker(workflow);
    awaitCount(workflow, COMPLETED, 100);

    assertThat(Collections.frequency(started.subList(0, 50), keyIn(2))).isBetween(15, 35);
  }

  @Test
  void onePartitionCanFillEverySlotButAllTogetherFillNoMore() {
    CompletableFuture<Void> go = new CompletableFuture<>();
    AtomicInteger executing = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    Workflow<String, Void> workflow =
        SPLIT
            .concurrency(6)
            .key(input -> input)
            .handler(
                (ctx, key) -> {
                  most.accumulateAndGet(executing.incrementAndGet(), Math::max);
                  go.join();
                  executing.decrementAndGet();
                });
    fleet.worker(workflow);
    try {
      triggerAll(workflow, Collections.nCopies(10, keyIn(1)));
      eventually(() -> assertThat(executing).hasValue(6));
      triggerAll(workflow, words(100));
      assertThat(client.stats("order").count(RUNNING)).isEqualTo(6);
    } finally {
      go.complete(null);
    }
    awaitCount(workflow, COMPLETED, 110);
    assertThat(most).hasValue(6);
  }

  @Test
  void aPartitionThatDoesNotAnswerLeavesItsSlotToTheOthersAndHandsBackWhatItClaimed() {
    CompletableFuture<Void> answer = new CompletableFuture<>();
    CompletableFuture<Void> go = new CompletableFuture<>();
    Workflow<String, Void> workflow =
        SPLIT.concurrency(1).key(input -> input).handler((ctx, key) -> go.join());
    RunHandle<Void> delayed = client.trigger(workflow, keyIn(1));
    Engine worker = fleet.build(builder -> builder.register(workflow));
    fleet.intercept(
        worker,
        (name, arguments, proceed) ->
            name.equals("poll") && delayed.id().startsWith(((Poll) arguments.get(0)).scope())
                ? proceed
                    .get()
                    .thenCompose(
                        polled ->
                            ((Polled) polled).claims().isEmpty()
                                ? CompletableFuture.completedFuture(polled)
                                : answer.thenApply(now -> polled))
                : proceed.get());
    try {
      worker.start();
      awaitStatus(delayed, RUNNING);
      awaitStatus(client.trigger(workflow, keyIn(2)), RUNNING);
      answer.complete(null);
      awaitStatus(delayed, QUEUED);
    } finally {
      answer.complete(null);
      go.complete(null);
    }
    awaitCount(workflow, COMPLETED, 2);
  }

  @Test
  void aChildIsMadeOnceThoughItsKeyChangesBetweenACrashAndTheReplay() {
    Workflow<String, String> child = echo(SPLIT);
    fleet.worker(child);
    Function<String, Workflow<String, String>> parent =
        key ->
            defineWorkflow("parent", String.class)
                .partitions(2)
                .handler(
                    String.class,
                    (ctx, input) ->
                        ctx.await(
                            ctx.trigger(
                                "child", Trigger.of(WHOLE.remote(String.class), input).key(key))));
    Engine first = fleet.worker(parent.apply(keyIn(1)));
    CompletableFuture<Void> killed = new CompletableFuture<>();
    fleet.intercept(
        first,
        (name, arguments, proceed) ->
            proceed
                .get()
                .thenApply(
                    reply -> {
                      if (name.equals("trigger")
                          && ((Triggered) ((List<?>) reply).get(0)).standsForARun()) {
                        fleet.intercept(
                            first,
                            (any, given, unsent) ->
                                any.equals("poll")
                                    ? unsent.get()
                                    : CompletableFuture.failedFuture(
                                        new StoreException("Cut off", false, null)));
                        killed.complete(null);
                      }
                      return reply;
                    }));
    RunHandle<String> run = client.trigger(parent.apply("unused"), "once");
    killed.join();
    fleet.kill(first);
    fleet.worker(parent.apply(keyIn(2)));
    fleet.advance(Fleet.LEASE.plusMinutes(1));

    assertThat(result(run)).isEqualTo("once");
    assertThat(list(ALL.parent(run.id())))
        .singleElement()
        .satisfies(made -> assertThat(made.key()).contains(keyIn(1)));
  }

  @Test
  void aKeyedScheduleFiresOnceInItsKeysPartitionAndSkipsWhileItsRunIsActive() {
    String key = keyIn(3);
    fleet.workers(
        2,
        locking(SPLIT.schedule(Schedule.every(ofHours(1)).onOverlap(Schedule.Overlap.SKIP), key)));
    tick();
    String first = client.schedules().list("order").get(0).lastRunId().orElseThrow();
    tick();

    assertThat(first).startsWith(PARTITIONS.scopeFor(key));
    assertThat(ids(list(ALL))).containsExactly(first);
    client.cancelRun(first);
    eventually(() -> assertThat(client.countRuns(ALL.status(CANCELLED))).isOne());
    tick();
    assertThat(client.countRuns(ALL)).isEqualTo(2);
    String id = client.schedules().list("order").get(0).id();
    awaitReason(fleet.client().schedules().runNow("order", id).orElseThrow(), WaitingFor.Kind.KEY);
  }

  private void tick() {
    fleet.advanceTo(client.schedules().list("order").get(0).nextTick().orElseThrow());
    eventually(
        () -> assertThat(client.schedules().list("order").get(0).lastTick()).contains(fleet.now()));
  }

  @Test
  void aTickIsNotLostWithTheWorkerThatFiredIt() {
    Workflow<String, Void> workflow = locking(SPLIT.schedule(Schedule.every(ofHours(1)), keyIn(3)));
    Engine first = fleet.worker(workflow);
    CompletableFuture<Void> fired = new CompletableFuture<>();
    fleet.intercept(
        first,
        (name, arguments, proceed) -> {
          if (!name.equals("trigger")) {
            return proceed.get();
          }
          fired.complete(null);
          return CompletableFuture.failedFuture(new StoreException("Cut off", false, null));
        });
    fleet.advanceTo(client.schedules().list("order").get(0).nextTick().orElseThrow());
    fired.join();
    fleet.kill(first);
    fleet.workers(2, workflow);

    awaitCount(workflow, WAITING, 1);
    assertThat(client.schedules().list("order").get(0).nextTick())
        .contains(fleet.now().plus(ofHours(1)));
    assertThat(client.countRuns(ALL)).isOne();
  }
}
