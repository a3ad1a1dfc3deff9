package dev.chisel.internal.codec;

import com.fasterxml.jackson.databind.JavaType;
import dev.chisel.Payload;
import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Names the class of a value that is not exactly of its declared type. Part of the stored format.
 */
final class Subtypes {
  /** The object's first field. A reader that does not know it sees the declared type. */
  static final String NAME = "@subtype";

  /** Holds a value that is not an object, such as an enum constant. */
  static final String VALUE = "@value";

  /** With one of these on it, a type has its own plan for its subtypes or its form. */
  private static final Set<String> ON_THE_TYPE =
      Set.of("JsonTypeInfo", "JsonSerialize", "JsonDeserialize", "JsonIdentityInfo", "JsonFormat");

  private static final Set<String> ON_A_MEMBER = Set.of("JsonValue", "JsonAnySetter");

  private static final ClassValue<Boolean> NAMED =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          if (!Classes.isOwn(type)
              || Modifier.isFinal(type.getModifiers())
              || !Classes.standsAlone(type)
              || !(type.isInterface() || StoredFields.holdsAllItsState(type))
              || Stream.of(Iterable.class, Map.class)
                  .anyMatch(c -> type.isInterface() && c.isAssignableFrom(type))
              || type == Payload.class) {
            return false;
          }
          Set<String> annotations = Classes.jacksonAnnotations(type);
          return Collections.disjoint(annotations, ON_A_MEMBER)
              && !(Classes.isAbstract(type) && annotations.contains("JsonCreator"))
              && Classes.ownHierarchy(type).stream()
                  .flatMap(Classes::jacksonAnnotationsOn)
                  .noneMatch(ON_THE_TYPE::contains);
        }
      };

  private Subtypes() {}

  /**
   * Whether subtypes are named where this type is declared. Never for the JDK's types, so that JSON
   * cannot choose among all the classes of the class path.
   */
  static boolean areNamedFor(Class<?> declared) {
    return NAMED.get(declared);
  }

  /** Returns the type of the elements of a container, at any depth, or else the type itself. */
  static JavaType innermost(JavaType type) {
    JavaType inner = type;
    // A class can be a list of itself.
    for (int depth = 0; depth < 32 && inner.getContentType() != null; depth++) {
      inner = inner.getContentType();
    }
    return inner;
  }

  /** A class that a sealed type permits has its simple name, unless another has that too. */
  static String name(Class<?> declared, Class<?> subtype) {
    return permitted(declared, subtype.getSimpleName()).equals(List.of(subtype))
        ? subtype.getSimpleName()
        : subtype.getName();
  }

  static Optional<Class<?>> find(Class<?> declared, String name) {
    List<Class<?>> permitted = permitted(declared, name);
    if (permitted.size() == 1) {
      return Optional.of(permitted.get(0));
    }
    return Stream.of(declared.getClassLoader(), Thread.currentThread().getContextClassLoader())
        .filter(Objects::nonNull)
        .flatMap(loader -> load(name, loader).stream())
        .filter(declared::isAssignableFrom)
        .findFirst();
  }

  /** Runs no code of the class. */
  private static Optional<Class<?>> load(String name, ClassLoader loader) {
    try {
      return Optional.of(Class.forName(name, false, loader));
    } catch (ClassNotFoundException | LinkageError e) {
      return Optional.empty();
    }
  }

  private static List<Class<?>> permitted(Class<?> declared, String simpleName) {
    return permitted(declared).filter(type -> type.getSimpleName().equals(simpleName)).toList();
  }

  /** Returns all that a sealed type permits, at any depth. */
  static Stream<Class<?>> permitted(Class<?> declared) {
    return declared.isSealed() && !declared.isEnum()
        ? Stream.of(declared.getPermittedSubclasses())
            .flatMap(type -> Stream.concat(Stream.<Class<?>>of(type), permitted(type)))
            .distinct()
        : Stream.empty();
  }
}
