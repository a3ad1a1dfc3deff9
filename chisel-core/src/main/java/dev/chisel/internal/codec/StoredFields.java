package dev.chisel.internal.codec;

import com.fasterxml.jackson.databind.JsonSerializable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The fields of a class that the default codec stores, whether or not they have getters. There are
 * none for a record, or for a class that Jackson can create and whose annotations say what to
 * store.
 *
 * @param names each field's name in JSON
 * @param rebuilt whether Jackson cannot create the class, so that {@link Rebuilder} must
 */
record StoredFields(Map<Field, String> names, boolean rebuilt) {
  private static final StoredFields NONE = new StoredFields(Map.of(), false);
  private static final Pattern GETTER = Pattern.compile("(?:get|is)(\\p{Lu}+)(.*)");

  /** With one of these, the class has its own plan for being created. */
  private static final Set<String> CREATION =
      Set.of(
          "JsonCreator",
          "JsonValue",
          "JsonValueInstantiator",
          "JsonAutoDetect",
          "JsonAnySetter",
          "JsonIdentityInfo",
          "JsonManagedReference");

  /** These leave something out or arrange it, and do not say that the rest is unwanted. */
  private static final Set<String> ADJUSTING =
      Set.of("JsonIgnore", "JsonIgnoreProperties", "JsonInclude", "JsonPropertyOrder");

  private static final ClassValue<StoredFields> BY_CLASS =
      new ClassValue<>() {
        @Override
        protected StoredFields computeValue(Class<?> type) {
          return find(type);
        }
      };

  static StoredFields of(Class<?> type) {
    return BY_CLASS.get(type);
  }

  /** Whether the class is an ordinary one, with no state in a superclass from the JDK. */
  static boolean holdsAllItsState(Class<?> type) {
    Class<?> top = type;
    while (top != null && Classes.isOwn(top)) {
      top = top.getSuperclass();
    }
    return top == Object.class
        && Stream.of(Collection.class, Map.class, JsonSerializable.class)
            .noneMatch(special -> special.isAssignableFrom(type));
  }

  private static StoredFields find(Class<?> type) {
    if (!Classes.isOwn(type) || !holdsAllItsState(type) || !Classes.standsAlone(type)) {
      return NONE;
    }
    Set<String> annotations = Classes.jacksonAnnotations(type);
    List<Field> state = Classes.state(type);
    boolean rebuilt =
        !Classes.isAbstract(type)
            && Collections.disjoint(annotations, CREATION)
            && Classes.jacksonAnnotationsOn(type).noneMatch(name -> name.endsWith("erialize"))
            && Stream.of(type.getDeclaredConstructors()).noneMatch(StoredFields::jacksonCanCall)
            && state.stream().allMatch(Field::trySetAccessible)
            && Rebuilder.isAvailable();
    if (!rebuilt && (!ADJUSTING.containsAll(annotations) || hasAnnotatedMethods(type))) {
      return NONE;
    }
    Map<Field, String> names = new LinkedHashMap<>();
    for (Field field : state) {
      Optional<String> shownAs = getterName(type, field);
      boolean stored =
          shownAs.isPresent()
              || DataTypes.isData(field.getGenericType())
              || (rebuilt && isGivenToAConstructor(type, field));
      if (stored && field.trySetAccessible()) {
        names.put(field, shownAs.orElse(field.getName()));
      }
    }
    return new StoredFields(names, rebuilt);
  }

  /** An ignored getter may guard a field of another name. */
  private static boolean hasAnnotatedMethods(Class<?> type) {
    return Classes.ownHierarchy(type).stream()
        .flatMap(each -> Stream.of(each.getDeclaredMethods()))
        .anyMatch(method -> Classes.jacksonAnnotationsOn(method).findAny().isPresent());
  }

  private static boolean jacksonCanCall(Constructor<?> constructor) {
    return constructor.getParameterCount() == 0
        || Stream.of(constructor.getAnnotations())
            .anyMatch(
                one -> one.annotationType().getName().equals("java.beans.ConstructorProperties"))
        || Stream.of(constructor.getParameters())
            .allMatch(parameter -> Classes.jacksonAnnotationsOn(parameter).findAny().isPresent());
  }

  private static boolean isGivenToAConstructor(Class<?> type, Field field) {
    return Stream.of(type.getDeclaredConstructors())
        .anyMatch(
            constructor -> List.of(constructor.getParameterTypes()).contains(field.getType()));
  }

  /** Finds the getter of a field, which may be named as in isActive, xAxis, _name or mName. */
  static Optional<String> getterName(Class<?> type, Field field) {
    List<Field> state = Classes.state(type);
    Optional<String> similar = Optional.empty();
    for (Method method : type.getMethods()) {
      Matcher getter = GETTER.matcher(method.getName());
      if (method.getParameterCount() > 0
          || Modifier.isStatic(method.getModifiers())
          || !getter.matches()) {
        continue;
      }
      String name = getter.group(1).toLowerCase(Locale.ROOT) + getter.group(2);
      if (name.equals(field.getName())) {
        return Optional.of(name);
      }
      if (method.getGenericReturnType().equals(field.getGenericType())
          && !Modifier.isPublic(field.getModifiers())
          && state.stream()
              .filter(other -> isSimilar(other, name))
              .toList()
              .equals(List.of(field))) {
        similar = Optional.of(name);
      }
    }
    return similar;
  }

  private static boolean isSimilar(Field field, String name) {
    return field.getName().equalsIgnoreCase(name)
        || field.getName().replaceAll("^_|_$|^(is|m)(?=\\p{Lu})", "").equalsIgnoreCase(name);
  }

  Optional<Field> named(String name) {
    return names.keySet().stream().filter(field -> name.equals(names.get(field))).findFirst();
  }

  /** Whether a method is the getter or setter of a field that is stored in its place. */
  boolean bypasses(Class<?> type, Method method) {
    String property = method.getName().replaceFirst("^(get|is|set)", "");
    return names.entrySet().stream()
        .filter(named -> named.getValue().equalsIgnoreCase(property))
        .anyMatch(named -> rebuilt || showsAnotherForm(type, method, named.getKey()));
  }

  /** Without a setter, what such a getter gives would be put into the field as it is. */
  private static boolean showsAnotherForm(Class<?> type, Method getter, Field field) {
    return getter.getParameterCount() == 0
        && !getter.getReturnType().isAssignableFrom(field.getType())
        && DataTypes.isData(field.getGenericType())
        && Classes.ownHierarchy(type).stream()
            .flatMap(each -> Stream.of(each.getDeclaredMethods()))
            .noneMatch(
                other -> other.getName().equals(getter.getName().replaceFirst("^(get|is)", "set")));
  }
}
