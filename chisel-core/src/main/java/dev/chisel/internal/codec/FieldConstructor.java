package dev.chisel.internal.codec;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A constructor whose parameters are a class's fields.
 *
 * @param certain whether names or types settle which field is which parameter. If not, they are
 *     taken in the order of their declaration, as Lombok and IDEs write them
 */
record FieldConstructor(Constructor<?> constructor, List<Field> arguments, boolean certain) {
  /** Returns the one with the most parameters. */
  static Optional<FieldConstructor> find(Class<?> type) {
    List<Field> fields = List.copyOf(StoredFields.of(type).names().keySet());
    return Stream.of(type.getDeclaredConstructors())
        .filter(constructor -> !constructor.isSynthetic() && constructor.trySetAccessible())
        .sorted(Comparator.comparing(Constructor::toString))
        .flatMap(constructor -> match(constructor, fields).stream())
        .max(Comparator.comparingInt(found -> found.arguments().size()));
  }

  private static Optional<FieldConstructor> match(Constructor<?> constructor, List<Field> fields) {
    List<Field> arguments = new ArrayList<>();
    boolean certain = true;
    for (Parameter parameter : constructor.getParameters()) {
      List<Field> sameType =
          fields.stream()
              .filter(field -> field.getGenericType().equals(parameter.getParameterizedType()))
              .toList();
      Optional<Field> named =
          fields.stream()
              .filter(field -> field.getName().equals(parameter.getName()))
              .filter(field -> parameter.getType().isAssignableFrom(field.getType()))
              .findFirst();
      Optional<Field> field =
          named.or(() -> sameType.stream().filter(each -> !arguments.contains(each)).findFirst());
      if (field.isEmpty()) {
        return Optional.empty();
      }
      arguments.add(field.get());
      boolean onlyChoice = sameType.size() == 1 && constructor.getParameterCount() == fields.size();
      certain &= parameter.isNamePresent() ? named.isPresent() : onlyChoice;
    }
    return Optional.of(new FieldConstructor(constructor, arguments, certain));
  }

  /** Makes an instance from the fields of another. */
  Object call(Object source) throws ReflectiveOperationException {
    Object[] values = new Object[arguments.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = arguments.get(i).get(source);
    }
    return constructor.newInstance(values);
  }
}
