package dev.chisel.redis.internal.connection;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the primaries say about themselves.
 *
 * @param evictionPolicy the policy of a primary that may evict keys; empty if none may, or if the
 *     user is not allowed to run INFO
 * @param outOfMemory whether a primary has reached its {@code maxmemory}
 * @param hashTags for each primary, a hash tag whose keys it serves
 */
public record ServerStatus(
    Optional<String> evictionPolicy, boolean outOfMemory, List<String> hashTags) {
  static final ServerStatus UNREMARKABLE = new ServerStatus(Optional.empty(), false, List.of());

  /** Reads the memory section of INFO. */
  static ServerStatus parse(String info) {
    Map<String, String> fields = new HashMap<>();
    info.lines()
        .map(line -> line.split(":", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> fields.put(pair[0], pair[1]));
    long limit = Long.parseLong(fields.getOrDefault("maxmemory", "0"));
    long used =
        Long.parseLong(fields.getOrDefault("used_memory", "0"))
            - Long.parseLong(fields.getOrDefault("mem_not_counted_for_evict", "0"));
    return new ServerStatus(
        Optional.ofNullable(fields.get("maxmemory_policy")).filter(p -> !p.equals("noeviction")),
        limit > 0 && used > limit,
        List.of());
  }

  ServerStatus worst(ServerStatus other) {
    return new ServerStatus(
        evictionPolicy.or(other::evictionPolicy), outOfMemory || other.outOfMemory, hashTags);
  }

  ServerStatus withHashTags(List<String> tags) {
    return new ServerStatus(evictionPolicy, outOfMemory, tags);
  }
}
