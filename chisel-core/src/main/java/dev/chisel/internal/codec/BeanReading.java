package dev.chisel.internal.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.deser.AbstractDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBuilder;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import com.fasterxml.jackson.databind.deser.impl.MethodProperty;
import com.fasterxml.jackson.databind.deser.impl.SetterlessProperty;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the default codec reads the application's classes, where that is not Jackson's way. */
final class BeanReading extends BeanDeserializerModifier {
  private static final long serialVersionUID = 1L;

  /** Where the fields are all there is to set, a computed getter's value is not read. */
  @Override
  public List<BeanPropertyDefinition> updateProperties(
      DeserializationConfig config, BeanDescription bean, List<BeanPropertyDefinition> properties) {
    List<BeanPropertyDefinition> kept = new ArrayList<>(properties);
    if (bean.isRecordType()) {
      kept.removeIf(property -> !property.couldDeserialize());
    } else if (StoredFields.of(bean.getBeanClass()).rebuilt()) {
      kept.removeIf(property -> !property.hasField() && !property.hasConstructorParameter());
    }
    return kept;
  }

  @Override
  public BeanDeserializerBuilder updateBuilder(
      DeserializationConfig config, BeanDescription bean, BeanDeserializerBuilder builder) {
    Class<?> type = bean.getBeanClass();
    // The description may be that of a builder, which Jackson can create.
    if (StoredFields.of(type).rebuilt()
        && !builder.getValueInstantiator().canCreateFromObjectWith()) {
      builder.setValueInstantiator(new Rebuilder.Blank(builder.getValueInstantiator(), type));
    }
    List<SettableBeanProperty> properties = new ArrayList<>();
    builder.getProperties().forEachRemaining(properties::add);
    for (SettableBeanProperty property : properties) {
      if (property instanceof SetterlessProperty && property.getMetadata().getMergeInfo() == null) {
        builder.addOrReplaceProperty(new GetterOnly(property), true);
      } else if (property instanceof MethodProperty) {
        StoredFields.of(type)
            .named(property.getName())
            .ifPresent(
                field -> builder.addOrReplaceProperty(new FieldSetter(property, field), true));
      }
    }
    return builder;
  }

  @Override
  public JsonDeserializer<?> modifyDeserializer(
      DeserializationConfig config, BeanDescription bean, JsonDeserializer<?> usual) {
    if (!(usual instanceof BeanDeserializer || usual instanceof AbstractDeserializer)) {
      return usual;
    }
    JsonDeserializer<?> reader = usual;
    if (usual instanceof BeanDeserializer filler
        && filler.getValueInstantiator() instanceof Rebuilder.Blank) {
      List<Field> fields =
          bean.findProperties().stream()
              .filter(property -> property.hasField() && filler.hasProperty(property.getName()))
              .map(property -> property.getField().getAnnotated())
              .filter(Field::trySetAccessible)
              .toList();
      reader = new Rebuilder(filler, fields);
    }
    return Subtypes.areNamedFor(bean.getBeanClass())
        ? new SubtypeReader(reader, bean.getType())
        : reader;
  }

  /**
   * A collection that has only a getter. Jackson would add to it, which doubles one that another
   * property has filled. This fills only one that is still empty.
   */
  static final class GetterOnly extends SettableBeanProperty.Delegating {
    private static final long serialVersionUID = 1L;

    GetterOnly(SettableBeanProperty usual) {
      super(usual);
    }

    @Override
    protected SettableBeanProperty withDelegate(SettableBeanProperty usual) {
      return new GetterOnly(usual);
    }

    @Override
    public void deserializeAndSet(JsonParser parser, DeserializationContext context, Object bean)
        throws IOException {
      if (emptyTarget(bean) == null) {
        parser.skipChildren();
      } else {
        set(bean, deserialize(parser, context));
      }
    }

    @Override
    @SuppressWarnings("unchecked") // the value was read as the getter's type
    public void set(Object bean, @Nullable Object value) {
      Object target = emptyTarget(bean);
      try {
        if (target instanceof Collection<?> items && value instanceof Collection<?> stored) {
          ((Collection<Object>) items).addAll(stored);
        } else if (target instanceof Map<?, ?> entries && value instanceof Map<?, ?> stored) {
          ((Map<Object, Object>) entries).putAll(stored);
        }
      } catch (UnsupportedOperationException readOnly) {
        // It is a view of fields, which are stored themselves.
      }
    }

    private @Nullable Object emptyTarget(Object bean) {
      try {
        Object target = getMember().getValue(bean);
        boolean empty =
            (target instanceof Collection<?> items && items.isEmpty())
                || (target instanceof Map<?, ?> entries && entries.isEmpty());
        return empty ? target : null;
      } catch (IllegalArgumentException threw) {
        // It is computed from fields that have not been set yet.
        return null;
      }
    }
  }
}
