package dev.chisel.redis.internal.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.testbed.RedisServer;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ScriptCommandsTest {
  private static final List<String> BEFORE_ANY_WRITE = List.of("GETEX", "HMGET", "MGET");

  /** The script has another way when one of these is refused. */
  private static final List<String> DISPENSABLE = List.of("DUMP", "GETRANGE", "PUBLISH", "RENAME");

  private static final List<String> ONLY_IN_READS =
      List.of("HGETALL", "LRANGE", "SMEMBERS", "ZREVRANGEBYLEX", "ZREVRANGEBYSCORE");

  @AutoClose private final RedisServer server = RedisServer.start();

  @Test
  void everyCommandThatCanFollowAWriteIsCheckedFirstAndNoOther() throws IOException {
    String checks = module("lib/commands");
    String others = StoreScript.source().replaceAll("try\\('[A-Z]+'", "");

    List<String> used = new ArrayList<>(ScriptCommands.in(others, server));
    assertThat(used)
        .containsAll(BEFORE_ANY_WRITE)
        .containsAll(DISPENSABLE)
        .containsAll(ONLY_IN_READS);
    Stream.of(BEFORE_ANY_WRITE, DISPENSABLE, ONLY_IN_READS).forEach(used::removeAll);

    assertThat(ScriptCommands.in(checks, server)).containsExactlyElementsOf(used);
  }

  private static String module(String name) throws IOException {
    try (InputStream file = StoreScript.class.getResourceAsStream(name + ".lua")) {
      return new String(file.readAllBytes(), UTF_8);
    }
  }
}
