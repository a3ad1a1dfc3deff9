package dev.chisel.internal.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.deser.ValueInstantiator;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads a class that has no constructor that Jackson can call. Jackson fills a blank instance. The
 * class's constructor then gets those values, so that its checks and initializers run, and whatever
 * it changed or was not given is set to the stored value.
 */
final class Rebuilder extends DelegatingDeserializer {
  private static final long serialVersionUID = 1L;

  private final transient List<Field> fields;
  private final transient @Nullable FieldConstructor constructor;

  Rebuilder(JsonDeserializer<?> filler, List<Field> fields) {
    super(filler);
    this.fields = fields;
    this.constructor = FieldConstructor.find(filler.handledType()).orElse(null);
  }

  /** False in a runtime without the module jdk.unsupported. */
  static boolean isAvailable() {
    try {
      blankConstructor(Object.class);
      return true;
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  /** Returns a constructor that runs none of the class's code, as Java's serialization uses. */
  private static Constructor<?> blankConstructor(Class<?> type)
      throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
    return (Constructor<?>)
        factory
            .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
            .invoke(
                factory.getMethod("getReflectionFactory").invoke(null),
                type,
                Object.class.getConstructor());
  }

  @Override
  protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> filler) {
    return new Rebuilder(filler, fields);
  }

  @Override
  public Object deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    boolean fromFields =
        !parser.currentToken().isScalarValue() && !parser.hasToken(JsonToken.START_ARRAY);
    Object filled = super.deserialize(parser, context);
    if (!fromFields || constructor == null) {
      return filled;
    }
    try {
      Object made = constructor.call(filled);
      for (Field field : fields) {
        if (!isSame(field.get(filled), field.get(made))) {
          field.set(made, field.get(filled));
        }
      }
      return made;
    } catch (InvocationTargetException e) {
      // If the order of the arguments was a guess, the fault may be the guess's.
      return constructor.certain()
          ? context.handleInstantiationProblem(handledType(), null, e.getCause())
          : filled;
    } catch (ReflectiveOperationException e) {
      return context.handleInstantiationProblem(handledType(), null, e);
    }
  }

  /** A constructor's defensive copy stays, unless it has another order. */
  private static boolean isSame(@Nullable Object stored, @Nullable Object made) {
    if (stored instanceof Map<?, ?> map && made instanceof Map<?, ?> copy) {
      return isSame(map.entrySet(), copy.entrySet());
    }
    if (stored instanceof Collection<?> items && made instanceof Collection<?> copy) {
      return Objects.deepEquals(items.toArray(), copy.toArray());
    }
    return false;
  }

  /** Makes the blank instance, and keeps Jackson's ways to make one from a string or a number. */
  static final class Blank extends ValueInstantiator.Delegating {
    private static final long serialVersionUID = 1L;

    private final transient Constructor<?> constructor;

    Blank(ValueInstantiator usual, Class<?> type) {
      super(usual);
      try {
        constructor = blankConstructor(type);
      } catch (ReflectiveOperationException e) {
        throw new IllegalArgumentException("Cannot create a " + type.getName(), e);
      }
    }

    @Override
    public boolean canInstantiate() {
      return true;
    }

    @Override
    public boolean canCreateUsingDefault() {
      return true;
    }

    /** Jackson takes a constructor with one argument for one that is given the whole object. */
    @Override
    public boolean canCreateUsingDelegate() {
      return false;
    }

    @Override
    public Object createUsingDefault(DeserializationContext context) throws IOException {
      try {
        return constructor.newInstance();
      } catch (ReflectiveOperationException e) {
        return context.handleInstantiationProblem(getValueClass(), null, e);
      }
    }
  }
}
