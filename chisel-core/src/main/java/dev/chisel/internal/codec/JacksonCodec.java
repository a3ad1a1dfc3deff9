package dev.chisel.internal.codec;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import dev.chisel.Codec;
import dev.chisel.internal.text.Checks;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The codec on Jackson 2, with a reader and a writer cached for each type. */
public final class JacksonCodec implements Codec {
  private final Function<JacksonCodec, ObjectMapper> setUp;
  private final @Nullable JacksonCodec fallback;
  private final Map<Type, ObjectReader> readers = new ConcurrentHashMap<>();
  private final Map<Type, Writers> writers = new ConcurrentHashMap<>();
  private volatile @Nullable ObjectMapper mapper;

  private JacksonCodec(
      Function<JacksonCodec, ObjectMapper> setUp, @Nullable JacksonCodec fallback) {
    this.setUp = setUp;
    this.fallback = fallback;
  }

  public static JacksonCodec standard() {
    JacksonCodec plain = new JacksonCodec(codec -> codec.addBasics(Mappers.plain()), null);
    return new JacksonCodec(codec -> codec.addBasics(Mappers.extended()), plain);
  }

  /** Leaves the application's mapper as it is, and copies it when it is first needed. */
  public static JacksonCodec of(ObjectMapper mapper) {
    Checks.present("mapper", mapper);
    return new JacksonCodec(
        codec -> {
          try {
            return codec.addBasics(mapper.copy());
          } catch (IllegalStateException subclassThatCannotBeCopied) {
            return mapper;
          }
        },
        null);
  }

  private ObjectMapper addBasics(ObjectMapper base) {
    Values values = new Values(this, Integer.MAX_VALUE);
    return Mappers.addBasics(base, () -> values);
  }

  ObjectMapper mapper() {
    ObjectMapper ready = mapper;
    if (ready == null) {
      // Threads that race make equal mappers.
      ready = setUp.apply(this);
      mapper = ready;
    }
    return ready;
  }

  /**
   * Returns the default codec without its rules for classes, or null if this has none. What worked
   * before there were such rules, and fails by them, still works with it.
   */
  @Nullable JacksonCodec fallback() {
    return fallback;
  }

  @Override
  public void encode(Object value, Type type, OutputStream json) throws IOException {
    Writers found = writers.get(type);
    (found != null ? found : writers.computeIfAbsent(type, this::writersFor))
        .of(value)
        .writeValue(json, value);
  }

  @Override
  public @Nullable Object decode(byte[] json, Type type) throws IOException {
    return readers.computeIfAbsent(type, this::readerFor).readValue(json);
  }

  private interface Writers {
    ObjectWriter of(Object value);
  }

  private Writers writersFor(Type type) {
    JavaType declared = mapper().constructType(type);
    if (fallback != null && Subtypes.areNamedFor(declared.getRawClass())) {
      Map<Class<?>, ObjectWriter> byClass = new ConcurrentHashMap<>();
      return value ->
          byClass.computeIfAbsent(
              value.getClass(), actual -> Mappers.writerOf(mapper(), declared, actual));
    }
    ObjectWriter writer =
        fallback != null
            ? Mappers.writerOf(mapper(), declared, declared.getRawClass())
            : plainWriter(type);
    return value -> writer;
  }

  /** A plain class is written as the value's own, so that a subclass keeps its fields. */
  private ObjectWriter plainWriter(Type type) {
    return type instanceof Class<?> plain && !Modifier.isFinal(plain.getModifiers())
        ? mapper().writer()
        : mapper().writerFor(mapper().constructType(type));
  }

  private ObjectReader readerFor(Type type) {
    return Mappers.readerOf(mapper(), mapper().constructType(type));
  }
}
