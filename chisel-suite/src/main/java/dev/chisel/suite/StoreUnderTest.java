package dev.chisel.suite;

import java.util.ServiceLoader;
import java.util.function.LongSupplier;

/**
 * The kind of store that the suites run on. A store's module names its implementation in {@code
 * META-INF/services} among its test resources. Where there is none, it is the memory store.
 */
public interface StoreUnderTest {
  StoreUnderTest CURRENT =
      ServiceLoader.load(StoreUnderTest.class).findFirst().orElseGet(InMemory::new);

  /** Returns an empty store that takes its time, in epoch milliseconds, from the clock. */
  Backend onClock(LongSupplier clock);

  /** Returns an empty store that tells the time itself, as in production. */
  Backend inRealTime();

  /** The memory store. */
  final class InMemory implements StoreUnderTest {
    @Override
    public Backend onClock(LongSupplier clock) {
      return new MemoryBackend(clock);
    }

    @Override
    public Backend inRealTime() {
      return onClock(System::currentTimeMillis);
    }
  }
}
