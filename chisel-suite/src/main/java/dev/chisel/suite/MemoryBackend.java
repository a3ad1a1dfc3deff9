package dev.chisel.suite;

import dev.chisel.internal.memory.MemoryProvider;
import dev.chisel.internal.store.StoreProvider;
import java.util.List;
import java.util.function.LongSupplier;

/** A memory store. */
public final class MemoryBackend implements Backend {
  private final MemoryProvider provider;

  public MemoryBackend(LongSupplier clock) {
    provider = new MemoryProvider(clock);
  }

  @Override
  public StoreProvider provider() {
    return provider;
  }

  @Override
  public List<String> leftovers() {
    return List.copyOf(provider.contents().keySet());
  }
}
