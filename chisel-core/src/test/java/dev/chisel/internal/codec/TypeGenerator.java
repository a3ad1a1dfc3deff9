package dev.chisel.internal.codec;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the source of random classes, in the styles that people write, and of values of them. */
final class TypeGenerator {
  /** A type's name, and a source of expressions of that type. */
  private record Shape(String type, Supplier<String> value, int depth) {}

  private record Member(String name, Shape shape) {
    String capital() {
      return Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }

    String declaration() {
      return shape.type() + " " + name;
    }

    String getter() {
      return "public %s get%s() { return %s; }".formatted(shape.type(), capital(), name);
    }

    String setter() {
      return "public void set%s(%s) { this.%s = %3$s; }".formatted(capital(), declaration(), name);
    }
  }

  private static final String PRELUDE =
      """
      import java.math.*; import java.time.*; import java.util.*; import dev.chisel.*;
      @SuppressWarnings({"unchecked", "varargs"}) public class Generated {
      enum Colour { RED, GREEN { @Override public String toString() { return "g"; } }, BLUE, CYAN, PINK }
      record Sku(String code) {}
      record Cell(int row, Colour colour, String note) {}
      static <T> List<T> list(T... items) { return new ArrayList<>(Arrays.asList(items)); }
      static <T> Set<T> set(T... items) { return new LinkedHashSet<>(Arrays.asList(items)); }
      static <K, V> Map<K, V> map(List<K> keys, List<V> values) {
        Map<K, V> map = new LinkedHashMap<>();
        for (int i = 0; i < keys.size(); i++) map.put(keys.get(i), values.get(i));
        return map;
      }
      record Pair<A, B>(A first, B second) {}
      static final class Box<T> { private final T item; Box(T item) { this.item = item; } }
      sealed interface Result<T> {}
      record Ok<T>(T value) implements Result<T> {}
      record Failed<T>(String why) implements Result<T> {}
      """;

  private final Random random;
  private final List<Shape> classes = new ArrayList<>();
  private final StringBuilder source = new StringBuilder(PRELUDE);
  private int names;

  TypeGenerator(long seed) {
    random = new Random(seed);
  }

  /** Returns a class whose methods case0, case1 and so on return a value of their return type. */
  String source(int classCount, int valuesOfEach) {
    int cases = 0;
    for (int i = 0; i < classCount; i++) {
      Shape shape = newClass();
      classes.add(shape);
      for (int j = 0; j < valuesOfEach; j++) {
        Shape declared = j == 0 ? shape : around(shape);
        source.append(
            "public static %s case%d() { return %s; }\n"
                .formatted(declared.type(), cases++, declared.value().get()));
      }
    }
    return source + "}";
  }

  private Shape newClass() {
    String name = "T" + names++;
    List<Member> members = members();
    String fields = each(members, " ", m -> "private " + m.declaration() + ";");
    String finals = fields.replace("private ", "private final ");
    String getters = each(members, " ", Member::getter);
    String parameters = each(members, ", ", Member::declaration);
    String assignments = each(members, " ", m -> "this.%s = %1$s;".formatted(m.name()));
    String constructor = "%s(%s) { %s }".formatted(name, parameters, assignments);
    String noArguments = members.isEmpty() ? "" : name + "() {} ";
    Supplier<String> made = () -> "new %s(%s)".formatted(name, arguments(members));
    Supplier<String> built =
        () ->
            name
                + ".builder()"
                + each(members, "", m -> ".%s(%s)".formatted(m.name(), value(m)))
                + ".build()";
    int depth = 1 + members.stream().mapToInt(m -> m.shape().depth()).max().orElse(0);
    Supplier<String> value = made;
    switch (random.nextInt(12)) {
      case 0, 1 -> add("record %s(%s) { %s }", name, parameters, computed(members));
      case 2 ->
          add(
              "static class %s { %s %s %s %s }",
              name,
              fields,
              noArguments + constructor,
              getters + each(members, " ", Member::setter),
              computed(members));
      case 3 -> add("static class %s { %s %s }", name, fields, noArguments + constructor);
      case 4 ->
          add(
              "static final class %s { %s %s %s %s }",
              name, finals, constructor, getters, computed(members));
      case 5 -> {
        List<Member> reversed = new ArrayList<>(members);
        Collections.reverse(reversed);
        add(
            "static final class %s { %s %1$s(%s) { %s } }",
            name, finals, each(reversed, ", ", Member::declaration), assignments);
        value = () -> "new %s(%s)".formatted(name, arguments(reversed));
      }
      case 6 -> add("@lombok.Value static class %s { %s }", name, fields);
      case 7 -> {
        add(
            "%s static class %s { %s }",
            oneOf(
                "@lombok.Value @lombok.Builder",
                "@lombok.Data @lombok.Builder",
                "@lombok.Getter @lombok.experimental.SuperBuilder",
                "@lombok.Value @lombok.Builder @lombok.experimental.Accessors(fluent = true)"),
            name,
            fields);
        value = built;
      }
      case 8 -> {
        add(
            "sealed interface %s {} record %1$sA(%s) implements %1$s {} record %1$sB() implements %1$s {}"
                + " enum %1$sC implements %1$s { ONE, TWO {} }",
            name, parameters);
        value =
            () ->
                oneOf(
                    "new %sA(%s)".formatted(name, arguments(members)),
                    "new " + name + "B()",
                    name + "C." + oneOf("ONE", "TWO"));
      }
      case 9 -> {
        add(
            "interface %s {} @lombok.Value static class %1$sA implements %1$s { %s }",
            name, fields);
        // Alone in a private field, an interface would be taken for a service.
        return new Shape(
            "List<" + name + ">",
            () -> "List.<%s>of(new %1$sA(%s))".formatted(name, arguments(members)),
            depth);
      }
      default -> {
        boolean isAbstract = random.nextBoolean();
        add(
            "%s static class %s { public int base = 7; } static class %2$sA extends %2$s { %s %s %s }",
            isAbstract ? "abstract" : "",
            name,
            fields,
            constructor.replace(name + "(", name + "A("),
            getters);
        value =
            () ->
                isAbstract || random.nextBoolean()
                    ? "new %sA(%s)".formatted(name, arguments(members))
                    : "new " + name + "()";
      }
    }
    Supplier<String> any = value;
    return new Shape(name, () -> "(" + name + ") " + any.get(), depth);
  }

