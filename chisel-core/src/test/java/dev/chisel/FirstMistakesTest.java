package dev.chisel;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.chisel.testing.TestEngine;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What a new user gets wrong first. Each mistake ends in a message that leads to its fix. */
class FirstMistakesTest {
  private static final Duration HOUR = Duration.ofHours(1);
  private static final Workflow<Void, Void> GREET =
      defineWorkflow("greet", Void.class).handler((ctx, none) -> {});

  @AutoClose private final TestEngine test = TestEngine.create();

  record Parcel(String id, Instant packedAt) {}

  static final class Customer {
    public final List<Invoice> invoices = new ArrayList<>();
  }

  record Invoice(Customer customer) {}

  @SuppressWarnings("ClassCanBeStatic") // that is the mistake
  final class Entity {
    private final String id;

    Entity(String id) {
      this.id = id;
    }

    public String getId() {
      return id;
    }
  }

  @Test
  void aRandomValueOutsideAStepIsFoundByTheReplayCheck() {
    Workflow<Void, Void> workflow =
        workflow(
            (ctx, none) -> {
              String reference = UUID.randomUUID().toString();
              ctx.step("charge", () -> ctx.logger().info(reference));
            });

    assertThatThrownBy(() -> test.checkReplay(workflow, null))
        .hasMessageContainingAll("step \"charge\" used the values", "into steps");
  }

  @Test
  void theClockOutsideAStepIsFoundInsideARecordToo() {
    Workflow<Void, Void> workflow =
        workflow(
            (ctx, none) -> {
              Parcel parcel = new Parcel("p", Instant.now());
              ctx.compensate("unpack", () -> ctx.logger().info("{}", parcel));
            });

    assertThatThrownBy(() -> test.checkReplay(workflow, null))
        .hasMessageContaining("step \"unpack\" used the values [p, 2");
  }

  @Test
  void theSameValuesFromAStepPassTheReplayCheck() {
    AtomicInteger sent = new AtomicInteger();
    test.checkReplay(
        workflow(
            (ctx, none) -> {
              Parcel parcel =
                  ctx.step(
                      "pack",
                      Parcel.class,
                      () -> new Parcel("p" + UUID.randomUUID(), Instant.now()));
              ctx.step("send", () -> sent.addAndGet(parcel.id().length()));
            }),
        null);

    assertThat(sent).hasValue(37);
  }

  @Test
  void aRandomStepNameIsWarnedOfInTheRunsLog() {
    assertThat(
            logOf(
                (ctx, none) -> {
                  ctx.step("send-" + UUID.randomUUID(), () -> {});
                  ctx.sleep("rest", HOUR);
                }))
        .singleElement()
        .asString()
        .contains(
            "did not reach its earlier call \"send-",
            "made the new call \"send-",
            "get that inside a step");
  }

  @Test
  void aBranchOnTheClockThatSkipsStoredCallsIsWarnedOf() {
    Instant closing = test.now().plusSeconds(1);

    assertThat(
            logOf(
                (ctx, none) -> {
                  if (test.now().isBefore(closing)) {
                    ctx.sleep("rest", HOUR);
                    ctx.step("ship", () -> {});
                  }
                }))
        .singleElement()
        .asString()
        .contains("call \"rest\", and returned");
  }

  @Test
  void aStepAddedAheadOfTheStoredCallsIsNotWarnedOf() {
    Instant deploy = test.now().plusSeconds(1);

    assertThat(
            logOf(
                (ctx, none) -> {
                  if (test.now().isAfter(deploy)) {
                    ctx.step("added", () -> {});
                  }
                  ctx.sleep("rest", HOUR);
                }))
        .isEmpty();
  }

  @Test
  void aStepInALoopUnderOneNameIsToldToUseTheIndex() {
    assertFailsAtOnce(
        (ctx, none) -> List.of(1, 2).forEach(i -> ctx.step("send", () -> {})),
        "the name \"send\" for two",
        "put the index");
  }

  @Test
  void aGenericClassIsToldToUseATypeRef() {
    assertFailsAtOnce(
        (ctx, none) -> ctx.step("list", List.class, List::of),
        "new TypeRef<List<...>>() {} in place of List.class");
  }

  @Test
  void aFutureIsToldToBeAwaitedInTheStep() {
    assertThatThrownBy(() -> new TypeRef<CompletableFuture<String>>() {})
        .hasMessageContaining("Wait for it inside the step");
    assertThatThrownBy(() -> Step.of("send", Future.class, () -> null))
        .hasMessageContaining("Wait for it inside the step");
  }

