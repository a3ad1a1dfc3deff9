package dev.chisel.redis.internal.format;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Write;
import dev.chisel.redis.internal.script.Packer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A {@link Write} as {@code work/write.lua} takes it. */
public final class Writes {
  private static final byte[] NO_ENTRIES = {};

  private Writes() {}

  /** Returns names and values as MessagePack strings, which a record's body takes as they are. */
  public static byte[] entries(List<Entry> entries) {
    if (entries.isEmpty()) {
      return NO_ENTRIES;
    }
    Packer packer = new Packer(bytes(entries));
    entries.forEach(entry -> packer.add(entry.name()).add(entry.value()));
    return packer.toBytes();
  }

  public static boolean isPlain(Write write) {
    return write.log().isEmpty() && write.openCall() == null && !write.ending() && !write.seals();
  }

  /** Returns null for a plain checkpoint. */
  public static @Nullable Map<String, Object> marks(Write write) {
    if (isPlain(write)) {
      return null;
    }
    List<byte[]> log = write.log();
    Map<String, Object> marks = new HashMap<>();
    if (!log.isEmpty()) {
      marks.put("log", log.subList(Math.max(0, log.size() - Write.LOG_LINES), log.size()));
    }
    if (write.openCall() != null) {
      marks.put("openCall", write.openCall());
    }
    if (write.ending()) {
      marks.put("ending", true);
    }
    if (write.seals()) {
      marks.put("seals", true);
    }
    return marks;
  }

  public static long bytes(Write write) {
    long bytes = bytes(write.entries());
    for (byte[] line : write.log()) {
      bytes += line.length;
    }
    return bytes;
  }

  private static long bytes(List<Entry> entries) {
    long bytes = 0;
    for (Entry entry : entries) {
      bytes += 10L + entry.name().length() + entry.value().length;
    }
    return bytes;
  }

  /** Roughly the Redis CPU that recording a write takes. */
  public static int micros(Write write) {
    return 3 + write.entries().size() + (write.log().isEmpty() ? 0 : 10 + write.log().size());
  }
}
