package dev.chisel.internal.journal;

import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/**
 * An entry with a user's value, which remembers that value for later replays if it is immutable.
 */
public abstract class ValueHolder {
  private transient @Nullable Decoded decoded;

  ValueHolder() {}

  /** Returns the value's JSON, or null if the entry has none. */
  public abstract byte @Nullable [] json();

  public @Nullable Object decodedAs(Type type) {
    Decoded known = decoded;
    return known != null && known.type.equals(type) ? known.value : null;
  }

  public void remember(Type type, Object value) {
    decoded = new Decoded(type, value);
  }

  void forget() {
    decoded = null;
  }

  private record Decoded(Type type, Object value) {}
}
