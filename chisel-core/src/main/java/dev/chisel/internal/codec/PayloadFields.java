package dev.chisel.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.jsontype.TypeDeserializer;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import dev.chisel.Payload;
import java.io.IOException;
import java.io.StringWriter;
import java.util.function.Supplier;

/** A {@link Payload} inside another value. It keeps every digit, but not its white space. */
final class PayloadFields {
  private static final JsonFactory FACTORY = Mappers.factory();

  private PayloadFields() {}

  /** Copies the value that the parser is at, and leaves the parser at its last token. */
  private static void copy(JsonParser from, JsonGenerator to) throws IOException {
    int depth = 0;
    do {
      JsonToken token = from.currentToken();
      if (token.isNumeric()) {
        to.writeNumber(from.getText());
      } else {
        to.copyCurrentEvent(from);
      }
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
    } while (depth > 0 && from.nextToken() != null);
  }

  static final class Writer extends JsonSerializer<Payload> {
    @Override
    public void serialize(Payload payload, JsonGenerator json, SerializerProvider provider)
        throws IOException {
      // An application can implement Payload, so its text has not always been checked.
      String text =
          payload instanceof JsonPayload ? payload.json() : Payload.of(payload.json()).json();
      try (JsonParser parser = FACTORY.createParser(text)) {
        parser.nextToken();
        copy(parser, json);
      }
    }

    @Override
    public void serializeWithType(
        Payload payload, JsonGenerator json, SerializerProvider provider, TypeSerializer unused)
        throws IOException {
      serialize(payload, json, provider);
    }
  }

  static final class Reader extends JsonDeserializer<Payload> {
    private final Supplier<Values> values;

    Reader(Supplier<Values> values) {
      this.values = values;
    }

    @Override
    public Payload deserialize(JsonParser parser, DeserializationContext context)
        throws IOException {
      StringWriter text = new StringWriter();
      try (JsonGenerator json = FACTORY.createGenerator(text)) {
        copy(parser, json);
      }
      return new JsonPayload(
          JsonText.escapeLoneSurrogates(text.toString()).getBytes(UTF_8), values);
    }

    @Override
    public Object deserializeWithType(
        JsonParser parser, DeserializationContext context, TypeDeserializer unused)
        throws IOException {
      return deserialize(parser, context);
    }
  }
}
