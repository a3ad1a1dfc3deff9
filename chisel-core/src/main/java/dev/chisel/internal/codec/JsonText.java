package dev.chisel.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.chisel.internal.text.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks and splits JSON without interpreting it, so that every digit is kept. */
final class JsonText {
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .streamReadConstraints(Mappers.CONSTRAINTS)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .build();

  /** Finds byte offsets, which only the parser that canonicalizes names reports. */
  private static final JsonFactory SPLITTER =
      new JsonFactoryBuilder()
          .streamReadConstraints(Mappers.CONSTRAINTS)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .build();

  /** Jackson's hints at its own settings, which a caller cannot change. */
  private static final String PARSER_ADVICE = "(: enable `| \\(not recognized as one since).*";

  private JsonText() {}

  /** Returns the UTF-8 of exactly one JSON value. */
  static byte[] clean(String text) throws ValueException {
    String json = text.startsWith("\uFEFF") ? text.substring(1) : text;
    try (JsonParser parser = FACTORY.createParser(json)) {
      if (parser.nextToken() == null) {
        throw new ValueException("is empty; write null for no value.");
      }
      parser.skipChildren();
      if (parser.nextToken() != null) {
        throw malformed("more follows the first value", parser.currentTokenLocation(), null);
      }
    } catch (JsonProcessingException e) {
      throw malformed(e.getOriginalMessage(), e.getLocation(), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return escapeLoneSurrogates(json.strip()).getBytes(UTF_8);
  }

  static List<byte[]> elements(byte[] array) throws ValueException {
    List<byte[]> elements = new ArrayList<>();
    try (JsonParser parser = SPLITTER.createParser(array)) {
      if (parser.nextToken() != JsonToken.START_ARRAY) {
        throw new ValueException("is not the array that a digest gathers.");
      }
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        int start = (int) parser.currentTokenLocation().getByteOffset();
        parser.skipChildren().finishToken();
        int end = (int) parser.currentLocation().getByteOffset();
        elements.add(Arrays.copyOfRange(array, start, end));
      }
    } catch (IOException e) {
      throw malformed(e.toString(), null, e);
    }
    return elements;
  }

  /** UTF-8 would turn half of a pair, which valid JSON holds only in a string, into a "?". */
  static String escapeLoneSurrogates(String json) {
    if (json.codePoints().noneMatch(JsonText::isSurrogate)) {
      return json;
    }
    StringBuilder escaped = new StringBuilder();
    json.codePoints()
        .forEach(
            c -> escaped.append(isSurrogate(c) ? "\\u%04x".formatted(c) : Character.toString(c)));
    return escaped.toString();
  }

  private static boolean isSurrogate(int point) {
    return Character.getType(point) == Character.SURROGATE;
  }

  private static ValueException malformed(
      String reason, @Nullable JsonLocation at, @Nullable Throwable cause) {
    String position =
        at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
    String plain = reason.replaceAll("\\[Source: [^;]*; ", "[").replaceFirst(PARSER_ADVICE, "");
    return new ValueException(
        "is not valid JSON" + position + ": " + Words.oneLine(Words.cut(plain, 300)), null, cause);
  }
}
