package dev.chisel.internal.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/**
 * The setter of a stored field. Its checks and its defensive copy must not spoil a stored value.
 */
final class FieldSetter extends SettableBeanProperty.Delegating {
  private static final long serialVersionUID = 1L;

  private final transient Field field;

  FieldSetter(SettableBeanProperty usual, Field field) {
    super(usual);
    this.field = field;
  }

  @Override
  protected SettableBeanProperty withDelegate(SettableBeanProperty usual) {
    return new FieldSetter(usual, field);
  }

  @Override
  public void deserializeAndSet(JsonParser parser, DeserializationContext context, Object bean)
      throws IOException {
    set(bean, deserialize(parser, context));
  }

  @Override
  public void set(Object bean, @Nullable Object value) throws IOException {
    try {
      super.set(bean, value);
    } catch (IOException refused) {
      // A setter may refuse null, though a field that was never set is stored as null.
      if (value != null || Classes.read(field, bean) != null) {
        throw refused;
      }
    }
    if (field.getType().isInstance(value) && isCopyInHashOrder(Classes.read(field, bean), value)) {
      try {
        field.set(bean, value);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private static boolean isCopyInHashOrder(@Nullable Object kept, @Nullable Object stored) {
    Object keys = kept instanceof Map<?, ?> map ? map.keySet() : kept;
    return keys instanceof Set<?> set
        && set.size() > 1
        && !(kept instanceof EnumSet || kept instanceof EnumMap)
        && (set.spliterator().characteristics() & (Spliterator.ORDERED | Spliterator.CONCURRENT))
            == 0
        && kept != null
        && !Classes.isOwn(kept.getClass())
        && kept.equals(stored);
  }
}
