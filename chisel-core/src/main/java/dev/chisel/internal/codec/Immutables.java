package dev.chisel.internal.codec;

import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;

/** Knows the classes whose decoded instances nobody can change. */
final class Immutables {
  private static final Set<Class<?>> SCALARS =
      Set.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigDecimal.class,
          BigInteger.class,
          UUID.class,
          Instant.class,
          Duration.class,
          LocalDate.class);

  private static final ClassValue<Boolean> KNOWN =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return isImmutable(type, new HashSet<>());
        }
      };

  private Immutables() {}

  static boolean includes(Class<?> type) {
    return KNOWN.get(type);
  }

  private static boolean isImmutable(Class<?> type, Set<Class<?>> visited) {
    if (!type.isRecord()) {
      return type.isPrimitive() || type.isEnum() || SCALARS.contains(type);
    }
    if (visited.add(type)) {
      for (RecordComponent component : type.getRecordComponents()) {
        if (!isImmutable(component.getType(), visited)) {
          return false;
        }
      }
    }
    return true;
  }
}
