package dev.chisel.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.chisel.Engine;
import dev.chisel.internal.store.Ids;
import dev.chisel.redis.RedisStore;
import dev.chisel.redis.internal.connection.Deployment;
import dev.chisel.redis.internal.connection.Script;
import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.script.Namespace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Removes every key of one prefix. It borrows the store's own transport, so that it reaches
 * whatever the URL does: a Cluster's shards and a Sentinel group's primary too.
 */
final class KeySweep {
  private static final Script PAGE =
      new Script(
          """
          local page = redis.call('SCAN', ARGV[1], 'MATCH', ARGV[2], 'COUNT', 1000)
          for _, key in ipairs(page[2]) do redis.call('UNLINK', key) end
          return {page[1], #page[2]}
          """);

  private KeySweep() {}

  /** Returns how many keys there were. The prefix must hold no character that MATCH interprets. */
  static long removeAll(String url, String prefix) {
    List<String> scopes = new ArrayList<>();
    try (Engine engine = Engine.builder(RedisStore.of(url).prefix(prefix)).build()) {
      engine.listWorkflows().forEach(workflow -> scopes.add(Ids.scope(workflow.id())));
    }
    scopes.add(Namespace.CATALOG);
    try (Transport transport = Deployment.of(url).open(null)) {
      return scopes.stream()
          .mapToLong(scope -> remove(transport, new Namespace(prefix), scope))
          .sum();
    }
  }

  private static long remove(Transport transport, Namespace namespace, String scope) {
    byte[] pattern = (namespace.base(scope) + "*").getBytes(UTF_8);
    byte[] start = {'0'};
    byte[] cursor = start;
    long removed = 0;
    do {
      ScriptCall call =
          ScriptCall.write(PAGE, List.of(namespace.absentKey(scope)), List.of(cursor, pattern));
      List<@Nullable Object> reply = transport.run(call).join();
      cursor = (byte[]) requireNonNull(reply.get(0));
      removed += (Long) requireNonNull(reply.get(1));
    } while (!Arrays.equals(cursor, start));
    return removed;
  }
}
