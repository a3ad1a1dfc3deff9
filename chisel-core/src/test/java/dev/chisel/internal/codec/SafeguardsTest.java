package dev.chisel.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.chisel.Codec;
import dev.chisel.Engine;
import dev.chisel.TypeRef;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;

@SuppressWarnings({
  "UnusedMethod",
  "UnusedVariable",
  "ClassCanBeStatic",
  "JavaUtilDate",
  "EffectivelyPrivate",
  "NullOptional",
  "UnnecessaryStringBuilder"
}) // mistakes on purpose
class SafeguardsTest {
  private final Values production = new Values(Codec.jackson(), 100_000);
  private final Values strict = production.strict();
  private final Logger logger = (Logger) LoggerFactory.getLogger(Engine.class);
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();

  @BeforeEach
  void listen() {
    log.start();
    logger.setLevel(Level.WARN);
    logger.setAdditive(false);
    logger.addAppender(log);
  }

  @AfterEach
  void stopListening() {
    logger.detachAppender(log);
    logger.setAdditive(true);
    logger.setLevel(null);
  }

  private List<String> warnings() {
    return log.list.stream()
        .map(ILoggingEvent::getFormattedMessage)
        .filter(line -> line.endsWith("logged once."))
        .toList();
  }

  record Upload(String name, InputStream content) {}

  record Batch(List<Upload> uploads) {}

  record Holder<T>(T item) {}

  record Point(int x) {}

  record ByStream(Map<InputStream, String> names) {}

  static final class Download {
    private final InputStream content;

    Download(InputStream content) {
      this.content = content;
    }
  }

  static class Client {
    private final InputStream content = InputStream.nullInputStream();
  }

  class Inner {
    public int count;
  }

  @FunctionalInterface
  interface Rule {
    boolean allows(int amount);
  }

  sealed interface Source {}

  record Streamed(InputStream content) implements Source {}

  private static Type local() {
    class Local {
      public int count;
    }
    return Local.class;
  }

  static Stream<Arguments> typesThatCannotWork() {
    return Stream.of(
        arguments(InputStream.class, "InputStream is abstract"),
        arguments(Runnable.class, "Store plain values"),
        arguments(new TypeRef<List<InputStream>>() {}.type(), "InputStream is abstract"),
        arguments(new TypeRef<Stream<String>>() {}.type(), "Stream is abstract"),
        arguments(new TypeRef<SortedSet<Point>>() {}.type(), "not Comparable"),
        arguments(new TypeRef<Holder<Thread>>() {}.type(), "at field \"item"),
        arguments(Download.class, "at field \"content\""),
        arguments(Source.class, "at field \"content\""),
        arguments(ByStream.class, "at field \"names\""),
        arguments(Client.class, "no field that can be stored"),
        arguments(new TypeRef<Frozen<Point>>() {}.type(), "Declare a List"),
        arguments(Inner.class, "Make it static"),
        arguments(local(), "static"),
        arguments(Rule.class, "is a function"));
  }

  @ParameterizedTest
  @MethodSource("typesThatCannotWork")
  void aTypeThatCannotWorkIsRefusedByEveryEngine(Type type, String advice) {
    for (Values values : List.of(production, strict, production)) {
      assertThatThrownBy(() -> values.requireUsable(type))
          .hasMessageContainingAll(type.getTypeName(), advice);
    }
  }

  static Stream<Arguments> typesWithAFieldThatCannotWork() {
    return Stream.of(
        arguments(Upload.class, "content"),
        arguments(Batch.class, "uploads.content"),
        arguments(new TypeRef<Holder<Supplier<String>>>() {}.type(), "item"),
        arguments(new TypeRef<Holder<BitSet>>() {}.type(), "item"),
        arguments(Pending.class, "result"),
        arguments(new TypeRef<Holder<Frozen<String>>>() {}.type(), "item"));
  }

  /** Like Guava's ImmutableList. */
  abstract static class Frozen<T> extends AbstractList<T> {
    Frozen(int size, boolean shared) {}
  }

  record Pending(CompletableFuture<String> result) {}

  @ParameterizedTest
  @MethodSource("typesWithAFieldThatCannotWork")
  void aFieldThatMayAlwaysBeNullIsRefusedInATestAndWarnedOfOnceInProduction(Type type, String field)
      throws ValueException {
    assertThatThrownBy(() -> strict.requireUsable(type))
        .hasMessageContaining("at field \"" + field);

    production.requireUsable(type);
    production.requireUsable(type);
    assertThat(warnings()).singleElement().asString().contains("at field \"" + field);
  }

  static class Masked {
    private String card = "";

    public String getCard() {
      return "****";
    }
  }

  static class Partly {
    @JsonProperty public String name = "Ada";
    private long balance;
  }

  static class Parent {
    public List<Child> children = new ArrayList<>();
  }

  static class Child {
    public String name = "Bo";
    private Parent parent;
  }

  static class Wired {
    public int count;
    private Runnable callback;
  }

  @SuppressWarnings("serial")
  static class Hits extends ArrayList<String> {
    public int total;
  }

  record Loose(Object anything) {}

  record Dated(Date at) {}

  record Export(Path file) {}

  record Ranked(SortedMap<String, Integer> scores) {}

