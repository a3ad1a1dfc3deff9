package dev.chisel;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.chisel.internal.codec.JacksonCodec;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/**
 * Turns values into JSON and back. Applications may implement it, thread-safely. It never sees a
 * {@code null} value, or a {@link Payload} that is not inside another value.
 */
public interface Codec {
  /**
   * Returns the default: Jackson with {@code java.time} and {@code Optional}, which keeps offsets,
   * the digits of decimals, private fields, subtypes and the order of sets, and ignores unknown
   * fields.
   */
  static Codec jackson() {
    return JacksonCodec.standard();
  }

  /**
   * Returns a codec that uses your mapper's settings and modules, but ignores unknown fields. It
   * works on a copy, made at first use, in which sets keep their order and a field can be a {@link
   * Payload}.
   */
  static Codec jackson(ObjectMapper mapper) {
    return JacksonCodec.of(mapper);
  }

  /** Writes a value of the declared type as UTF-8 JSON. The stream throws past the size limit. */
  void encode(Object value, Type type, OutputStream json) throws IOException;

  /** Reads UTF-8 JSON as the type. */
  @Nullable Object decode(byte[] json, Type type) throws IOException;
}
