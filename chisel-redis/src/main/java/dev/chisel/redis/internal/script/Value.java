package dev.chisel.redis.internal.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Something that the script replied or packed. Lua's false is absent here, and its true is 1.
 * Asking for the wrong type raises an {@link IllegalArgumentException}.
 */
public final class Value {
  public static final Value ABSENT = new Value(null);

  private final @Nullable Object value;

  public Value(@Nullable Object value) {
    this.value = value;
  }

  public boolean isPresent() {
    return value != null;
  }

  public boolean isList() {
    return value instanceof List;
  }

  /**
   * Returns whether it is a string that begins as a MessagePack list does, and ASCII text does not.
   */
  public boolean isPackedList() {
    return value instanceof byte[] bytes
        && bytes.length > 0
        && ((bytes[0] & 0xf0) == 0x90 || (bytes[0] & 0xfe) == 0xdc);
  }

  public boolean isText(String text) {
    return value instanceof byte[] && text().equals(text);
  }

  public byte[] bytes() {
    return as(byte[].class);
  }

  public String text() {
    return new String(bytes(), UTF_8);
  }

  public @Nullable String textOrNull() {
    return isPresent() ? text() : null;
  }

  public long number() {
    return as(Long.class);
  }

  public int count() {
    return (int) number();
  }

  /** Returns the number, or 0 if it is absent. */
  public int countOrZero() {
    return isPresent() ? count() : 0;
  }

  public <E extends Enum<E>> E constant(Class<E> type) {
    return Enum.valueOf(type, text());
  }

  /** Reads a string that is itself MessagePack. */
  public Unpacker unpack() {
    return new Unpacker(bytes());
  }

  public int size() {
    return as(List.class).size();
  }

  public Value at(int index) {
    return new Value(as(List.class).get(index));
  }

  /** Returns a field of a map. An absent map has none. */
  public Value get(String name) {
    return isPresent() ? new Value(as(Map.class).get(name)) : ABSENT;
  }

  /** Converts each item of a list. */
  public <T> List<T> map(Function<Value, T> convert) {
    List<T> converted = new ArrayList<>(size());
    for (int i = 0; i < size(); i++) {
      converted.add(convert.apply(at(i)));
    }
    return converted;
  }

  /** Converts the items of a list that are not absent. */
  public <T> List<T> mapPresent(Function<Value, T> convert) {
    return size() == 0
        ? List.of()
        : map(item -> item).stream().filter(Value::isPresent).map(convert).toList();
  }

  private <T> T as(Class<T> type) {
    if (!type.isInstance(value)) {
      String found = value == null ? "nothing" : value.getClass().getSimpleName();
      throw new IllegalArgumentException("Expected " + type.getSimpleName() + ", found " + found);
    }
    return type.cast(value);
  }
}
