package dev.chisel.testing;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import dev.chisel.Step;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import java.io.ByteArrayOutputStream;
import java.io.StringWriter;
import java.math.BigInteger;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.Period;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.spec.IvParameterSpec;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class CapturedValuesTest {
  private static final Workflow<String, Void> CHILD =
      defineWorkflow("child", String.class).handler((ctx, input) -> {});

  @AutoClose private final TestEngine test = TestEngine.create(CHILD);

  static class Entity {
    final int id;

    Entity(int id) {
      this.id = id;
    }
  }

  static final class Order extends Entity {
    final List<Object> lines = new ArrayList<>();

    Order(int id, Object... lines) {
      super(id);
      this.lines.addAll(List.of(lines));
    }
  }

  record Wrapper(Object content) {}

  static Stream<Named<IntFunction<Object>>> values() {
    List<Entity> constants = List.of(new Entity(0), new Entity(1));
    return Stream.of(
        named("BigInteger", BigInteger::valueOf),
        named("char", n -> (char) ('a' + n)),
        named("short", n -> (short) n),
        named("Date", n -> Date.from(Instant.ofEpochMilli(n))),
        named("Period", Period::ofDays),
        named("URI", n -> URI.create("urn:order:" + n)),
        named("Path", n -> Path.of("file-" + n)),
        named("StringBuilder", n -> new StringBuilder("n" + n).reverse()),
        named("bytes", n -> new byte[] {1, (byte) n}),
        named("ByteBuffer", n -> ByteBuffer.allocate(4).putInt(n)),
        named("nested arrays", n -> new String[][] {{"a"}, {"b" + n}}),
        named("list", n -> List.of("a", n)),
        named("list's length", n -> IntStream.range(0, n).boxed().toList()),
        named("list's order", n -> List.of(n % 2, 1 - n % 2)),
        named("linked set's order", n -> new LinkedHashSet<>(List.of(n % 2, 1 - n % 2))),
        named("set of beans", n -> new HashSet<>(List.of(new Entity(-1), new Entity(n)))),
        named("map's key", n -> Map.of(n, "a", -1, "b")),
        named("map's value", n -> Map.of("a", List.of(n))),
        named("Optional", Optional::of),
        named("OptionalInt", OptionalInt::of),
        named("AtomicReference", AtomicReference::new),
        named("AtomicInteger", AtomicInteger::new),
        named("AtomicLongArray", n -> new AtomicLongArray(new long[] {n})),
        named("StringJoiner", n -> new StringJoiner(",").add("n" + n)),
        named("StringWriter", n -> new StringWriter().append("n" + n)),
        named("written bytes", CapturedValuesTest::written),
        named("cipher's vector", n -> new IvParameterSpec(new byte[] {(byte) n})),
        named(
            "request's header",
            n ->
                HttpRequest.newBuilder(URI.create("http://localhost"))
                    .header("Idempotency-Key", "k" + n)
                    .build()),
        named("trigger's input", n -> Trigger.of(CHILD, "n" + n)),
        named("inherited field", Order::new),
        named("bean in a record", n -> new Wrapper(new Order(1, new Entity(n)))),
        named("one of two constants", n -> constants.get(n % 2)),
        named("null or not", n -> new Wrapper(n == 0 ? null : "some")),
        named("lambda", n -> (IntSupplier) () -> n),
        named("cycle", CapturedValuesTest::orderThatHoldsItself));
  }

  private static ByteArrayOutputStream written(int n) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(n);
    return bytes;
  }

  private static Order orderThatHoldsItself(int n) {
    Order order = new Order(1);
    order.lines.addAll(List.of(order, n));
    return order;
  }

  private static Workflow<Void, Void> carrying(Callable<Object> make) {
    return defineWorkflow("carry", Void.class)
        .handler(
            (ctx, none) -> {
              Object value = make.call();
              ctx.step("use", () -> assertThat(value).isNotNull());
            });
  }

  @ParameterizedTest
  @MethodSource("values")
  void aValueThatDiffersOnReplayFailsTheCheck(IntFunction<Object> make) {
    AtomicInteger executions = new AtomicInteger();

    assertThatThrownBy(
            () -> test.checkReplay(carrying(() -> make.apply(executions.getAndIncrement())), null))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("step \"use\" used", "on replay uses");
  }

  @ParameterizedTest
  @MethodSource("values")
  void aValueThatIsMadeAlikeOnReplayPasses(IntFunction<Object> make) {
    assertThat(test.checkReplay(carrying(() -> make.apply(7)), null)).isNull();
  }

  @Test
  void theMessageLeadsToTheFieldThatDiffers() {
    AtomicInteger executions = new AtomicInteger(40);
    Callable<Object> order = () -> new Order(1, "pen", new Entity(executions.getAndIncrement()));

    assertThatThrownBy(() -> test.checkReplay(carrying(order), null))
        .hasMessageContaining("[40], and on replay uses [41], at .lines[1].id");
  }

  @Test
  void servicesAndRecordersMayChangeBetweenReplays() {
    List<String> recorder = new ArrayList<>();
    AtomicInteger calls = new AtomicInteger();
    Order service = new Order(1);
    Workflow<Void, Void> sound =
        defineWorkflow("sound", Void.class)
            .handler(
                (ctx, none) -> {
                  Wrapper client = new Wrapper(service);
                  Random random = new Random();
                  Set<Entity> unordered = new HashSet<>();
                  IntStream.range(0, 20).forEach(n -> unordered.add(new Entity(n)));
                  ctx.compensate("undo", () -> recorder.add("undo"));
                  for (String name : List.of("first", "second")) {
                    ctx.step(
                        name,
                        () -> {
                          recorder.add(ctx.currentStep().name());
                          ((Order) client.content()).lines.add(random.nextInt(unordered.size()));
                        });
                    ctx.sleep("after " + name, Duration.ofHours(1));
                  }
                  ctx.parallel(Step.of("count", Integer.class, calls::incrementAndGet));
                });

    test.checkReplay(sound, null);

    assertThat(recorder).containsExactly("first", "second");
    assertThat(service.lines).hasSize(2);
    assertThat(calls).hasValue(1);
  }

  @Test
  void aListThatOneStepFillsForTheNextFailsTheCheck() {
    Workflow<Void, Void> leaky =
        defineWorkflow("leaky", Void.class)
            .handler(
                (ctx, none) -> {
                  List<String> found = new ArrayList<>();
                  ctx.step("find", () -> found.add("a"));
                  ctx.parallel(
                      Step.of("other", () -> {}), Step.of("send", () -> found.forEach(item -> {})));
                });

    assertThatThrownBy(() -> test.checkReplay(leaky, null))
        .hasMessageContaining("step \"send\" used the values [a collection of 1 element]");
  }

  static Stream<Named<IntFunction<List<Trigger<Void>>>>> children() {
    Trigger<Void> plain = Trigger.of(CHILD, "same");
    return Stream.of(
        named("input", n -> List.of(Trigger.of(CHILD, "input " + n))),
        named("second input", n -> List.of(plain, Trigger.of(CHILD, "input " + n))),
        named("key", n -> List.of(plain.key("key " + n))),
        named("tag", n -> List.of(plain.tags("tag " + n))),
        named("priority", n -> List.of(plain.priority(n))),
        named("delay", n -> List.of(plain.delay(Duration.ofSeconds(n)))),
        named("id", n -> List.of(plain.id("id " + n))));
  }

  private static Workflow<Void, Void> parentOf(Callable<List<Trigger<Void>>> children) {
    return defineWorkflow("parent", Void.class)
        .handler((ctx, none) -> ctx.triggerBatch("start", children.call()));
  }

  @ParameterizedTest
  @MethodSource("children")
  void aChildThatDiffersOnReplayFailsTheCheck(IntFunction<List<Trigger<Void>>> make) {
    AtomicInteger executions = new AtomicInteger();

    assertThatThrownBy(
            () -> test.checkReplay(parentOf(() -> make.apply(executions.getAndIncrement())), null))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("call \"start\" triggered", "on replay triggers");
  }

  @ParameterizedTest
  @MethodSource("children")
  void aChildThatIsMadeAlikeOnReplayPasses(IntFunction<List<Trigger<Void>>> make) {
    assertThat(test.checkReplay(parentOf(() -> make.apply(7)), null)).isNull();
  }
}
