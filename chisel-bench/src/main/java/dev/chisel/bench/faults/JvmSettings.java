package dev.chisel.bench.faults;

import dev.chisel.Store;
import dev.chisel.redis.RedisStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** What the harness tells each JVM that it starts. */
record JvmSettings(String url, boolean replicated, Path ledger, String process) {
  static JvmSettings parse(String[] arguments) {
    return new JvmSettings(
        arguments[0], Boolean.parseBoolean(arguments[1]), Path.of(arguments[2]), arguments[3]);
  }

  /** The arguments for {@link #parse}, followed by those of the main class itself. */
  String[] arguments(Object... more) {
    return Stream.concat(Stream.of(url, replicated, ledger, process), Stream.of(more))
        .map(Object::toString)
        .toArray(String[]::new);
  }

  JvmSettings named(String name) {
    return new JvmSettings(url, replicated, ledger, name);
  }

  Ledger openLedger() throws IOException {
    return new Ledger(ledger, process);
  }

  Store store() {
    RedisStore store = RedisStore.of(url);
    return replicated ? store.waitForReplicas(1, Duration.ofMillis(500)) : store;
  }
}