  /** Returns getters that show a field a second time, or fail. */
  private String computed(List<Member> members) {
    return each(
            members.stream().filter(m -> random.nextBoolean()).toList(),
            " ",
            m -> m.getter().replace(" get" + m.capital(), " getAlso" + m.capital()))
        + oneOf(
            "",
            "public int getSize() { return 3; }",
            "public int getFirst() { throw new IllegalStateException(); }");
  }

  @SuppressWarnings("AnnotateFormatMethod") // the annotation is not on the class path
  private void add(String template, Object... arguments) {
    source.append(String.format(template, arguments)).append('\n');
  }

  private List<Member> members() {
    return IntStream.range(0, random.nextInt(5))
        .mapToObj(i -> new Member(oneOf("field", "isOn", "xAxis", "URL") + i, member()))
        .toList();
  }

  private Shape member() {
    if (random.nextInt(5) == 0) {
      return pick(
          List.of(
              scalar("int", () -> "" + random.nextInt()),
              scalar("boolean", () -> "" + random.nextBoolean()),
              scalar("double", () -> oneOf("Double.NaN", "-0.0", "" + random.nextDouble())),
              scalar("byte[]", () -> "new byte[] {1, -2}")));
    }
    List<Shape> shallow = classes.stream().filter(shape -> shape.depth() < 4).toList();
    Shape shape =
        random.nextInt(12) == 0
            ? scalar("Payload", () -> "Payload.of(\"{\\\"a\\\":[1.10,1e400,null]}\")")
            : shallow.isEmpty() || random.nextBoolean() ? key() : pick(shallow);
    for (int i = random.nextInt(3); i > 0; i--) {
      shape = around(shape);
    }
    return shape;
  }

  private String value(Member member) {
    String type = member.shape().type();
    boolean nullable = Character.isUpperCase(type.charAt(0)) && !type.startsWith("Optional");
    return nullable && random.nextInt(8) == 0
        ? "(" + type + ") null"
        : member.shape().value().get();
  }

  private Shape around(Shape item) {
    String type = item.type();
    Shape key = key();
    int depth = item.depth() + 1;
    return switch (random.nextInt(type.startsWith("Optional") ? 7 : 8)) {
      case 0 -> new Shape("List<" + type + ">", () -> many("list", item, random.nextInt(3)), depth);
      case 1 ->
          new Shape(
              "Set<" + type + ">",
              () -> many("set", item, random.nextInt(item.depth() == 0 ? 6 : 3)),
              depth);
      case 2, 3 ->
          new Shape(
              "Map<%s, %s>".formatted(key.type(), type),
              () -> {
                int size = random.nextInt(item.depth() == 0 ? 6 : 3);
                return "map(%s, %s)".formatted(many("list", key, size), many("list", item, size));
              },
              depth);
      case 4 ->
          new Shape(
              "Box<" + type + ">",
              () -> "new Box<%s>(%s)".formatted(type, item.value().get()),
              depth);
      case 5 ->
          new Shape(
              "Pair<%s, %s>".formatted(key.type(), type),
              () ->
                  "new Pair<%s, %s>(%s, %s)"
                      .formatted(key.type(), type, key.value().get(), item.value().get()),
              depth);
      case 6 ->
          new Shape(
              "Result<" + type + ">",
              () ->
                  random.nextInt(4) == 0
                      ? "new Failed<%s>(\"no\")".formatted(type)
                      : "new Ok<%s>(%s)".formatted(type, item.value().get()),
              depth);
      default ->
          new Shape(
              "Optional<" + type + ">",
              () ->
                  "Optional.<%s>%s"
                      .formatted(
                          type,
                          random.nextInt(4) == 0 ? "empty()" : "of(" + item.value().get() + ")"),
              depth);
    };
  }

