package dev.chisel.redis.internal.connection;

import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.protocol.CommandType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a server says it is. HELLO tells, and unlike ROLE or INFO every user may send it. */
record Greeting(String mode, String role) {
  static CommandLine request() {
    return CommandLine.of(CommandType.HELLO);
  }

  static Greeting parse(List<@Nullable Object> reply) {
    Map<String, String> fields = new HashMap<>();
    for (int i = 0; i + 1 < reply.size(); i += 2) {
      fields.put(ReplyOutput.text(reply.get(i)), ReplyOutput.text(reply.get(i + 1)));
    }
    return new Greeting(fields.getOrDefault("mode", ""), fields.getOrDefault("role", ""));
  }

  boolean isCluster() {
    return mode.equals("cluster");
  }

  /** Throws unless the server takes writes, dropping the socket so that the next may do better. */
  void requirePrimary(Address address, Links links) {
    if (mode.equals("sentinel")) {
      throw new TransportException(
          Kind.REFUSED,
          address + " is a Sentinel: use redis-sentinel://" + address + "#<name of the primary>");
    }
    if (role.equals("replica")) {
      links.abandon(address, "it has become a replica");
      throw new TransportException(
          Kind.UNAVAILABLE, "Redis at " + address + " is a replica, and Chisel needs the primary");
    }
  }
}
