package dev.chisel.internal.replay;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Looks into the local variables that a compensation's lambda has captured, for the null that stood
 * in for a skipped result.
 */
final class Captures {
  private static final int DEEPEST = 6;

  /** How many nulls each part of a stored value had of its own. */
  private final IdentityHashMap<Object, Integer> storedNulls = new IdentityHashMap<>(0);

  /** Notes a value that comes from the store, whose nulls are no skipped results. */
  void onStored(@Nullable Object value) {
    onStored(value, 0);
  }

  private void onStored(@Nullable Object value, int depth) {
    if (value != null && depth <= DEEPEST) {
      List<@Nullable Object> parts = partsOf(value);
      int nulls = nullsOf(value, parts);
      // The empty Optional is one object, and a signal that is skipped gives the same.
      if (nulls > 0 && !(value instanceof Optional<?>)) {
        storedNulls.put(value, nulls);
      }
      parts.forEach(part -> onStored(part, depth + 1));
    }
  }

  /**
   * Returns whether another null, or text made with it, is among them. What cannot be read counts
   * as null.
   */
  boolean mayHoldNull(Object body) {
    return mayHoldNull(body, 0);
  }

  private boolean mayHoldNull(Object value, int depth) {
    List<@Nullable Object> parts = depth < DEEPEST ? partsOf(value) : new ArrayList<>();
    return nullsOf(value, parts) > storedNulls.getOrDefault(value, 0)
        || parts.stream().anyMatch(part -> part != null && mayHoldNull(part, depth + 1));
  }

  private static int nullsOf(Object value, List<@Nullable Object> parts) {
    boolean madeWithNull = value instanceof CharSequence text && text.toString().contains("null");
    return madeWithNull ? 1 : Collections.frequency(parts, null);
  }

  private static List<@Nullable Object> partsOf(Object value) {
    List<@Nullable Object> parts = new ArrayList<>();
    Class<?> type = value.getClass();
    if (value instanceof Collection<?> items) {
      parts.addAll(items);
    } else if (value instanceof Map<?, ?> map) {
      parts.addAll(map.values());
    } else if (value instanceof Object[] items) {
      Collections.addAll(parts, items);
    } else if (value instanceof Optional<?> optional) {
      parts.add(optional.orElse(null));
    } else if (type.isSynthetic() || type.isRecord() || type.isAnonymousClass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          parts.add(read(field, value));
        }
      }
    }
    return parts;
  }

  private static @Nullable Object read(Field field, Object owner) {
    try {
      return field.trySetAccessible() ? field.get(owner) : null;
    } catch (IllegalAccessException e) {
      return null;
    }
  }
}
