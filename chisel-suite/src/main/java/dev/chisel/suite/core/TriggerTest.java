package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.ChiselException;
import dev.chisel.Engine;
import dev.chisel.FatalException;
import dev.chisel.Retention;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunNotFoundException;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.StoreException;
import dev.chisel.Trigger;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import dev.chisel.WorkflowDefinition;
import dev.chisel.WorkflowStats;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TriggerTest extends CoreTest {
  private static final WorkflowDefinition<Integer> TWICE =
      defineWorkflow("twice", Integer.class)
          .validate(
              n -> {
                if (n < 0) {
                  throw new IllegalArgumentException("n must not be negative");
                }
              });

  private final Workflow<Integer, Integer> twice = TWICE.handler(Integer.class, (ctx, n) -> n * 2);

  @Test
  void aServiceWithoutTheHandlerOrAStartTriggersWaitsAndReads() {
    Engine client = client();
    Workflow<Integer, Integer> remote = TWICE.remote(Integer.class);
    RunHandle<Integer> run = client.trigger(remote, 21);
    CompletableFuture<Integer> elsewhere = client().handle(remote, run.id()).resultAsync();

    worker(twice);

    assertThat(result(run)).isEqualTo(42);
    assertThat(elsewhere).succeedsWithin(PATIENCE).isEqualTo(42);
    Run stored = get(client, run);
    assertThat(stored.input().as(Integer.class)).isEqualTo(21);
    assertThat(stored.result().orElseThrow().json()).isEqualTo("42");
    assertThat(stored.finishedAt().orElseThrow())
        .isAfterOrEqualTo(stored.startedAt().orElseThrow());
    assertThat(client.listWorkflows())
        .singleElement()
        .satisfies(info -> assertThat(info.options()).containsEntry("concurrency", "5"));
  }

  @Test
  void concurrentTriggersWithOneIdOrDeduplicationKeyCreateOneRun() {
    List<Engine> clients = List.of(client(), client());
    for (Trigger<Integer> trigger :
        List.of(
            Trigger.of(twice, 1).id("order-1"),
            Trigger.of(twice, 1).deduplicate("k", ofHours(1)))) {
      List<RunHandle<Integer>> runs =
          IntStream.range(0, 40)
              .mapToObj(i -> clients.get(i % 2).triggerAsync(trigger))
              .toList()
              .stream()
              .map(CompletableFuture::join)
              .toList();

      assertThat(runs.stream().map(RunHandle::id).distinct()).hasSize(1);
      assertThat(runs).filteredOn(run -> !run.isDuplicate()).hasSize(1);
    }
    assertThat(clients.get(0).countRuns(RunQuery.of("twice"))).isEqualTo(2);
  }

  @Test
  void asynchronousTriggersKeepTheirOrderFromTheVeryFirst() {
    Engine client = client();
    List<String> ids =
        IntStream.range(0, 300).mapToObj(n -> client.triggerAsync(twice, n)).toList().stream()
            .map(run -> run.join().id())
            .toList();

    assertThat(client.listRuns(RunQuery.of("twice").oldestFirst().limit(300)).items())
        .extracting(RunSummary::id)
        .isEqualTo(ids);
  }

  @Test
  void aDelayedRunWaitsAndStartsNoSooner() {
    Engine engine = worker(twice);
    RunHandle<Integer> soon = engine.trigger(Trigger.of(twice, 1).delay(ofMillis(300)));
    RunHandle<Integer> never = engine.trigger(Trigger.of(twice, 1).at(Instant.MAX));
    RunHandle<Integer> past = engine.trigger(Trigger.of(twice, 1).at(Instant.MIN));

    result(soon);
    result(past);

    assertThat(get(engine, soon).startedAt().orElseThrow())
        .isAfterOrEqualTo(get(engine, soon).createdAt().plusMillis(300));
    assertThat(get(engine, never).waitingFor().orElseThrow().kind())
        .isEqualTo(WaitingFor.Kind.DELAY);
  }

  @Test
  void aBatchOverMixedWorkflowsReturnsItsRunsInOrder() {
    Workflow<String, String> shout =
        defineWorkflow("shout", String.class).handler(String.class, (ctx, text) -> text + "!");
    List<Trigger<?>> triggers =
        IntStream.range(0, 1200)
            .<Trigger<?>>mapToObj(
                n -> n % 2 == 0 ? Trigger.of(twice, n) : Trigger.of(shout, "n" + n))
            .toList();

    List<RunHandle<Object>> runs = worker(twice, shout).triggerBatch(triggers);

    for (int n = 0; n < runs.size(); n++) {
      assertThat(result(runs.get(n))).isEqualTo(n % 2 == 0 ? (Object) (n * 2) : "n" + n + "!");
    }
  }

  @Test
  void aBatchWithOneBadTriggerStoresNothing() {
    worker(defineWorkflow("keyed", Integer.class).concurrencyPerKey(1).handler((ctx, n) -> {}));
    Engine client = client();

    for (Trigger<?> bad :
        List.of(
            Trigger.of(twice, -1),
            Trigger.ofJson("keyed", "1"),
            Trigger.ofJson("unknown", "1"),
            Trigger.ofJson("keyed", "{").key("k"))) {
      assertThatThrownBy(() -> client.triggerBatch(List.of(Trigger.of(twice, 1), bad)))
          .isInstanceOf(ChiselException.class)
          .isNotInstanceOf(StoreException.class);
    }

    assertThat(client.countRuns(RunQuery.of("twice"))).isZero();
  }

  @Test
  void anInputSentByNameIsValidatedByTheWorkerIfTheCallerCouldNot() {
    worker(twice);
    Engine client = client();

    assertThat(result(client.trigger(Trigger.ofJson("twice", "\uFEFF 4\r\n"))).json())
        .isEqualTo("8");
    assertThat(failure(client.trigger(Trigger.ofJson("twice", "-4"))).message())
        .contains("n must not be negative");
  }

  @Test
  void onlyARunThatHasEndedCanBeDeleted() {
    Engine client = client();
    RunHandle<Integer> run = client.trigger(twice, 1);
    assertThat(client.deleteRun(run.id())).isFalse();
    assertThat(client.cancelRun(run.id())).isTrue();

    assertThat(client.deleteRun(run.id())).isTrue();

    assertThat(client.getRun(run.id())).isEmpty();
    assertThatThrownBy(() -> result(run)).isInstanceOf(RunNotFoundException.class);
    assertThat(client.getRun("{not} an id")).isEmpty();
    assertThat(client.cancelRun("")).isFalse();
  }

  @Test
  void retentionKeepsEachFinalStatusByItsOwnRule() {
    Retention retention = Retention.forever().completed(ofDays(1), 3).cancelled(ofMillis(200), 100);
    Workflow<Integer, Void> mixed =
        defineWorkflow("mixed", Integer.class)
            .retention(retention)
            .handler(
                (ctx, n) -> {
                  if (n % 2 == 0) {
                    throw new FatalException("even");
                  }
                });
    Engine engine = worker(mixed);
    engine.cancelRun(engine.trigger(Trigger.of(mixed, 1).delay(ofDays(1))).id());

    triggerMany(engine, mixed, 20);

    eventually(
        () -> {
          WorkflowStats stats = engine.stats("mixed");
          assertThat(Stream.of(RunStatus.values()).map(stats::count))
              .containsExactly(0L, 0L, 0L, 3L, 10L, 0L);
        });
  }
}
