package dev.chisel.redis.internal.script;

import dev.chisel.testbed.RedisServer;
import java.util.List;
import java.util.regex.Pattern;

/** Finds the Redis commands in Lua: the quoted words that a server knows as commands. */
public final class ScriptCommands {
  private static final Pattern WORD = Pattern.compile("['\"]([A-Z]{3,})['\"]");

  private ScriptCommands() {}

  /** Every command that the store's script can send, in alphabetical order. */
  public static List<String> all(RedisServer server) {
    return in(StoreScript.source(), server);
  }

  static List<String> in(String lua, RedisServer server) {
    return WORD.matcher(lua)
        .results()
        .map(word -> word.group(1))
        .distinct()
        .filter(word -> !server.command("COMMAND", "INFO", word).items().get(0).items().isEmpty())
        .sorted()
        .toList();
  }
}
