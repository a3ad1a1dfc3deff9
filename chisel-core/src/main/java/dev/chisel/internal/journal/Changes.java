package dev.chisel.internal.journal;

import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.store.Entry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one claim did to a journal, stored as the run is suspended. It tells a worker with an older
 * {@link JournalCopy} which entries to read.
 *
 * @param number rises by one with each of these, from 1
 * @param token of the claim
 * @param follows whether no other claim came between the one with the number before and this one
 * @param names the entries that the claim wrote, and the outcomes that it asked for
 */
record Changes(int number, @Nullable String token, boolean follows, List<String> names) {
  static final String PREFIX = "x:";

  /** The entry that has the highest number, and nothing else. */
  static final String LAST = PREFIX + "last";

  /** How many a journal keeps. Each replaces the one that is this much older. */
  private static final int KEPT = 256;

  static String entryName(int number) {
    return PREFIX + number % KEPT;
  }

  /** One that is corrupt only costs a full read, so it reads as number 0. */
  static Changes read(byte[] bytes) {
    return Documents.ifReadable(() -> Documents.read(bytes, Changes.class))
        .orElseGet(() -> numbered(0));
  }

  private static Changes numbered(int number) {
    return new Changes(number, /* token= */ null, /* follows= */ false, List.of());
  }

  List<Entry> entries() {
    return List.of(
        new Entry(entryName(number), Documents.write(this)),
        new Entry(LAST, Documents.write(numbered(number))));
  }
}
