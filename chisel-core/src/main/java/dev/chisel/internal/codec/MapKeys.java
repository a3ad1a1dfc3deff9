package dev.chisel.internal.codec;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.KeyDeserializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.KeyDeserializers;
import com.fasterxml.jackson.databind.deser.std.StdKeyDeserializers;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.ser.std.StdKeySerializers;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Map keys that are objects. A key is written as its JSON, in a string. But if its class can be
 * made from a string, and that gives the key back, it is that string, which 0.1.0 can read too.
 */
final class MapKeys extends BeanSerializerModifier implements KeyDeserializers {
  private static final long serialVersionUID = 1L;

  /** Comes before the JSON of a key whose class can also be made from a string. */
  private static final String JSON = "@json:";

  private final ObjectMapper mapper;

  MapKeys(ObjectMapper mapper) {
    this.mapper = mapper;
  }

  private static boolean isObject(JavaType type) {
    return (Classes.isOwn(type.getRawClass()) && !type.isEnumType())
        || type.hasRawClass(Map.Entry.class)
        || (type.getContentType() != null && !type.isArrayType());
  }

  @Override
  public JsonSerializer<?> modifyKeySerializer(
      SerializationConfig config, JavaType type, BeanDescription bean, JsonSerializer<?> usual) {
    return isObject(type) && usual instanceof StdKeySerializers.Default ? new Writer(type) : usual;
  }

  @Override
  public @Nullable KeyDeserializer findKeyDeserializer(
      JavaType type, DeserializationConfig config, BeanDescription bean)
      throws JsonMappingException {
    if (config.getAnnotationIntrospector().findKeyDeserializer(bean.getClassInfo()) != null) {
      return null;
    }
    // Jackson writes a path with toString, and has no reader for it.
    return isObject(type) || type.hasRawClass(Path.class)
        ? new Reader(type, StdKeyDeserializers.findStringBasedKeyDeserializer(config, type))
        : null;
  }

  private final class Writer extends JsonSerializer<Object> {
    private final JavaType type;
    private final @Nullable KeyDeserializer fromString;
    private final @Nullable Field onlyString;

    Writer(JavaType type) {
      this.type = type;
      this.fromString = stringReader(type);
      List<Field> state = Classes.state(type.getRawClass());
      this.onlyString =
          state.size() == 1
                  && state.get(0).getType() == String.class
                  && state.get(0).trySetAccessible()
              ? state.get(0)
              : null;
    }

    private @Nullable KeyDeserializer stringReader(JavaType key) {
      try {
        return StdKeyDeserializers.findStringBasedKeyDeserializer(
            mapper.getDeserializationConfig(), key);
      } catch (JsonMappingException e) {
        throw new IllegalArgumentException(e.getOriginalMessage(), e);
      }
    }

    @Override
    public void serialize(Object key, JsonGenerator json, SerializerProvider provider)
        throws IOException {
      String text = fromString == null ? null : asString(key, fromString);
      if (text == null) {
        text =
            (fromString == null ? "" : JSON)
                + Mappers.writerOf(mapper, type, key.getClass()).writeValueAsString(key);
      }
      json.writeFieldName(text);
    }

    private @Nullable String asString(Object key, KeyDeserializer reader) {
      if (readsBack(key.toString(), key, reader)) {
        return key.toString();
      }
      String content = onlyString == null ? null : (String) Classes.read(onlyString, key);
      return content != null && readsBack(content, key, reader) ? content : null;
    }

    private boolean readsBack(String text, Object key, KeyDeserializer reader) {
      try {
        Object back = reader.deserializeKey(text, Mappers.context(mapper));
        return !text.startsWith(JSON)
            && (key.equals(back)
                || (back != null
                    && !Classes.hasEquals(key.getClass())
                    && text.equals(back.toString())));
      } catch (IOException | RuntimeException e) {
        return false;
      }
    }
  }

  private final class Reader extends KeyDeserializer {
    private static final Pattern STRUCTURED =
        Pattern.compile("[\\[{\"].*|-?[0-9.]+|true|false|null", Pattern.DOTALL);

    private final JavaType type;
    private final @Nullable KeyDeserializer fromString;

    Reader(JavaType type, @Nullable KeyDeserializer fromString) {
      this.type = type;
      this.fromString = fromString;
    }

    @Override
    public Object deserializeKey(String text, DeserializationContext context) throws IOException {
      if (fromString != null) {
        return text.startsWith(JSON)
            ? read(text.substring(JSON.length()))
            : fromString.deserializeKey(text, context);
      }
      if (type.hasRawClass(Path.class)) {
        return Path.of(text);
      }
      // Jackson writes a class with @JsonValue as that value, without quotes.
      return read(STRUCTURED.matcher(text).matches() ? text : TextNode.valueOf(text).toString());
    }

    private Object read(String json) throws JsonProcessingException {
      return Mappers.readerOf(mapper, type).readValue(json);
    }
  }
}
