package dev.chisel.internal.testing;

import dev.chisel.ChildRun;
import dev.chisel.Payload;
import dev.chisel.Trigger;
import dev.chisel.internal.text.Words;
import java.io.ByteArrayOutputStream;
import java.io.StringWriter;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import javax.crypto.spec.IvParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * What one object holds, one level deep.
 *
 * @param text the value itself if it has no parts, else its kind and size
 * @param ordered whether the order of the parts means something
 */
record Contents(String text, List<Part> parts, boolean ordered) {
  /** Types whose {@code toString} is their value, whether or not they define equality. */
  private static final List<Class<?>> PRINTABLE =
      List.of(
          CharSequence.class,
          Number.class,
          AtomicBoolean.class,
          AtomicIntegerArray.class,
          AtomicLongArray.class,
          Pattern.class,
          Class.class,
          StringJoiner.class,
          StringWriter.class);

  /** A field or an element, and how a path to it is written. */
  record Part(String label, @Nullable Object value) {}

  static Contents of(@Nullable Object value) {
    try {
      return value == null ? plain("null") : read(value);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unreadable) {
      // Such as a service's collection that another thread is changing.
      return plain("an object that cannot be read");
    }
  }

  private static Contents read(Object value) throws ReflectiveOperationException {
    Class<?> type = value.getClass();
    if (value instanceof Object[] array) {
      return elements("an array", Arrays.asList(array), true);
    } else if (type.isArray()) {
      String wrapped = Arrays.deepToString(new Object[] {value});
      return plain(wrapped.substring(1, wrapped.length() - 1));
    } else if (value instanceof Collection<?> all) {
      boolean ordered = !(value instanceof Set) || value instanceof LinkedHashSet;
      return elements("a collection", all, ordered);
    } else if (value instanceof Map<?, ?> map) {
      // Some maps reuse one entry for a whole iteration.
      List<Map.Entry<?, ?>> entries = new ArrayList<>();
      map.forEach((key, item) -> entries.add(new AbstractMap.SimpleEntry<>(key, item)));
      return elements("a map", entries, value instanceof LinkedHashMap);
    } else if (value instanceof Map.Entry<?, ?> entry) {
      List<Part> both = List.of(new Part(".key", entry.getKey()), new Part("", entry.getValue()));
      return new Contents("an entry", both, true);
    } else if (value instanceof Enum<?> constant) {
      return plain(constant.name());
    } else if (value instanceof Throwable error) {
      return plain("an exception that says " + error.getMessage());
    } else if (value instanceof Payload payload) {
      return plain(payload.json());
    } else if (value instanceof ChildRun<?> child) {
      return plain(child.id());
    } else if (value instanceof Date date) {
      return plain(withMilliseconds(date));
    } else if (isPlatforms(type)) {
      return ofPlatform(value);
    }
    // The engine's objects, such as the context, are new in each execution. Its lambdas wrap a
    // body.
    boolean engines = type.getName().startsWith("dev.chisel.internal.") && !type.isSynthetic();
    return engines && !(value instanceof Trigger) ? plain(type.getName()) : fields(value);
  }

  private static boolean isPlatforms(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }

  /** The JDK's fields are closed, so its values are read through their methods. */
  private static Contents ofPlatform(Object value) throws NoSuchMethodException {
    Class<?> type = value.getClass();
    boolean definesEquality =
        type.getMethod("equals", Object.class).getDeclaringClass() != Object.class;
    if (value instanceof Optional<?> optional) {
      return holding(type, optional.orElse(null));
    } else if (value instanceof AtomicReference<?> reference) {
      return holding(type, reference.get());
    } else if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.limit()];
      buffer.get(0, bytes);
      return holding(type, bytes);
    } else if (value instanceof ByteArrayOutputStream written) {
      return holding(type, written.toByteArray());
    } else if (value instanceof IvParameterSpec vector) {
      return holding(type, vector.getIV());
    } else if (type.getName().startsWith("jdk.internal.net.http.") && definesEquality) {
      // A request prints no headers. Its class is not named here, as a runtime may lack the module.
      return plain(value + " with the hash " + value.hashCode());
    }
    boolean isValue =
        definesEquality || PRINTABLE.stream().anyMatch(printable -> printable.isInstance(value));
    return plain(isValue ? value.toString() : type.getName());
  }

  private static Contents fields(Object value) throws IllegalAccessException {
    List<Part> parts = new ArrayList<>();
    for (Class<?> type = value.getClass(); !isPlatforms(type); type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        // A transient field is a cache, and a module that is not open keeps its values to itself.
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
            && field.trySetAccessible()) {
          boolean variable = type.isSynthetic() || field.isSynthetic();
          parts.add(new Part(variable ? "" : "." + field.getName(), field.get(value)));
        }
      }
    }
    return new Contents(value.getClass().getName(), parts, true);
  }

  private static Contents elements(String kind, Collection<?> all, boolean ordered) {
    List<Part> parts = new ArrayList<>();
    for (Object element : all) {
      parts.add(new Part("[" + parts.size() + "]", element));
    }
    return new Contents(kind + " of " + Words.count(parts.size(), "element"), parts, ordered);
  }

  private static Contents holding(Class<?> type, @Nullable Object content) {
    return new Contents(type.getName(), List.of(new Part("", content)), true);
  }

  private static Contents plain(String text) {
    return new Contents(text, List.of(), true);
  }

  @SuppressWarnings("JavaUtilDate") // the user's value; java.sql.Date refuses toInstant()
  private static String withMilliseconds(Date date) {
    return date + " (" + date.getTime() + ")";
  }
}
