package dev.chisel.internal.codec;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.type.WritableTypeId;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.jsontype.impl.AsPropertyTypeSerializer;
import com.fasterxml.jackson.databind.ser.BeanSerializer;
import com.fasterxml.jackson.databind.ser.ContextualSerializer;
import com.fasterxml.jackson.databind.ser.ResolvableSerializer;
import com.fasterxml.jackson.databind.util.NameTransformer;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a class with its {@linkplain Subtypes name} wherever a supertype of it is declared. */
final class SubtypeWriter extends JsonSerializer<Object>
    implements ContextualSerializer, ResolvableSerializer {
  /** The attribute that gives the declared class of a value that is in no field. */
  static final Object ROOT = new Object();

  private final JsonSerializer<Object> usual;
  private final Class<?> type;
  private final @Nullable Class<?> declared;
  private final Map<Class<?>, String> names = new ConcurrentHashMap<>();

  @SuppressWarnings("unchecked") // Jackson gives it only values of the type
  private SubtypeWriter(JsonSerializer<?> usual, Class<?> type, @Nullable Class<?> declared) {
    this.usual = (JsonSerializer<Object>) usual;
    this.type = type;
    this.declared = declared;
  }

  static JsonSerializer<?> around(JsonSerializer<?> usual, Class<?> written) {
    Class<?> parent = written.getSuperclass();
    Class<?> type = parent != null && parent.isEnum() ? parent : written;
    boolean canBeNamed = Classes.standsAlone(type) && Classes.ownHierarchy(type).size() > 1;
    return canBeNamed ? new SubtypeWriter(usual, type, null) : usual;
  }

  @Override
  public void resolve(SerializerProvider provider) throws JsonMappingException {
    if (usual instanceof ResolvableSerializer resolvable) {
      resolvable.resolve(provider);
    }
  }

  @Override
  public JsonSerializer<?> createContextual(
      SerializerProvider provider, @Nullable BeanProperty field) throws JsonMappingException {
    JsonSerializer<?> inContext = provider.handleSecondaryContextualization(usual, field);
    if (field == null) {
      return new SubtypeWriter(inContext, type, null);
    }
    Class<?> base = Subtypes.innermost(field.getType()).getRawClass();
    boolean annotated =
        Stream.of(JsonSerialize.class, JsonDeserialize.class, JsonTypeInfo.class)
            .anyMatch(annotation -> field.getAnnotation(annotation) != null);
    return !annotated && needsName(base) ? new SubtypeWriter(inContext, type, base) : inContext;
  }

  private boolean needsName(Class<?> base) {
    return base != type && base.isAssignableFrom(type) && Subtypes.areNamedFor(base);
  }

  @Override
  public void serialize(Object value, JsonGenerator json, SerializerProvider provider)
      throws IOException {
    Class<?> base = declared != null ? declared : (Class<?>) provider.getAttribute(ROOT);
    boolean isObject = usual instanceof BeanSerializer;
    if (base == null || !needsName(base) || !(isObject || Classes.isAbstract(base))) {
      usual.serialize(value, json, provider);
      return;
    }
    String name = names.computeIfAbsent(base, key -> Subtypes.name(key, type));
    if (isObject) {
      usual.serializeWithType(value, json, provider, new FirstField(name));
    } else {
      json.writeStartObject(value);
      json.writeStringField(Subtypes.NAME, name);
      json.writeFieldName(Subtypes.VALUE);
      usual.serialize(value, json, provider);
      json.writeEndObject();
    }
  }

  @Override
  public void serializeWithType(
      Object value, JsonGenerator json, SerializerProvider provider, TypeSerializer annotated)
      throws IOException {
    usual.serializeWithType(value, json, provider, annotated);
  }

  @Override
  public JsonSerializer<Object> unwrappingSerializer(NameTransformer prefix) {
    return usual.unwrappingSerializer(prefix);
  }

  @Override
  public boolean isEmpty(SerializerProvider provider, Object value) {
    return usual.isEmpty(provider, value);
  }

  @Override
  public boolean usesObjectId() {
    return usual.usesObjectId();
  }

  @Override
  public JsonSerializer<?> getDelegatee() {
    return usual;
  }

  private static final class FirstField extends AsPropertyTypeSerializer {
    private final String name;

    FirstField(String name) {
      super(/* idRes= */ null, /* property= */ null, Subtypes.NAME);
      this.name = name;
    }

    @Override
    protected void _generateTypeId(WritableTypeId id) {
      id.id = name;
    }
  }
}
