package dev.chisel.suite.core;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Action;
import dev.chisel.ChildRun;
import dev.chisel.Engine;
import dev.chisel.Retry;
import dev.chisel.Run;
import dev.chisel.RunHandle;
import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.RunSummary;
import dev.chisel.Signal;
import dev.chisel.Trigger;
import dev.chisel.TypeRef;
import dev.chisel.WaitingFor;
import dev.chisel.Workflow;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest extends CoreTest {
  private static final Signal<Boolean> GO = Signal.of("go", Boolean.class);

  record Box<T>(T content, Optional<String> note) {}

  record Times(
      Instant at,
      LocalDate day,
      OffsetDateTime offset,
      ZonedDateTime zoned,
      Duration span,
      BigDecimal price,
      long big) {}

  record Before(String id) {}

  record After(String id, String note) {}

  @Test
  void recordsGenericsAndTimesAreEqualAtFirstExecutionAndOnReplay() {
    TypeRef<Map<String, List<Box<Times>>>> type = new TypeRef<>() {};
    Times times =
        new Times(
            Instant.parse("2031-03-04T05:06:07.123456789Z"),
            LocalDate.of(2031, 3, 4),
            OffsetDateTime.parse("2031-03-04T05:06:07+05:45"),
            ZonedDateTime.parse("2031-10-26T02:30:00+01:00[Europe/Berlin]"),
            Duration.ofNanos(1_500_000_001),
            new BigDecimal("12345678901234567890.10"),
            Long.MAX_VALUE);
    Map<String, List<Box<Times>>> value =
        Map.of("a", List.of(new Box<>(times, Optional.empty())), "none", List.of());
    List<Object> seen = new CopyOnWriteArrayList<>();
    Workflow<Map<String, List<Box<Times>>>, Map<String, List<Box<Times>>>> echo =
        defineWorkflow("echo", type)
            .handler(
                type,
                (ctx, input) -> {
                  seen.add(input);
                  seen.add(ctx.step("copy", type, () -> value));
                  ctx.sleep("rest", ofMillis(400));
                  return input;
                });

    assertThat(run(echo, value)).isEqualTo(value);
    assertThat(seen)
        .hasSize(4)
        .allSatisfy(each -> assertThat(each).isEqualTo(value).isNotSameAs(value));
  }

  @Test
  void catchingThrowableAroundASleepNeitherCompletesTheRunNorRunsALaterStep() {
    Workflow<Void, String> greedy =
        defineWorkflow("greedy", Void.class)
            .handler(
                String.class,
                (ctx, none) -> {
                  for (Action call :
                      List.<Action>of(
                          () -> ctx.sleep("rest", ofHours(1)),
                          () -> ctx.step("later", effect("later")))) {
                    try {
                      call.run();
                    } catch (Throwable swallowed) {
                      effects.add("caught");
                    }
                  }
                  return "too early";
                });
    Engine engine = worker(greedy);

    Run run = awaitStatus(engine, engine.trigger(greedy, null), RunStatus.WAITING);

    assertThat(run.waitingFor().orElseThrow().kind()).isEqualTo(WaitingFor.Kind.SLEEP);
    assertThat(effects).containsExactly("caught", "caught");
  }

  @Test
  void aStepInAFinallyBlockRunsOnlyAtTheRealExit() {
    Workflow<Void, Void> tidy =
        defineWorkflow("tidy", Void.class)
            .handler(
                (ctx, none) -> {
                  try {
                    ctx.sleep("rest", ofMillis(400));
                    ctx.step("work", effect("work"));
                  } finally {
                    ctx.step("tidy", effect("tidy"));
                  }
                });

    run(tidy, null);

    assertThat(effects).containsExactly("work", "tidy");
  }

  @Test
  void aDeployMayAddAStepAndAFieldWhileRunsWait() {
    RunHandle<String> run = parkUnderTheOldCode("a").get(0);
    Engine engine =
        worker(
            defineWorkflow("deployed", After.class)
                .handler(
                    String.class,
                    (ctx, input) -> {
                      ctx.step("added", effect("added"));
                      After loaded =
                          ctx.step("load", After.class, () -> new After("again", "again"));
                      ctx.awaitSignal("wait", GO, ofHours(1));
                      return input.note() + " " + loaded.id();
                    }));

    engine.signal(run.id(), GO, true);

    assertThat(result(run)).isEqualTo("null a");
    assertThat(effects).containsExactly("added");
  }

  @Test
  void aRunThatCannotBeDecodedFailsAloneAndCanBeRetried() {
    record Numbered(int id) {}
    List<RunHandle<String>> runs = parkUnderTheOldCode("7", "seven");
    Engine wrong =
        worker(
            defineWorkflow("deployed", Before.class)
                .retry(Retry.fixed(9, ofHours(1)))
                .handler(
                    String.class,
                    (ctx, input) -> {
                      try {
                        return "n" + ctx.step("load", Numbered.class, () -> new Numbered(0)).id();
                      } catch (RuntimeException swallowed) {
                        return "swallowed";
                      }
                    }));
    runs.forEach(run -> wrong.signal(run.id(), GO, true));

    assertThat(result(runs.get(0))).isEqualTo("n7");
    assertThat(failure(runs.get(1)).message())
        .contains("step \"load\"", "Numbered", "field \"id\"", "retry the run");

    wrong.close();
    worker(oldCode()).retryRun(runs.get(1).id());
    assertThat(result(runs.get(1))).isEqualTo("seven");
  }

  private static Workflow<Before, String> oldCode() {
    return defineWorkflow("deployed", Before.class)
        .handler(
            String.class,
            (ctx, input) -> {
              Before loaded = ctx.step("load", Before.class, () -> input);
              ctx.awaitSignal("wait", GO, ofHours(1));
              return loaded.id();
            });
  }

  private List<RunHandle<String>> parkUnderTheOldCode(String... ids) {
    Workflow<Before, String> workflow = oldCode();
    Engine client = client();
    List<RunHandle<String>> runs =
        Stream.of(ids).map(id -> client.trigger(workflow, new Before(id))).toList();
    try (Engine old = worker(workflow)) {
      runs.forEach(run -> awaitStatus(old, run, RunStatus.WAITING));
    }
    return runs;
  }

  @Test
  void aNameUsedTwiceFailsTheRunEvenIfTheHandlerCatchesEverything() {
    Workflow<Void, Void> loop =
        defineWorkflow("loop", Void.class)
            .retry(Retry.fixed(3, ofHours(1)))
            .handler(
                (ctx, none) -> {
                  for (int i = 0; i < 3; i++) {
                    try {
                      ctx.step("send", effect("send"));
                    } catch (Throwable swallowed) {
                      effects.add("caught");
                    }
                  }
                });

    assertThat(failureOf(loop, null).message()).contains("\"send\"", "two durable calls");
    assertThat(effects).containsExactly("send", "caught", "caught");
  }

  @Test
  void aDurableCallInsideAStepOrOnAnotherThreadFailsTheRun() {
    Workflow<Boolean, Void> misplaced =
        defineWorkflow("misplaced", Boolean.class)
            .handler(
                (ctx, nested) -> {
                  Runnable inner = () -> ctx.step("inner", effect("inner"));
                  if (nested) {
                    ctx.step("outer", inner::run);
                  } else {
                    CompletableFuture.runAsync(inner, task -> new Thread(task).start())
                        .exceptionally(e -> null)
                        .join();
                  }
                });

    assertThat(failureOf(misplaced, true).message()).contains("\"inner\" inside step \"outer\"");
    assertThat(failureOf(misplaced, false).message()).contains("\"inner\" on another thread");
    assertThat(effects).isEmpty();
  }

  @Test
  void aParentThatReplaysHasExactlyOneChild() {
    Workflow<Integer, Void> child =
        defineWorkflow("child", Integer.class).handler((ctx, n) -> ctx.step("do", effect("child")));
    Set<String> ids = ConcurrentHashMap.newKeySet();
    Workflow<Void, Void> parent =
        defineWorkflow("parent", Void.class)
            .handler(
                (ctx, none) -> {
                  ChildRun<Void> started = ctx.trigger("start", child, 1);
                  ids.add(started.id());
                  ctx.sleep("one", ofMillis(200));
                  ctx.sleep("two", ofMillis(200));
                  ctx.await(started);
                });
    Engine engine = worker(parent, child);

    result(engine.trigger(parent, null));

    assertThat(effects).containsExactly("child");
    assertThat(engine.listRuns(RunQuery.of("child")).items())
        .extracting(RunSummary::id)
        .containsExactlyElementsOf(ids);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{tag}:* \r\n\0", "订单/😀 ünï", "memo", "c:x", " ", "%s %n \\ \" '"})
  void anyTextWorksAsAWorkflowIdStepNameOwnIdKeyOrTag(String text) {
    Workflow<String, String> odd =
        defineWorkflow(text, String.class)
            .key(input -> input)
            .concurrencyPerKey(1)
            .handler(
                String.class,
                (ctx, input) -> {
                  String kept =
                      ctx.step(
                          text,
                          String.class,
                          () -> {
                            effects.add(input);
                            return input;
                          });
                  ctx.sleep(text + text, ofMillis(150));
                  return kept;
                });
    Engine engine = worker(odd);

    RunHandle<String> run =
        engine.trigger(Trigger.of(odd, text).id(text).tags(text).deduplicate(text, ofHours(1)));

    assertThat(result(run)).isEqualTo(text);
    assertThat(effects).containsExactly(text);
    assertThat(run.id()).isEqualTo(odd.runId(text)).matches("[a-z0-9-]+");
    Run stored = get(client(), run);
    assertThat(
            List.of(
                stored.workflowId(),
                stored.key().orElseThrow(),
                stored.externalId().orElseThrow(),
                stored.steps().get(0).name()))
        .containsOnly(text);
    assertThat(engine.listRuns(RunQuery.of(text).tag(text).key(text)).items()).hasSize(1);
  }
}
