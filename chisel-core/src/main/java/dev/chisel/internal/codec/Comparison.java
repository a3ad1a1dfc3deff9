package dev.chisel.internal.codec;

import dev.chisel.Payload;
import java.io.File;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Compares a value with what was read back from its JSON. A finding never quotes the data. */
final class Comparison {
  /** A difference, at a path that is empty for the value itself. */
  record Finding(String field, String reason) {}

  /** Whether strings, numbers and dates must come back equal, or are the mapper's business. */
  enum Scalars {
    COMPARED,
    TRUSTED
  }

  private static final String KEEP_IT =
      "Give it a getter and a type that can be stored, or mark it transient or @JsonIgnore.";

  private final Function<Class<?>, List<ComparedFields.Compared>> fieldsOf;
  private final Scalars scalars;
  private final Set<Object> seen;
  private @Nullable Finding loss;
  private @Nullable Finding unstableOrder;

  Comparison(Function<Class<?>, List<ComparedFields.Compared>> fieldsOf, Scalars scalars) {
    this(fieldsOf, scalars, Collections.newSetFromMap(new IdentityHashMap<>()));
  }

  private Comparison(
      Function<Class<?>, List<ComparedFields.Compared>> fieldsOf,
      Scalars scalars,
      Set<Object> seen) {
    this.seen = seen;
    this.fieldsOf = fieldsOf;
    this.scalars = scalars;
  }

  @Nullable Finding loss() {
    return loss;
  }

  /** Returns a set or map that the class itself copied into an order that depends on the JVM. */
  @Nullable Finding unstableOrder() {
    return unstableOrder;
  }

  void compare(@Nullable Object given, @Nullable Object back, String field) {
    if (loss != null || given == null || given instanceof Payload) {
      return;
    }
    if (given instanceof Optional<?> optional) {
      compare(
          optional.orElse(null),
          back instanceof Optional<?> other ? other.orElse(null) : back,
          field);
    } else if (back == null) {
      if (!isEmpty(given)) {
        lose(field, "it comes back as null. " + KEEP_IT);
      }
    } else if (given instanceof Map<?, ?> map && back instanceof Map<?, ?> other) {
      compareMaps(map, other, field);
      compareAddedFields(given, back, field);
    } else if (given instanceof Collection<?> items && back instanceof Collection<?> other) {
      if (canBePaired(items, other, back, field)) {
        compareItems(new ArrayList<>(items), new ArrayList<>(other), field);
      }
      compareAddedFields(given, back, field);
    } else if (given instanceof Object[] && back instanceof Object[]) {
      compareItems(elements(given), elements(back), field);
    } else if (given.getClass().isArray() && back instanceof List<?> items) {
      compareItems(elements(given), items, field);
    } else if (Classes.isOwn(given.getClass()) && !(given instanceof Enum)) {
      compareObjects(given, back, field);
    } else if (scalars == Scalars.COMPARED) {
      compareScalars(given, back, field);
    }
  }

  /** A mapper can be told to leave these out. */
  private static boolean isEmpty(Object value) {
    return "".equals(value)
        || (value instanceof Collection<?> items && items.isEmpty())
        || (value instanceof Map<?, ?> map && map.isEmpty())
        || (value.getClass().isArray() && Array.getLength(value) == 0);
  }

  private static List<?> elements(Object array) {
    return IntStream.range(0, Array.getLength(array)).mapToObj(i -> Array.get(array, i)).toList();
  }

  private void compareMaps(Map<?, ?> given, Map<?, ?> back, String field) {
    if (canBePaired(given.keySet(), back.keySet(), back, field)) {
      compareItems(new ArrayList<>(given.keySet()), new ArrayList<>(back.keySet()), field);
      compareItems(new ArrayList<>(given.values()), new ArrayList<>(back.values()), field);
    }
  }

  /**
   * Returns false for a container that has an order of its own, and notes what follows from that.
   */
  private boolean canBePaired(
      Collection<?> given, Collection<?> back, Object container, String field) {
    if (given.size() != back.size() || back.size() < 2 || container instanceof List) {
      return true;
    }
    if (container instanceof SortedSet || container instanceof SortedMap) {
      boolean sameKeys = new HashSet<>(given).equals(new HashSet<>(back));
      boolean sameOrder = new ArrayList<>(given).equals(new ArrayList<>(back));
      if (sameKeys && !sameOrder && given instanceof SortedSet) {
        lose(
            field,
            "its comparator cannot be stored. Declare a Set or a Map, which keeps the order.");
      }
      return sameOrder;
    }
    Class<?> type = container.getClass();
    boolean linked = container instanceof LinkedHashSet || container instanceof LinkedHashMap;
    boolean hashed =
        !linked
            && (container instanceof HashSet
                || container instanceof HashMap
                || container instanceof ConcurrentHashMap);
    boolean salted = type.getName().startsWith("java.util.ImmutableCollections$");
    if (salted || (hashed && back.stream().anyMatch(Comparison::hashesByJvm))) {
      unstableOrder =
          new Finding(
              field,
              "it comes back in hash order, which differs between JVMs. Declare a Set or a Map, and copy"
                  + " it into a LinkedHashSet or LinkedHashMap, not with copyOf, or sort it before you"
                  + " loop over it.");
    }
    return linked
        || container instanceof ArrayDeque
        || container instanceof EnumMap
        || new ArrayList<>(given).equals(new ArrayList<>(back));
  }

