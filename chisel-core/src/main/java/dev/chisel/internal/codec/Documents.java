package dev.chisel.internal.codec;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the engine's own records, whatever codec the application chose. A document is
 * one line of JSON without its empty fields, and may be followed by a newline and a user's value.
 */
public final class Documents {
  private static final ObjectMapper MAPPER = mapper();

  private Documents() {}

  private static ObjectMapper mapper() {
    JsonInclude.Value sparse =
        JsonInclude.Value.construct(JsonInclude.Include.NON_EMPTY, JsonInclude.Include.ALWAYS);
    JsonInclude.Value nonZero = sparse.withValueInclusion(JsonInclude.Include.NON_DEFAULT);
    JsonMapper.Builder builder =
        JsonMapper.builder(Mappers.factory())
            .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
            .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .defaultPropertyInclusion(sparse);
    for (Class<?> type : List.of(int.class, long.class, boolean.class)) {
      builder.withConfigOverride(type, override -> override.setIncludeAsProperty(nonZero));
    }
    for (Class<?> type : List.of(List.class, Map.class)) {
      builder.withConfigOverride(
          type, override -> override.setSetterInfo(JsonSetter.Value.forValueNulls(Nulls.AS_EMPTY)));
    }
    builder.withConfigOverride(
        String.class,
        override ->
            override.setIncludeAsProperty(sparse.withValueInclusion(JsonInclude.Include.NON_NULL)));
    return builder.build();
  }

  public static byte[] write(Object document) {
    try {
      return MAPPER.writeValueAsBytes(document);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] write(Object document, byte @Nullable [] value) {
    return join(write(document), value);
  }

  /** Puts a user's value, if any, after a document's JSON. */
  public static byte[] join(byte[] head, byte @Nullable [] value) {
    if (value == null) {
      return head;
    }
    byte[] both = Arrays.copyOf(head, head.length + 1 + value.length);
    both[head.length] = '\n';
    System.arraycopy(value, 0, both, head.length + 1, value.length);
    return both;
  }

  /**
   * Reads the document at the start of the bytes.
   *
   * @throws UnreadableException if they do not hold one
   */
  public static <T> T read(byte[] bytes, Class<T> type) {
    try {
      return requireNonNull(MAPPER.readValue(bytes, 0, lineEnd(bytes), type));
    } catch (IOException | RuntimeException e) {
      throw new UnreadableException("A stored " + type.getSimpleName() + " is corrupt", e);
    }
  }

  /** Returns empty if what is read is corrupt. */
  public static <T> Optional<T> ifReadable(Supplier<T> read) {
    try {
      return Optional.of(read.get());
    } catch (UnreadableException e) {
      return Optional.empty();
    }
  }

  /** Returns the value after the document, if there is one. */
  public static byte @Nullable [] value(byte[] bytes) {
    int end = lineEnd(bytes);
    return end == bytes.length ? null : Arrays.copyOfRange(bytes, end + 1, bytes.length);
  }

  private static int lineEnd(byte[] bytes) {
    int end = 0;
    while (end < bytes.length && bytes[end] != '\n') {
      end++;
    }
    return end;
  }
}
