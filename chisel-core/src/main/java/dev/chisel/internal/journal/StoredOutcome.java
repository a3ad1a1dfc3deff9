package dev.chisel.internal.journal;

import dev.chisel.internal.codec.Documents;
import org.jspecify.annotations.Nullable;

/** The entry of a {@link ChildOutcome}, which is decoded only as far as it is needed. */
public final class StoredOutcome extends ValueHolder {
  private final byte[] bytes;
  private final boolean hasResult;

  StoredOutcome(byte[] bytes) {
    this.bytes = bytes;
    this.hasResult = Documents.value(bytes) != null;
  }

  byte[] bytes() {
    return bytes;
  }

  public boolean hasResult() {
    return hasResult;
  }

  @Override
  public byte @Nullable [] json() {
    return Documents.value(bytes);
  }

  public ChildOutcome read() {
    return Documents.read(bytes, ChildOutcome.class);
  }
}