  static Stream<Arguments> valuesThatLoseData() {
    Masked masked = new Masked();
    masked.card = "4242";
    Partly partly = new Partly();
    partly.balance = 4242;
    Parent parent = new Parent();
    parent.children.add(new Child());
    parent.children.get(0).parent = parent;
    Hits hits = new Hits();
    hits.total = 4242;
    Wired wired = new Wired();
    wired.callback = () -> {};
    SortedMap<String, Integer> scores = new TreeMap<>(Comparator.reverseOrder());
    scores.putAll(Map.of("a", 1, "b", 2));
    Child anonymous =
        new Child() {
          public final int age = 4242;
        };
    return Stream.of(
        arguments(masked, Masked.class, "\"card\""),
        arguments(partly, Partly.class, "\"balance\""),
        arguments(hits, Hits.class, "\"total\""),
        arguments(wired, Wired.class, "\"callback\""),
        arguments(parent, Parent.class, "refer to each other"),
        arguments(anonymous, Child.class, "static or top-level"),
        arguments(new Loose(new Point(4242)), Loose.class, "\"anything\""),
        arguments(new Loose(Map.of("at", Instant.EPOCH)), Loose.class, "Instant comes back as"),
        arguments(new Export(Path.of("4242.csv")), Export.class, "relative path"),
        arguments(new Ranked(scores), Ranked.class, "comparator"),
        arguments(new Dated(Timestamp.from(Instant.ofEpochSecond(1, 1))), Dated.class, "\"at\""));
  }

  @ParameterizedTest
  @MethodSource("valuesThatLoseData")
  void lossFailsInATestAndIsWarnedOfOnceInProduction(Object value, Type type, String advice)
      throws ValueException {
    strict.requireUsable(type);
    assertThatThrownBy(() -> strict.encode(value, type))
        .hasMessageContaining(advice)
        .hasMessageNotContaining("4242");

    for (int i = 0; i < 3; i++) {
      production.requireUsable(type);
      assertThat(production.<Object>decode(production.encode(value, type), type)).isNotNull();
    }
    assertThat(warnings()).singleElement().asString().contains(advice);
  }

  static class Deliberate {
    public int count;
    @JsonIgnore public InputStream content = InputStream.nullInputStream();
    private transient Thread thread = Thread.currentThread();
  }

  static class Injected {
    public int count;

    public void setContent(InputStream content) {}
  }

  record Jdk(
      URI uri,
      Locale locale,
      Pattern pattern,
      AtomicLong count,
      OptionalInt some,
      Optional<String> none,
      Number number,
      CharSequence text,
      Date date,
      SortedSet<String> sorted,
      Map.Entry<String, Integer> entry,
      Iterable<Integer> items,
      int[][] grid) {}

  static Stream<Object> valuesThatLoseNothing() {
    return Stream.of(
        new Deliberate(),
        new Injected(),
        new IllegalStateException("declined"),
        new Loose(
            Map.of(
                "n",
                5L,
                "d",
                0.1,
                "f",
                0.1f,
                "b",
                new BigDecimal("1.10"),
                "l",
                List.of("a", true),
                "s",
                Set.of(1, 2))),
        new Loose(new String[] {"a"}),
        new Jdk(
            URI.create("a:b"),
            Locale.GERMANY,
            Pattern.compile("a"),
            new AtomicLong(1),
            OptionalInt.of(1),
            null,
            5L,
            new StringBuilder("a"),
            new Date(5),
            new TreeSet<>(Set.of("b", "a")),
            Map.entry("a", 1),
            List.of(1),
            new int[][] {{1}}));
  }

  @ParameterizedTest
  @MethodSource("valuesThatLoseNothing")
  void whatIsLeftOutOnPurposeOrOnlyChangesItsClassIsNoLoss(Object value) throws ValueException {
    strict.requireUsable(value.getClass());

    assertThat(strict.<Object>decode(strict.encode(value, value.getClass()), value.getClass()))
        .hasSameClassAs(value);
    assertThat(warnings()).isEmpty();
  }

  record Tags(Set<String> names) {
    Tags {
      names = Set.copyOf(names);
    }
  }

  @Test
  void aRecordThatCopiesASetIntoHashOrderIsWarnedOfAndDoesNotFail() throws ValueException {
    strict.encode(new Tags(Set.of("a", "b", "c")), Tags.class);

    assertThat(warnings()).singleElement().asString().contains("\"names\"", "LinkedHashSet");
  }

  @Test
  void aSubclassThatThisEngineLacksIsReadAsItsBaseWithAWarning() throws ValueException {
    byte[] json = "{\"@subtype\":\"com.example.Gone\",\"name\":\"Al\"}".getBytes(UTF_8);

    assertThat(production.<Child>decode(json, Child.class).name).isEqualTo("Al");
    assertThat(warnings()).singleElement().asString().contains("com.example.Gone");
  }

  @Test
  void anApplicationsMapperIsCheckedByItsOwnRules() throws ValueException {
    Values own = new Values(Codec.jackson(new ObjectMapper()), 1000).strict();
    Partly partly = new Partly();
    partly.balance = 1;

    assertThatThrownBy(() -> own.requireUsable(Instant.class)).hasMessageContaining("no module");
    assertThatThrownBy(() -> own.requireUsable(Source.class)).hasMessageContaining("@JsonTypeInfo");
    assertThatThrownBy(() -> own.encode(partly, Partly.class)).hasMessageContaining("\"balance\"");
    assertThat(own.encode(new Child(), Child.class)).asString(UTF_8).isEqualTo("{\"name\":\"Bo\"}");
  }

  @Test
  void anApplicationsCodecIsTrusted() throws ValueException {
    List<String> calls = new ArrayList<>();
    Codec codec =
        new Codec() {
          @Override
          public void encode(Object value, Type type, OutputStream json) throws IOException {
            calls.add("encode");
            json.write('1');
          }

          @Override
          public Object decode(byte[] json, Type type) {
            calls.add("decode");
            return json;
          }
        };
    Values own = new Values(codec, 1000).strict();

    own.requireUsable(InputStream.class);
    own.encode(InputStream.nullInputStream(), InputStream.class);

    assertThat(calls).containsExactly("encode");
  }
}
