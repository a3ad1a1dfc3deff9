package dev.chisel.internal.store;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The scopes of a workflow's partitions, and which of them a run belongs in. Part of the stored
 * format.
 *
 * <p>The first partition has the workflow's own scope. A later one's is two characters for the
 * count, four derived from the workflow, count and index, and four chosen so that the partitions'
 * Cluster slots are evenly spaced. It begins with a letter that no workflow's own scope has. Since
 * it depends on the count, an engine that has the wrong count can reach only the first partition.
 */
public record Partitions(List<String> scopes) {
  public static final int MOST = 64;

  private static final String MARKS = "il";
  private static final int RADIX = 32;
  private static final int STEM_LENGTH = 6;
  private static final int ENDINGS = 1 << 20;
  private static final int SLOTS = 16_384;
  private static final int CRC_POLYNOMIAL = 0x1021;
  private static final int[] CRC_OF_BYTE = IntStream.range(0, 256).map(Partitions::crcOf).toArray();

  /** Takes a fraction of a millisecond for each later partition. */
  public static Partitions of(String first, int count) {
    return new Partitions(IntStream.range(0, count).mapToObj(i -> scope(first, count, i)).toList());
  }

  public int count() {
    return scopes.size();
  }

  public String first() {
    return scopes.get(0);
  }

  public List<String> later() {
    return scopes.subList(1, count());
  }

  /** Returns the scope for a key, an own id or a deduplication key. Equal texts go together. */
  public String scopeFor(String text) {
    return count() == 1 ? first() : scopeByLocalPart(Ids.ownLocalPart(text));
  }

  /** Returns the scope for a run that only its id ties to a partition. */
  public String scopeByLocalPart(String localPart) {
    int hash = localPart.hashCode() * 0x9e3779b9;
    return scopes.get((int) ((Integer.toUnsignedLong(hash) * count()) >>> Integer.SIZE));
  }

  /** Returns whether a scope, or a run id, is that of a workflow's first or only partition. */
  public static boolean isFirst(String scopeOrRunId) {
    return MARKS.indexOf(scopeOrRunId.charAt(0)) < 0;
  }

  /** Returns whether a run id is of the workflow with that scope, whatever its count. */
  public static boolean isOf(String first, String runId) {
    if (isFirst(runId)) {
      return runId.startsWith(first);
    }
    int count = MARKS.indexOf(runId.charAt(0)) * RADIX + Ids.DIGITS.indexOf(runId.charAt(1)) + 1;
    int slot = slot(Ids.scopeOf(runId));
    return IntStream.range(1, count)
        .anyMatch(i -> slot(first, count, i) == slot && runId.startsWith(stem(first, count, i)));
  }

  static String scope(String first, int count, int index) {
    if (index == 0) {
      return first;
    }
    String stem = stem(first, count, index);
    int stemCrc = crc(stem);
    int slot = slot(first, count, index);
    char[] ending = new char[Ids.SCOPE_LENGTH - STEM_LENGTH];
    for (int number = 0; number < ENDINGS; number++) {
      int crc = stemCrc;
      for (int i = 0; i < ending.length; i++) {
        ending[i] = Ids.DIGITS.charAt((number >> (5 * i)) % RADIX);
        crc = crc(crc, ending[i]);
      }
      if (crc % SLOTS == slot) {
        return stem + new String(ending);
      }
    }
    throw new IllegalStateException("Four digits reach every slot");
  }

  private static String stem(String first, int count, int index) {
    String derived =
        Ids.derive("partition", first, Integer.toString(count), Integer.toString(index));
    return ""
        + MARKS.charAt((count - 1) / RADIX)
        + Ids.DIGITS.charAt((count - 1) % RADIX)
        + derived.substring(0, STEM_LENGTH - 2);
  }

  private static int slot(String first, int count, int index) {
    return (slot(first) + index * SLOTS / count) % SLOTS;
  }

  /** Returns the slot that Redis Cluster gives a hash tag. */
  static int slot(String scope) {
    return crc(scope) % SLOTS;
  }

  private static int crc(String text) {
    return text.chars().reduce(0, Partitions::crc);
  }

  private static int crc(int crc, int character) {
    return ((crc << 8) ^ CRC_OF_BYTE[((crc >> 8) ^ character) & 0xff]) & 0xffff;
  }

  private static int crcOf(int oneByte) {
    int crc = oneByte << 8;
    for (int bit = 0; bit < 8; bit++) {
      crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ CRC_POLYNOMIAL;
    }
    return crc & 0xffff;
  }
}
