package dev.chisel.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Entry;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JournalCacheTest {
  private final long each = copyOf(1000).heapBytes();
  private final JournalCache cache = new JournalCache(3 * each);

  @Test
  void onlyTheRunsThatWaitedLastAreKept() {
    IntStream.range(0, 10_000).forEach(i -> cache.keep("run " + i, copyOf(1000)));

    assertThat(IntStream.range(0, 10_000).filter(i -> cache.take("run " + i) != null))
        .containsExactly(9997, 9998, 9999);
  }

  @Test
  void aCopyIsHandedOutOnceAndFreesItsRoom() {
    JournalCopy copy = copyOf(1000);
    cache.keep("a", copyOf(1000));
    cache.keep("b", copyOf(1000));
    cache.keep("c", copyOf(1000));
    cache.keep("c", copy);

    assertThat(cache.take("c")).isSameAs(copy);
    assertThat(cache.take("c")).isNull();
    cache.keep("d", copyOf(1000));
    assertThat(cache.take("a")).isNotNull();
  }

  @Test
  void aCopyLargerThanTheCacheDisplacesNothing() {
    cache.keep("small", copyOf(1000));

    assertThat(cache.keep("large", copyOf((int) (3 * each)))).isFalse();
    assertThat(cache.take("large")).isNull();
    assertThat(cache.take("small")).isNotNull();
  }

  private static JournalCopy copyOf(int bytes) {
    JournalCopy copy = new JournalCopy("run");
    copy.stored().add(new Entry("o:call.0", new byte[bytes]));
    return copy;
  }
}
