package dev.chisel.internal.journal;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The journals of the runs that a worker suspended last, up to a size. Thread-safe. */
public final class JournalCache {
  private static final long MOST_BYTES = 64 << 20;
  private static final int SHARE_OF_HEAP = 16;

  private final long capacity;
  private final Map<String, Kept> oldestFirst = new LinkedHashMap<>();
  private long bytes;

  public JournalCache() {
    this(Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP));
  }

  JournalCache(long capacity) {
    this.capacity = capacity;
  }

  /** Removes a run's copy and returns it, so that no two claims share one. */
  public synchronized @Nullable JournalCopy take(String runId) {
    Kept kept = oldestFirst.remove(runId);
    if (kept == null) {
      return null;
    }
    bytes -= kept.bytes;
    return kept.copy;
  }

  /** Keeps a copy in place of the oldest ones, unless it is larger than the whole cache. */
  public boolean keep(String runId, JournalCopy copy) {
    Kept kept = new Kept(copy, copy.heapBytes());
    if (kept.bytes > capacity) {
      return false;
    }
    synchronized (this) {
      take(runId);
      oldestFirst.put(runId, kept);
      bytes += kept.bytes;
      for (Iterator<Kept> oldest = oldestFirst.values().iterator(); bytes > capacity; ) {
        bytes -= oldest.next().bytes;
        oldest.remove();
      }
    }
    return true;
  }

  private record Kept(JournalCopy copy, long bytes) {}
}