  private String many(String factory, Shape item, int size) {
    return "Generated.<%s>%s(%s)"
        .formatted(
            item.type(), factory, Stream.generate(item.value()).limit(size).collect(joining(", ")));
  }

  private Shape key() {
    Supplier<String> text =
        () ->
            '"'
                + oneOf(
                    "",
                    "a",
                    "é😀",
                    "{\\\"code\\\":1}",
                    "@json:",
                    "x\\ny",
                    "null",
                    "k" + random.nextInt(99))
                + '"';
    Supplier<String> colour = () -> "Colour.values()[" + random.nextInt(5) + "]";
    Supplier<String> instant =
        () ->
            "Instant.ofEpochSecond(%d, %d)"
                .formatted(random.nextInt(), random.nextInt(1_000_000_000));
    Supplier<String> zoned =
        () ->
            instant.get()
                + ".plusSeconds(1L << 31).atZone(ZoneId.of(\""
                + oneOf("Europe/Berlin", "UTC", "+05:30")
                + "\"))";
    Supplier<String> cell =
        () -> "new Cell(%d, %s, %s)".formatted(random.nextInt(9), colour.get(), text.get());
    return pick(
        List.of(
            scalar("String", text),
            scalar("Colour", colour),
            scalar("Colour", colour),
            scalar("Sku", () -> "new Sku(" + text.get() + ")"),
            scalar("Cell", cell),
            scalar("List<Cell>", () -> "List.of(" + cell.get() + ")"),
            scalar("Result<Cell>", () -> "new Ok<Cell>(" + cell.get() + ")"),
            scalar("Integer", () -> "" + random.nextInt()),
            scalar("Long", () -> random.nextLong() + "L"),
            scalar("Double", () -> "" + random.nextGaussian()),
            scalar("Character", () -> "(char) " + (1 + random.nextInt(500))),
            scalar(
                "BigDecimal",
                () ->
                    "BigDecimal.valueOf(%d, %d)"
                        .formatted(random.nextInt(999) * 10, random.nextInt(12) - 2)),
            scalar("BigInteger", () -> "BigInteger.TEN.pow(" + random.nextInt(40) + ")"),
            scalar("UUID", () -> "new UUID(%dL, 7)".formatted(random.nextLong())),
            scalar("Currency", () -> "Currency.getInstance(\"" + oneOf("EUR", "JPY") + "\")"),
            scalar(
                "java.nio.file.Path",
                () -> "java.nio.file.Path.of(\"/data/" + random.nextInt(9) + "\")"),
            scalar("Instant", instant),
            scalar("ZonedDateTime", zoned),
            scalar("OffsetDateTime", () -> zoned.get() + ".toOffsetDateTime()"),
            scalar("LocalDateTime", () -> zoned.get() + ".toLocalDateTime()"),
            scalar("LocalDate", () -> zoned.get() + ".toLocalDate()"),
            scalar("LocalTime", () -> zoned.get() + ".toLocalTime()"),
            scalar("YearMonth", () -> "YearMonth.from(" + zoned.get() + ")"),
            scalar("Year", () -> "Year.from(" + zoned.get() + ")"),
            scalar("DayOfWeek", () -> zoned.get() + ".getDayOfWeek()"),
            scalar("Month", () -> zoned.get() + ".getMonth()"),
            scalar("ZoneId", () -> zoned.get() + ".getZone()"),
            scalar("Period", () -> "Period.ofMonths(" + random.nextInt(30) + ")"),
            scalar("Duration", () -> "Duration.ofNanos(" + random.nextLong() + "L)")));
  }

  private static Shape scalar(String type, Supplier<String> value) {
    return new Shape(type, value, 0);
  }

  private String arguments(List<Member> members) {
    return each(members, ", ", this::value);
  }

  private static String each(
      List<Member> members, String separator, Function<Member, String> text) {
    return members.stream().map(text).collect(joining(separator));
  }

  private String oneOf(String... choices) {
    return pick(List.of(choices));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
