package dev.chisel.internal.codec;

import com.fasterxml.jackson.databind.JsonNode;
import dev.chisel.Payload;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells data from machinery, such as a lock, a logger or a client, by a field's type. */
final class DataTypes {
  private static final Pattern JDK_DATA =
      Pattern.compile(
          String.join(
              "|",
              "java\\.lang\\.(String(Builder)?|CharSequence|Boolean|Character|Number|Byte|Short|Integer|Long|Float|Double)",
              "java\\.math\\.Big\\w+",
              "java\\.time\\.(?!Clock|InstantSource)\\w+",
              "java\\.(net\\.UR[IL]|io\\.File|nio\\.file\\.Path|sql\\.(Date|Time|Timestamp))",
              "java\\.util\\.(UUID|Locale|Currency|Date|TimeZone|Optional\\w*|regex\\.Pattern)",
              "java\\.util\\.(?!Weak|Identity|Bit)\\w*(Collection|List|Set|Map|Deque)",
              "java\\.util\\.(Queue|Properties)",
              "java\\.util\\.concurrent\\.(Concurrent(Hash)?Map|CopyOnWriteArray\\w+)",
              "java\\.util\\.concurrent\\.atomic\\.Atomic(Boolean|Integer|Long|Reference)"));

  private final Set<Class<?>> seen = new HashSet<>();

  private DataTypes() {}

  static boolean isData(Type type) {
    return new DataTypes().test(type);
  }

  private boolean test(Type type) {
    if (type instanceof Class<?> plain) {
      return testClass(plain);
    } else if (type instanceof ParameterizedType generic) {
      return test(generic.getRawType())
          && Stream.of(generic.getActualTypeArguments()).allMatch(this::testShown);
    } else if (type instanceof GenericArrayType array) {
      return testShown(array.getGenericComponentType());
    } else if (type instanceof WildcardType wildcard) {
      return testShown(wildcard.getUpperBounds()[0]);
    }
    return true;
  }

  /**
   * A private Object or interface is usually a lock or a service. One in a container, in a record
   * or behind a getter is data.
   */
  private boolean testShown(Type type) {
    Type raw = type instanceof ParameterizedType generic ? generic.getRawType() : type;
    return type == Object.class
        || (raw instanceof Class<?> plain
            && plain.isInterface()
            && Classes.isOwn(plain)
            && !plain.isSealed()
            && !plain.isAnnotationPresent(FunctionalInterface.class))
        || test(type);
  }

  private boolean testClass(Class<?> type) {
    if (type.isArray()) {
      return testShown(type.getComponentType());
    }
    if (type.isPrimitive()
        || type.isEnum()
        || type == Payload.class
        || JsonNode.class.isAssignableFrom(type)) {
      return true;
    }
    if (!Classes.isOwn(type)) {
      return JDK_DATA.matcher(type.getName()).matches();
    }
    if (!seen.add(type)) {
      return true;
    }
    if (type.isSealed()) {
      return Stream.of(type.getPermittedSubclasses()).allMatch(this::test);
    }
    return !type.isInterface()
        && Classes.standsAlone(type)
        && (type.isRecord() || StoredFields.holdsAllItsState(type))
        && Classes.state(type).stream()
            .allMatch(field -> field.trySetAccessible() && testField(type, field));
  }

  private boolean testField(Class<?> owner, Field field) {
    return (owner.isRecord() || StoredFields.getterName(owner, field).isPresent())
        ? testShown(field.getGenericType())
        : test(field.getGenericType());
  }
}
