package dev.chisel.internal.codec;

import dev.chisel.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** A value could not be written or read. The message ends a sentence that begins with the value. */
public final class ValueException extends Exception {
  private static final long serialVersionUID = 1L;

  private final @Nullable String field;

  public ValueException(String problem) {
    this(problem, /* field= */ null, /* cause= */ null);
  }

  ValueException(String message, @Nullable String field, @Nullable Throwable cause) {
    super(message, cause);
    this.field = field;
  }

  /** Returns the whole sentence, given its subject, such as "The input of workflow x". */
  public String about(String subject) {
    return subject + " " + getMessage();
  }

  public InvalidInputException asInvalid(String subject) {
    return new InvalidInputException(about(subject), field, getCause());
  }
}
