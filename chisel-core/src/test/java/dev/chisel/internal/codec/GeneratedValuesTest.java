package dev.chisel.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Codec;
import dev.chisel.Payload;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compiles generated classes, with the real Lombok, and stores values of them. */
class GeneratedValuesTest {
  private static final long SEED = Long.getLong("chisel.seed", 1);
  private static final int CLASSES = Integer.getInteger("chisel.classes", 60);
  private static final int VALUES_OF_EACH = 4;

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"-parameters", "-g:none"})
  void everyValueComesBackWholeAndInOrderAndPassesToAndFromJacksonsOwnRules(String option)
      throws Exception {
    Values writer = new Values(Codec.jackson(), Integer.MAX_VALUE).strict();
    Values reader = new Values(Codec.jackson(), Integer.MAX_VALUE).strict();
    Codec before = JacksonCodec.standard().fallback();
    int workedBefore = 0;
    try (URLClassLoader loader =
        compile(
            new TypeGenerator(SEED + option.length()).source(CLASSES, VALUES_OF_EACH), option)) {
      for (int i = 0; i < CLASSES * VALUES_OF_EACH; i++) {
        Method source = loader.loadClass("Generated").getMethod("case" + i);
        Type type = source.getGenericReturnType();
        Object value = source.invoke(null);
        String expected = describe(value);
        String what =
            "%s of type %s, seed %d".formatted(source.getName(), type.getTypeName(), SEED);

        writer.requireUsable(type);
        byte[] json = writer.encode(value, type);
        assertThat(describe(reader.decode(json, type)))
            .as(what + ": " + new String(json, UTF_8))
            .isEqualTo(expected);

        Optional<byte[]> old = jsonIfItComesBack(before, value, type);
        if (old.isPresent()) {
          workedBefore++;
          assertThat(describe(reader.decode(old.get(), type)))
              .as("Old " + what)
              .isEqualTo(expected);
          assertThat(describe(before.decode(json, type))).as("New " + what).isEqualTo(expected);
        }
      }
    }
    assertThat(workedBefore).isGreaterThan(CLASSES / 5);
  }

  private static Optional<byte[]> jsonIfItComesBack(Codec codec, Object value, Type type) {
    ByteArrayOutputStream json = new ByteArrayOutputStream();
    try {
      codec.encode(value, type, json);
      return Optional.of(json.toByteArray()).filter(unused -> comesBack(codec, json, value, type));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static boolean comesBack(
      Codec codec, ByteArrayOutputStream json, Object value, Type type) {
    try {
      return describe(codec.decode(json.toByteArray(), type)).equals(describe(value));
    } catch (IOException e) {
      return false;
    }
  }

  private URLClassLoader compile(String source, String option) throws Exception {
    Path file = Files.writeString(directory.resolve("Generated.java"), source);
    String jar = location(lombok.Value.class);
    Process javac =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "javac").toString(),
                "-J-XX:TieredStopAtLevel=1",
                option,
                "-encoding",
                "UTF-8",
                "-processorpath",
                jar,
                "-cp",
                jar + File.pathSeparator + location(Payload.class),
                file.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(javac.getInputStream().readAllBytes(), UTF_8);
    assertThat(javac.waitFor()).as(output).isZero();
    return new URLClassLoader(new URL[] {directory.toUri().toURL()}, getClass().getClassLoader());
  }

  private static String location(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
  }

  /** Spells out every class, field and order, without the help of the code under test. */
  private static String describe(Object value) {
    if (value instanceof Collection<?> items) {
      return items.stream().map(GeneratedValuesTest::describe).collect(joining(", ", "[", "]"));
    } else if (value instanceof Map<?, ?> map) {
      return describe(map.keySet()) + "=" + describe(map.values());
    } else if (value instanceof Optional<?> optional) {
      return "?" + describe(optional.orElse(null));
    } else if (value instanceof byte[] bytes) {
      return Arrays.toString(bytes);
    } else if (value == null
        || value instanceof Enum
        || !value.getClass().getName().startsWith("Generated")) {
      return value == null ? "null" : value.getClass().getSimpleName() + ":" + value;
    }
    StringJoiner fields = new StringJoiner(", ", value.getClass().getSimpleName() + "(", ")");
    for (Class<?> type = value.getClass(); type != Object.class; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          fields.add(field.getName() + "=" + describe(Classes.read(field, value)));
        }
      }
    }
    return fields.toString();
  }
}
