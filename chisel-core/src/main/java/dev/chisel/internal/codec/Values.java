package dev.chisel.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonMappingException;
import dev.chisel.Codec;
import dev.chisel.Payload;
import dev.chisel.internal.text.Words;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An engine's codec, with the size limit and the treatment of null and {@link Payload}. */
public final class Values {
  private static final byte[] NULL = "null".getBytes(UTF_8);

  private final Codec codec;
  private final int maxBytes;

  /** Null for an application's own codec, whose ways are unknown. */
  private final @Nullable Safeguards safeguards;

  public Values(Codec codec, int maxBytes) {
    this(codec, maxBytes, false);
  }

  private Values(Codec codec, int maxBytes, boolean strict) {
    this.codec = codec;
    this.maxBytes = maxBytes;
    this.safeguards =
        codec instanceof JacksonCodec jackson ? new Safeguards(jackson, strict) : null;
  }

  /** Returns a copy for tests, which fails where this one would warn. */
  public Values strict() {
    return new Values(codec, maxBytes, true);
  }

  /** Refuses a type whose values could not be read back. Each type is examined once. */
  public void requireUsable(Type type) throws ValueException {
    if (safeguards != null && type != Void.class && type != void.class && type != Payload.class) {
      safeguards.requireUsable(type);
    }
  }

  public byte[] encode(@Nullable Object value, Type type) throws ValueException {
    if (value == null) {
      return NULL;
    }
    if (value instanceof Payload payload) {
      return encodeText(payload.json());
    }
    byte[] json;
    try {
      json = encode(codec, value, type);
    } catch (ValueException e) {
      return retry(type, e, plain -> encode(plain, value, type));
    }
    if (safeguards != null) {
      safeguards.compare(value, type, json);
    }
    return json;
  }

  private byte[] encode(Codec chosen, Object value, Type type) throws ValueException {
    BoundedBuffer buffer = new BoundedBuffer(maxBytes);
    try {
      chosen.encode(value, type, buffer);
    } catch (IOException | RuntimeException | StackOverflowError | LinkageError e) {
      if (!buffer.overflowed()) {
        String loop =
            isEndless(e) ? "It nests too deeply, as objects that refer to each other do. " : "";
        throw failure(
            "cannot be stored as JSON (its type is " + value.getClass().getName() + ")",
            loop
                + "Use a record of plain values, such as an entity's id, or set a Codec that handles it.",
            e);
      }
    }
    if (buffer.overflowed()) {
      throw tooLarge();
    }
    return buffer.toByteArray();
  }

  private interface Conversion<T extends @Nullable Object> {
    T with(Codec codec) throws ValueException;
  }

  /** Tries again by Jackson's own rules, under which a private field cannot be the trouble. */
  private <T extends @Nullable Object> T retry(
      Type type, ValueException failure, Conversion<T> conversion) throws ValueException {
    Codec plain = codec instanceof JacksonCodec jackson ? jackson.fallback() : null;
    if (plain == null || safeguards == null || !safeguards.mayLose(type)) {
      throw failure;
    }
    T result;
    try {
      result = conversion.with(plain);
    } catch (ValueException alsoFailed) {
      throw failure;
    }
    safeguards.reportFallback(type, failure);
    return result;
  }

  /** Checks JSON that a caller wrote, and returns it without the marks and spaces around it. */
  public byte[] encodeText(String json) throws ValueException {
    if (json.length() > maxBytes + 16L) {
      throw tooLarge();
    }
    byte[] bytes = JsonText.clean(json);
    if (bytes.length > maxBytes) {
      throw tooLarge();
    }
    return bytes;
  }

  /** The result is null for JSON null, which callers pass on to user code as it is. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
  public <T> T decode(byte[] json, Type type) throws ValueException {
    if (type == Void.class || type == void.class) {
      return null;
    }
    if (type == Payload.class) {
      return (T) payload(json);
    }
    try {
      return (T) decode(codec, json, type);
    } catch (ValueException e) {
      return (T) retry(type, e, plain -> decode(plain, json, type));
    }
  }

  private static @Nullable Object decode(Codec chosen, byte[] json, Type type)
      throws ValueException {
    try {
      return chosen.decode(json, type);
    } catch (IOException | RuntimeException | StackOverflowError | LinkageError e) {
      throw failure(
          "cannot be read as " + type.getTypeName(),
          "The type must fit the JSON, and be a record or have a constructor that the codec can use.",
          e);
    }
  }

  /**
   * Returns whether a decoded value may stand for a later decoding of the same JSON. An
   * application's own codec is asked every time.
   */
  public boolean canReuse(Object decoded) {
    return safeguards != null && Immutables.includes(decoded.getClass());
  }

  /** Decodes each element of a digest's array. */
  public List<Object> decodeEach(byte[] array, Type type) throws ValueException {
    List<Object> items = new ArrayList<>();
    for (byte[] element : JsonText.elements(array)) {
      items.add(decode(element, type));
    }
    return Collections.unmodifiableList(items);
  }

  public Payload payload(byte[] json) {
    return new JsonPayload(json, () -> this);
  }

  private static boolean isEndless(Throwable error) {
    return Stream.of(error, error.getCause())
        .anyMatch(e -> e instanceof StackOverflowError || e instanceof StreamConstraintsException);
  }

  private ValueException tooLarge() {
    return new ValueException(
        "is larger than the limit of "
            + Words.bytes(maxBytes)
            + " for a value. Keep the data elsewhere and pass its id, or raise Limits.valueBytes.",
        null,
        null);
  }

  private static ValueException failure(String problem, String fix, Throwable cause) {
    String field = cause instanceof JsonMappingException mapping ? path(mapping) : null;
    String reason =
        cause instanceof JsonProcessingException json
            ? json.getOriginalMessage()
            : cause.toString();
    return new ValueException(
        "%s%s: %s. %s"
            .formatted(
                problem,
                field == null ? "" : " at field " + Words.quote(field),
                Words.oneLine(Words.cut(String.valueOf(reason), 500)),
                fix),
        field,
        cause);
  }

  private static @Nullable String path(JsonMappingException e) {
    StringBuilder path = new StringBuilder();
    for (JsonMappingException.Reference part : e.getPath()) {
      if (part.getFieldName() != null) {
        path.append(path.isEmpty() ? "" : ".").append(part.getFieldName());
      } else if (part.getIndex() >= 0) {
        path.append('[').append(part.getIndex()).append(']');
      }
    }
    return path.isEmpty() ? null : Words.cut(path.toString(), 200);
  }
}
