package dev.chisel.internal.replay;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Looks into the local variables that a compensation's lambda has captured. */
final class Captures {
  private static final int DEEPEST = 6;

  private Captures() {}

  /**
   * Returns whether null, or text made with it, is among them. What cannot be read counts as null.
   */
  static boolean mayHoldNull(Object body) {
    return mayHoldNull(body, 0);
  }

  private static boolean mayHoldNull(@Nullable Object value, int depth) {
    if (value == null || (value instanceof CharSequence text && text.toString().contains("null"))) {
      return true;
    }
    return depth < DEEPEST
        && partsOf(value).stream().anyMatch(part -> mayHoldNull(part, depth + 1));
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
