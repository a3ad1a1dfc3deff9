package dev.chisel;

import dev.chisel.internal.codec.JsonPayload;

/**
 * A stored value whose type the reader chooses. As an input, result or signal it passes as is, and
 * it can be a field of another value.
 */
public interface Payload {
  /**
   * Wraps JSON text, dropping a byte-order mark and the white space around it.
   *
   * @throws InvalidInputException if it is not one JSON value, saying where
   */
  static Payload of(String json) {
    return JsonPayload.parse(json);
  }

  /** Returns the JSON. */
  String json();

  /**
   * Decodes the value, which is null if the JSON is.
   *
   * @throws ChiselException if it does not fit the type
   */
  <T> T as(Class<T> type);

  /** Decodes a value of a generic type. */
  <T> T as(TypeRef<T> type);
}
