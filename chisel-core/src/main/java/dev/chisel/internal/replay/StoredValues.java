package dev.chisel.internal.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.JournalLoader;
import dev.chisel.internal.codec.UnreadableException;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.journal.ValueHolder;
import java.lang.reflect.Type;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the values that a run has stored. One that does not fit the code makes the run
 * unreadable.
 */
record StoredValues(
    Values values, ClaimedRun run, JournalLoader loader, Consumer<@Nullable Object> onDecoded) {
  private static final byte[] NULL = "null".getBytes(UTF_8);

  @SuppressWarnings("TypeParameterUnusedInFormals") // each caller ties T to the type
  <T> T decode(ValueHolder entry, Type type, Supplier<String> subject) {
    try {
      T value = decode(entry, type);
      onDecoded.accept(value);
      return value;
    } catch (ValueException e) {
      throw unreadable(e.about(subject.get() + " of " + run), e.getCause());
    }
  }

  /** Decodes anew whatever an earlier replay could have changed. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  <T> T decode(ValueHolder entry, Type type) throws ValueException {
    Object known = entry.decodedAs(type);
    if (known != null) {
      return (T) known;
    }
    byte[] json = requireNonNullElse(entry.json(), NULL);
    T value = values.decode(json, type);
    if (value != null && values.canReuse(value)) {
      entry.remember(type, value);
      loader.onRemembered(value, json.length);
    }
    return value;
  }

  static UnreadableException unreadable(String problem) {
    return unreadable(problem, /* cause= */ null);
  }

  static UnreadableException unreadable(String problem, @Nullable Throwable cause) {
    return new UnreadableException(problem + " Once the code fits, retry the run.", cause);
  }
}
