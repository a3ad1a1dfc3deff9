package dev.chisel.internal.codec;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What reflection says about the classes of values. */
final class Classes {
  /** A cached hash code is not state, and may be wrong on another JVM. */
  private static final Pattern CACHED_HASH =
      Pattern.compile("(?i)_?(cached|memoized)?hash(code)?(cache)?");

  private static final Pattern GENERATED =
      Pattern.compile("\\$(\\$|HibernateProxy|MockitoMock|Proxy)");

  private Classes() {}

  /** Whether the class is the application's or a library's, and not the JDK's. */
  static boolean isOwn(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return !type.isArray() && loader != null && loader != ClassLoader.getPlatformClassLoader();
  }

  static boolean isAbstract(Class<?> type) {
    return Modifier.isAbstract(type.getModifiers());
  }

  /** Whether the class is a lambda's, a proxy's or a mock's. */
  static boolean isGenerated(Class<?> type) {
    return type.isSynthetic() || GENERATED.matcher(type.getName()).find();
  }

  /** Whether an instance can be made without an outer object or captured variables. */
  static boolean standsAlone(Class<?> type) {
    return !isGenerated(type)
        && (type.getEnclosingClass() == null
            || (Modifier.isStatic(type.getModifiers()) && !type.isAnonymousClass()));
  }

  /** Returns the fields that hold an object's state, a superclass's first, but not the JDK's. */
  static List<Field> state(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> each = type; each != null && isOwn(each); each = each.getSuperclass()) {
      fields.addAll(0, Stream.of(each.getDeclaredFields()).filter(Classes::isState).toList());
    }
    return fields;
  }

  private static boolean isState(Field field) {
    int modifiers = field.getModifiers();
    boolean cachedHash =
        field.getType() == int.class
            && !Modifier.isFinal(modifiers)
            && CACHED_HASH.matcher(field.getName()).matches()
            && (isAbstract(field.getDeclaringClass()) || hasEquals(field.getDeclaringClass()));
    return !Modifier.isStatic(modifiers)
        && !Modifier.isTransient(modifiers)
        && !field.isSynthetic()
        && !cachedHash;
  }

  /** The field must be accessible. */
  static @Nullable Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  static boolean hasEquals(Class<?> type) {
    try {
      return type.getMethod("equals", Object.class).getDeclaringClass() != Object.class;
    } catch (NoSuchMethodException e) {
      return false;
    }
  }

  /** Returns the class and all that it extends or implements, but not the JDK's. */
  static Set<Class<?>> ownHierarchy(Class<?> type) {
    Set<Class<?>> all = new LinkedHashSet<>();
    if (isOwn(type)) {
      all.add(type);
      Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
          .forEach(parent -> all.addAll(ownHierarchy(parent)));
    }
    return all;
  }

  /** Returns the simple names of Jackson's annotations on a class, its parents or their members. */
  static Set<String> jacksonAnnotations(Class<?> type) {
    return ownHierarchy(type).stream()
        .flatMap(Classes::withMembers)
        .flatMap(Classes::jacksonAnnotationsOn)
        .collect(Collectors.toSet());
  }

  /** Includes those that an annotation of the application bundles. */
  static Stream<String> jacksonAnnotationsOn(AnnotatedElement element) {
    return Stream.of(element.getDeclaredAnnotations())
        .flatMap(
            one -> Stream.concat(Stream.of(one), Stream.of(one.annotationType().getAnnotations())))
        .map(Annotation::annotationType)
        .filter(type -> type.getName().startsWith("com.fasterxml.jackson."))
        .map(Class::getSimpleName)
        .filter(name -> !name.startsWith("JacksonAnnotation"));
  }

  private static Stream<AnnotatedElement> withMembers(Class<?> type) {
    List<AnnotatedElement> elements = new ArrayList<>(List.of(type.getDeclaredFields()));
    elements.add(type);
    Stream.<Executable>concat(
            Stream.of(type.getDeclaredMethods()), Stream.of(type.getDeclaredConstructors()))
        .forEach(
            executable -> {
              elements.add(executable);
              elements.addAll(List.of(executable.getParameters()));
            });
    return elements.stream();
  }
}
