package dev.chisel;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An input or a signal was refused, and nothing was stored. */
public final class InvalidInputException extends ChiselException {
  private static final long serialVersionUID = 1L;

  private final @Nullable String field;

  /** Creates an exception with a message. */
  public InvalidInputException(String message) {
    this(message, /* field= */ null, /* cause= */ null);
  }

  /** Creates an exception that may name the field at fault. */
  public InvalidInputException(String message, @Nullable String field, @Nullable Throwable cause) {
    super(message, cause);
    this.field = field;
  }

  /** Returns the path of the field at fault, such as {@code lines[2].price}, if it is known. */
  public Optional<String> field() {
    return Optional.ofNullable(field);
  }
}