  @Test
  void entitiesThatReferToEachOtherAreToldToBecomeARecord() {
    Customer customer = new Customer();
    customer.invoices.add(new Invoice(customer));

    assertFailsAtOnce(
        (ctx, none) -> ctx.step("load", Customer.class, () -> customer),
        "step \"load\"",
        "refer to each other",
        "Use a record");
  }

  @Test
  void anEntityThatCannotBeReadBackFailsAtItsStep() {
    assertFailsAtOnce(
        (ctx, none) -> ctx.step("load", Entity.class, () -> new Entity("7")),
        "step \"load\"",
        "Make it static, or a record");
  }

  @Test
  void aSleepInsideAStepIsToldToMoveToTheHandler() {
    assertFailsAtOnce(
        (ctx, none) -> ctx.step("poll", () -> ctx.sleep("rest", HOUR)),
        "\"rest\" inside step \"poll\"",
        "in the handler itself");
  }

  @Test
  void aSlowStepIsToldWhichTimeoutToRaise() {
    Step<Void> slow =
        Step.of("export", () -> Thread.currentThread().join())
            .timeout(Duration.ofMillis(1))
            .retry(Retry.none());

    assertFailsAtOnce((ctx, none) -> ctx.step(slow), "raise Step.timeout");
  }

  @Test
  void forgettingStartIsNamedByTheWaitForAResult() {
    try (Engine engine = Engine.builder(MemoryStore.create()).register(GREET).build()) {
      assertTimesOutSaying(engine.trigger(GREET, null), "call start()");
    }
  }

  @Test
  void forgettingRegisterIsNamedByTheWaitForAResult() {
    assertTimesOutSaying(test.engine().trigger(GREET, null), "register it with its handler");
  }

  @Test
  void runsThatNobodyExecutesOrWaitsForAreWarnedOfOnce() {
    Workflow<Void, Void> served = defineWorkflow("served", Void.class).handler((ctx, none) -> {});
    Workflow<Void, Void> forgotten = defineWorkflow("forgotten", Void.class).remote();
    Store store = MemoryStore.create();
    try (Warnings warnings = new Warnings();
        Engine worker = Engine.builder(store).register(served).build();
        Engine producer = Engine.builder(store).build()) {
      worker.start();
      worker.pause(served.id());
      producer.trigger(served, null);
      producer.trigger(forgotten, null);
      producer.trigger(forgotten, null);

      await().atMost(Duration.ofMinutes(1)).until(() -> !warnings.about("forgotten").isEmpty());

      assertThat(warnings.about("forgotten")).singleElement().asString().contains("call start()");
      assertThat(warnings.about("served")).isEmpty();
    }
  }

  @Test
  void givingUpDuringABackoffShowsWhatTheStepThrew() {
    RunHandle<Void> run =
        test.trigger(
            workflow(
                (ctx, none) ->
                    ctx.step(
                        "charge",
                        () -> {
                          throw new IOException("no API key");
                        })),
            null);

    assertTimesOutSaying(run, "It threw java.io.IOException: no API key");
  }

  @Test
  void givingUpDuringABackoffShowsWhatTheHandlerThrew() {
    RunHandle<Void> run = test.trigger(workflow((ctx, none) -> ctx.currentStep()), null);

    assertTimesOutSaying(run, "currentStep() works only in a step's body");
  }

  @Test
  void anOwnIdUsedAsARunIdIsToldHowToConvertIt() {
    test.trigger(Trigger.of(GREET, null).id("order-1"));

    assertThatThrownBy(() -> test.engine().handle(GREET, "order-1").result(HOUR))
        .isInstanceOf(RunNotFoundException.class)
        .hasMessageContaining("workflow.runId(id)");
  }

  private static Workflow<Void, Void> workflow(VoidHandler<Void> handler) {
    return defineWorkflow("mistake", Void.class).handler(handler);
  }

  private List<String> logOf(VoidHandler<Void> handler) {
    RunHandle<Void> run = test.trigger(workflow(handler), null);
    test.result(run);
    return test.getRun(run.id()).log().stream().map(Run.LogLine::message).toList();
  }

  private void assertFailsAtOnce(VoidHandler<Void> handler, String... words) {
    Instant start = test.now();
    assertThatThrownBy(() -> test.run(workflow(handler), null))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContainingAll(words);
    assertThat(test.now()).isEqualTo(start);
  }

  /** A timeout waits only briefly for its explanation, which a loaded machine can miss. */
  private static void assertTimesOutSaying(RunHandle<?> run, String words) {
    await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThatThrownBy(() -> run.result(Duration.ZERO))
                    .isInstanceOf(TimeoutException.class)
                    .hasMessageContaining(words));
  }
}
