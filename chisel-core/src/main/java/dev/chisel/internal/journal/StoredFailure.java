package dev.chisel.internal.journal;

import dev.chisel.Failure;
import dev.chisel.RunCancelledException;
import dev.chisel.RunNotFoundException;
import dev.chisel.RunStatus;
import dev.chisel.StoreException;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.codec.UnreadableException;
import dev.chisel.internal.definition.Wrappers;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.text.Words;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@link Failure}, cut to a size that is safe to store. */
public record StoredFailure(
    String type, String message, String stackTrace, @Nullable String stepName)
    implements Failure, java.io.Serializable {
  private static final int LONGEST_MESSAGE = 4_000;
  private static final int LONGEST_TRACE = 16_000;

  public static StoredFailure of(Throwable error) {
    return of(error, /* step= */ null);
  }

  /** Describes what a future or a proxy has wrapped. The stack trace shows the wrapper too. */
  public static StoredFailure of(Throwable error, @Nullable String step) {
    String type = error.getClass().getName();
    try {
      Throwable cause = Wrappers.unwrap(error);
      type = cause.getClass().getName();
      StringWriter trace = new StringWriter();
      error.printStackTrace(new PrintWriter(trace));
      return new StoredFailure(
          type,
          Words.cut(Objects.requireNonNullElse(cause.getMessage(), ""), LONGEST_MESSAGE),
          cutMiddle(trace.toString()),
          step);
    } catch (Throwable e) {
      return new StoredFailure(type, "Describing it threw " + e.getClass().getName(), "", step);
    }
  }

  /** A failure that the engine found, which has no stack worth showing. */
  public static StoredFailure of(Class<? extends Throwable> type, String message) {
    return new StoredFailure(type.getName(), Words.cut(message, LONGEST_MESSAGE), "", null);
  }

  /** Returns why a run failed or expired, or null if it did neither. */
  public static @Nullable StoredFailure of(Ending ending) {
    return switch (ending.cause()) {
      case WORKER -> ending.status() == RunStatus.FAILED ? read(ending.output()) : null;
      case EXPIRY -> of(RunCancelledException.class, "The run expired before it could start");
      case CORRUPTION -> of(StoreException.class, "The run's stored data is corrupt");
      case MISSING -> of(RunNotFoundException.class, "The run does not exist, or was removed");
      case CANCEL -> null;
    };
  }

  private static StoredFailure read(byte[] output) {
    try {
      return Documents.read(output, StoredFailure.class);
    } catch (UnreadableException e) {
      return of(e);
    }
  }

  /** The root cause is at the end of a trace, so that is kept too. */
  private static String cutMiddle(String trace) {
    int half = LONGEST_TRACE / 2;
    int tail = trace.indexOf('\n', Math.max(half, trace.length() - half));
    return trace.length() <= LONGEST_TRACE
        ? trace
        : Words.cut(trace, half) + (tail < 0 ? "" : trace.substring(tail));
  }

  @Override
  public Optional<String> step() {
    return Optional.ofNullable(stepName);
  }

  public StoredFailure withoutTrace() {
    return new StoredFailure(type, Words.cut(message, 500), "", stepName);
  }

  @Override
  public String toString() {
    return message.isEmpty() ? type : type + ": " + message;
  }
}
