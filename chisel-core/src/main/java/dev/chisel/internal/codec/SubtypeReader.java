package dev.chisel.internal.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.chisel.internal.text.Words;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads a declared type as the {@linkplain Subtypes subtype} that the JSON names, if it names one.
 */
final class SubtypeReader extends DelegatingDeserializer {
  private static final long serialVersionUID = 1L;

  private final JavaType declared;
  private final transient Map<String, JsonDeserializer<?>> byName = new ConcurrentHashMap<>();

  SubtypeReader(JsonDeserializer<?> usual, JavaType declared) {
    super(usual);
    this.declared = declared;
  }

  @Override
  protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> usual) {
    return new SubtypeReader(usual, declared);
  }

  @Override
  public Object deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    if (parser.hasToken(JsonToken.START_OBJECT)) {
      parser.nextToken();
    }
    if (isAt(parser, Subtypes.NAME)) {
      String name = parser.nextTextValue();
      parser.nextToken();
      return read(reader(name, context), parser, context);
    }
    return declared.isAbstract()
        ? readWithNameAnywhere(parser, context)
        : super.deserialize(parser, context);
  }

  /** JSON that a person wrote, or that a tool has sorted, may have the name after other fields. */
  private Object readWithNameAnywhere(JsonParser parser, DeserializationContext context)
      throws IOException {
    String name = null;
    try (TokenBuffer rest = context.bufferForInputBuffering(parser)) {
      rest.writeStartObject();
      for (; parser.hasToken(JsonToken.FIELD_NAME); parser.nextToken()) {
        if (isAt(parser, Subtypes.NAME)) {
          name = parser.nextTextValue();
          parser.skipChildren();
        } else {
          rest.copyCurrentStructure(parser);
        }
      }
      rest.writeEndObject();
      try (JsonParser fields = rest.asParserOnFirstToken()) {
        fields.nextToken();
        return read(reader(name, context), fields, context);
      }
    }
  }

  private static Object read(
      JsonDeserializer<?> reader, JsonParser fields, DeserializationContext context)
      throws IOException {
    if (!isAt(fields, Subtypes.VALUE)) {
      return reader.deserialize(fields, context);
    }
    fields.nextToken();
    Object value = reader.deserialize(fields, context);
    while (fields.nextToken() == JsonToken.FIELD_NAME) {
      fields.nextToken();
      fields.skipChildren();
    }
    return value;
  }

  private static boolean isAt(JsonParser parser, String field) throws IOException {
    return parser.hasToken(JsonToken.FIELD_NAME) && field.equals(parser.currentName());
  }

  private JsonDeserializer<?> reader(@Nullable String name, DeserializationContext context)
      throws IOException {
    JsonDeserializer<?> known = name == null ? null : byName.get(name);
    if (known != null) {
      return known;
    }
    Class<?> base = declared.getRawClass();
    Class<?> subtype = name == null ? null : Subtypes.find(base, name).orElse(null);
    if (name == null || subtype == null || (Classes.isAbstract(subtype) && !subtype.isEnum())) {
      List<String> choices =
          Subtypes.permitted(base).map(type -> Subtypes.name(base, type)).toList();
      return context.reportInputMismatch(
          declared,
          "its field \"%s\" must name a subtype of %s%s, and is %s",
          Subtypes.NAME,
          base.getSimpleName(),
          choices.isEmpty() ? "" : " (" + String.join(", ", choices) + ")",
          name == null
              ? "missing, as it is for a lambda or an anonymous or inner class"
              : Words.quote(name));
    }
    JsonDeserializer<?> reader =
        context.findContextualValueDeserializer(
            context.constructSpecializedType(declared, subtype), null);
    byName.put(name, reader);
    return reader;
  }
}