  private static boolean hashesByJvm(@Nullable Object key) {
    return key instanceof Enum
        || (key != null
            && (!Classes.hasEquals(key.getClass())
                || Classes.state(key.getClass()).stream()
                    .anyMatch(part -> part.getType().isEnum())));
  }

  /** Only the items of a class that extends ArrayList or HashMap are stored. */
  private void compareAddedFields(Object given, Object back, String field) {
    Class<?> type = given.getClass();
    if (type != back.getClass()
        || !(given instanceof ArrayList || given instanceof HashSet || given instanceof HashMap)) {
      return;
    }
    for (Field added : Classes.state(type)) {
      if (added.trySetAccessible()
          && DataTypes.isData(added.getGenericType())
          && Classes.jacksonAnnotationsOn(added).findAny().isEmpty()) {
        compareUnwritten(
            Classes.read(added, given), Classes.read(added, back), added, path(field, added));
      }
    }
  }

  private void compareUnwritten(
      @Nullable Object given, @Nullable Object back, Field field, String path) {
    Comparison unwritten = new Comparison(fieldsOf, Scalars.COMPARED, seen);
    unwritten.compare(given, back, path);
    if (unwritten.loss != null) {
      lose(
          path,
          "this field of %s is not stored. %s"
              .formatted(field.getDeclaringClass().getName(), KEEP_IT));
    }
  }

  private static String path(String owner, Field field) {
    return (owner.isEmpty() ? "" : owner + ".") + field.getName();
  }

  private void compareItems(List<?> given, List<?> back, String field) {
    if (given.size() != back.size()) {
      lose(
          field,
          "%d items come back as %d. Let its getter and its setter or constructor pass it on unchanged."
              .formatted(given.size(), back.size()));
    }
    for (int i = 0; i < given.size() && loss == null; i++) {
      compare(given.get(i), back.get(i), field + "[" + i + "]");
    }
  }

  private void compareObjects(Object given, Object back, String field) {
    Class<?> type = given.getClass();
    if (!seen.add(given) || (Classes.isGenerated(type) && back.getClass().isInstance(given))) {
      return;
    }
    List<ComparedFields.Compared> fields = fieldsOf.apply(type);
    boolean addsNothing =
        back.getClass().isInstance(given)
            && !Classes.standsAlone(type)
            && Classes.state(type).equals(Classes.state(back.getClass()));
    if (back.getClass() != type && !addsNothing) {
      if (!fields.isEmpty()) {
        loseClass(given, back, field);
      }
      return;
    }
    for (ComparedFields.Compared each : fields) {
      String path = path(field, each.field());
      Object before = Classes.read(each.field(), given);
      Object after = Classes.read(each.field(), back);
      if (each.written()) {
        compare(before, after, path);
      } else if (after == null || DataTypes.isData(each.field().getGenericType())) {
        compareUnwritten(before, after, each.field(), path);
      }
    }
  }

  private void compareScalars(Object given, Object back, String field) {
    boolean same;
    if (given instanceof Number && back instanceof Number && given.getClass() != back.getClass()) {
      same = new BigDecimal(given.toString()).compareTo(new BigDecimal(back.toString())) == 0;
    } else if (given instanceof CharSequence
        || given instanceof Character
        || given instanceof URL) {
      same = given.toString().equals(back.toString()); // A URL's equals would look its host up.
    } else if (given instanceof Calendar calendar && back instanceof Calendar other) {
      same = calendar.compareTo(other) == 0;
    } else if (given.getClass().isArray()) {
      same = given.getClass() == back.getClass();
    } else {
      same =
          Classes.hasEquals(given.getClass())
              ? given.equals(back)
              : given.getClass() == back.getClass();
    }
    if (!same && given.getClass() != back.getClass()) {
      loseClass(given, back, field);
    } else if (!same && (given instanceof Path || given instanceof File)) {
      lose(field, "a relative path comes back absolute. Store an absolute one, or a String.");
    } else if (!same) {
      lose(
          field,
          given instanceof Date
              ? "it comes back rounded. Use a class of java.time."
              : "it comes back changed. Let its getter and its setter or constructor pass it on unchanged.");
    }
  }

  private void loseClass(Object given, Object back, String field) {
    lose(
        field,
        "a %s comes back as a %s. Declare its own class or a sealed interface, and use a static or top-level class."
            .formatted(given.getClass().getTypeName(), back.getClass().getTypeName()));
  }

  private void lose(String field, String reason) {
    if (loss == null) {
      loss = new Finding(field, reason);
    }
  }
}
