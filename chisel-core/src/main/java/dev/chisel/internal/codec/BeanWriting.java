package dev.chisel.internal.codec;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.introspect.AnnotatedField;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.BeanSerializerBuilder;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.ser.impl.UnknownSerializer;
import com.fasterxml.jackson.databind.ser.std.BeanSerializerBase;
import com.fasterxml.jackson.databind.ser.std.JsonValueSerializer;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.BaseStream;

/** How the default codec writes the application's classes, where that is not Jackson's way. */
final class BeanWriting extends BeanSerializerModifier {
  private static final long serialVersionUID = 1L;

  @Override
  public List<BeanPropertyWriter> changeProperties(
      SerializationConfig config, BeanDescription bean, List<BeanPropertyWriter> writers) {
    List<BeanPropertyWriter> changed = new ArrayList<>();
    for (BeanPropertyWriter writer : writers) {
      if (!isComputed(bean, writer)) {
        changed.add(writer);
      } else if (!isUnwritable(bean, writer.getType())) {
        changed.add(new Computed(writer, writer.getFullName()));
      }
    }
    return changed;
  }

  private static boolean isComputed(BeanDescription bean, BeanPropertyWriter writer) {
    return Classes.isOwn(bean.getBeanClass())
        && writer.getClass() == BeanPropertyWriter.class
        && bean.findProperties().stream()
            .filter(property -> property.getName().equals(writer.getName()))
            .anyMatch(BeanWriting::hasOnlyAGetter);
  }

  private static boolean hasOnlyAGetter(BeanPropertyDefinition property) {
    return !property.couldDeserialize() && !property.isExplicitlyIncluded();
  }

  /** A getter such as getNegated() would lead on for ever. */
  private static boolean isUnwritable(BeanDescription bean, JavaType result) {
    Class<?> type = bean.getBeanClass();
    boolean filledThroughGetters = !type.isRecord() && !StoredFields.of(type).rebuilt();
    Class<?> shown = (filledThroughGetters ? result : Subtypes.innermost(result)).getRawClass();
    return (Classes.isOwn(shown) && shown.isAssignableFrom(type) && !shown.isInterface())
        || shown == type
        || BaseStream.class.isAssignableFrom(shown);
  }

  /** Fields without getters come last, so that they are set after setters that change them. */
  @Override
  public List<BeanPropertyWriter> orderProperties(
      SerializationConfig config, BeanDescription bean, List<BeanPropertyWriter> writers) {
    StoredFields stored = StoredFields.of(bean.getBeanClass());
    List<BeanPropertyWriter> ordered = new ArrayList<>(writers);
    if (!stored.rebuilt() && !stored.names().isEmpty()) {
      ordered.sort(
          Comparator.comparing(
              writer -> writer.getMember() instanceof AnnotatedField field && !field.isPublic()));
    }
    return ordered;
  }

  @Override
  public JsonSerializer<?> modifySerializer(
      SerializationConfig config, BeanDescription bean, JsonSerializer<?> usual) {
    Class<?> type = bean.getBeanClass();
    JsonSerializer<?> writer = usual;
    if (usual instanceof UnknownSerializer
        && Classes.isOwn(type)
        && Classes.standsAlone(type)
        && StoredFields.holdsAllItsState(type)
        && Classes.state(type).isEmpty()) {
      writer = new BeanSerializerBuilder(bean).createDummy();
    }
    return writer instanceof BeanSerializerBase || writer instanceof JsonValueSerializer
        ? SubtypeWriter.around(writer, type)
        : writer;
  }

  @Override
  public JsonSerializer<?> modifyEnumSerializer(
      SerializationConfig config, JavaType type, BeanDescription bean, JsonSerializer<?> usual) {
    return SubtypeWriter.around(usual, type.getRawClass());
  }

  /** A getter without a field. It is left out if it throws, as getFirst() may when empty. */
  private static final class Computed extends BeanPropertyWriter {
    private static final long serialVersionUID = 1L;

    Computed(BeanPropertyWriter usual, PropertyName name) {
      super(usual, name);
    }

    @Override
    protected BeanPropertyWriter _new(PropertyName name) {
      return new Computed(this, name);
    }

    @Override
    public void serializeAsField(Object bean, JsonGenerator json, SerializerProvider provider)
        throws Exception {
      try {
        super.serializeAsField(bean, json, provider);
      } catch (InvocationTargetException e) {
        if (!(e.getCause() instanceof RuntimeException)) {
          throw e;
        }
      }
    }
  }
}
