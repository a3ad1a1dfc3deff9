package dev.chisel.redis.contract;

import dev.chisel.internal.store.Ids;
import dev.chisel.redis.internal.RedisProvider;
import dev.chisel.suite.Backend;
import dev.chisel.testbed.RedisServer;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;

/** A prefix of its own on a Redis server. */
public final class RedisBackend implements Backend {
  /**
   * What a workflow or the catalog keeps however many runs it has had, and open sessions' lanes.
   */
  private static final Pattern CONSTANT =
      Pattern.compile(".*}:(meta|activity|workflows|lane:[0-9a-z]+)");

  private final RedisServer server;
  private final String prefix;
  private final RedisProvider provider;

  /** With no clock, the time is the server's. */
  public RedisBackend(RedisServer server, LongSupplier clock) {
    this(server, 0, "test-" + Ids.random(), clock);
  }

  RedisBackend(RedisServer server, int database, String prefix, LongSupplier clock) {
    this.server = server;
    this.prefix = prefix;
    RedisProvider plain = RedisProvider.at(server.url() + "/" + database).prefix(prefix);
    this.provider = clock == null ? plain : plain.withClock(clock);
  }

  String prefix() {
    return prefix;
  }

  String keyOf(String scope, String name) {
    return prefix + ":{" + scope + "}:" + name;
  }

  @Override
  public RedisProvider provider() {
    return provider;
  }

  @Override
  public List<String> leftovers() {
    return server.command("KEYS", prefix + ":*").texts().stream()
        .filter(key -> !CONSTANT.matcher(key).matches())
        .filter(key -> !expiresByItself(key))
        .sorted()
        .toList();
  }

  /** These go by the server's clock, which a test cannot move. */
  private boolean expiresByItself(String key) {
    return key.matches(".*}:(ending|bodies):.*") && server.command("PTTL", key).number() != -1;
  }
}
