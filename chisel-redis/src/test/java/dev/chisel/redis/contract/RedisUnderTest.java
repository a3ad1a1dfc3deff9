package dev.chisel.redis.contract;

import dev.chisel.suite.Backend;
import dev.chisel.suite.StoreUnderTest;
import dev.chisel.testbed.RedisServer;
import java.util.function.LongSupplier;

/** Runs the suites of chisel-suite on Redis, each test under a prefix of its own. */
public final class RedisUnderTest implements StoreUnderTest {
  /** Started when first used, and ended with the JVM. */
  public static final RedisServer SERVER = RedisServer.start();

  @Override
  public Backend onClock(LongSupplier clock) {
    return new RedisBackend(SERVER, clock);
  }

  @Override
  public Backend inRealTime() {
    return new RedisBackend(SERVER, null);
  }
}
