package dev.chisel.redis;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.Engine;
import dev.chisel.StoreException;
import dev.chisel.testbed.Certificate;
import dev.chisel.testbed.FaultProxy;
import dev.chisel.testbed.RedisSentinel;
import dev.chisel.testbed.RedisServer;
import org.junit.jupiter.api.Test;

/** A URL that is well formed but wrong ends in a message that says what to check. */
class WrongUrlTest {
  @Test
  void aPortWithNoServerAsksWhetherRedisIsRunning() {
    try (RedisServer gone = RedisServer.with()) {
      gone.kill();

      assertStartFailsSaying(gone.url(), "that Redis is running");
    }
  }

  @Test
  void aMissingPasswordIsToldWhereItGoes() {
    try (RedisServer redis = RedisServer.with("requirepass secret")) {
      assertStartFailsSaying(redis.url(), "redis://:password@host");
    }
  }

  @Test
  void tlsToAPlainPortIsToldAboutTheScheme() {
    try (RedisServer redis = RedisServer.with()) {
      assertStartFailsSaying(redis.url().replace("redis:", "rediss:"), "only if the port uses TLS");
    }
  }

  @Test
  void aPlainUrlAtATlsPortIsToldAboutTheScheme() {
    try (RedisServer redis = RedisServer.with();
        Certificate certificate = Certificate.create();
        FaultProxy tls = FaultProxy.tlsTo(redis, certificate)) {
      assertStartFailsSaying(tls.url(), "rediss://");
      assertStartFailsSaying(tls.url().replace("redis:", "rediss:"), "?cacert=");
    }
  }

  @Test
  void aServerWithoutHelloIsToldWhichVersionIsNeeded() {
    try (RedisServer redis = RedisServer.with("rename-command HELLO \"\"")) {
      assertStartFailsSaying(redis.url(), "Redis 6.2 or later");
    }
  }

  @Test
  void aServerThatLacksACommandOfTheScriptIsToldWhichVersionIsNeeded() {
    try (RedisServer redis = RedisServer.with("rename-command HMGET \"\"")) {
      assertStartFailsSaying(redis.url(), "Redis 6.2 or later");
    }
  }

  @Test
  void aSentinelUrlAtADataServerIsToldAboutTheScheme() {
    try (RedisServer redis = RedisServer.with()) {
      assertStartFailsSaying(
          redis.url().replace("redis:", "redis-sentinel:") + "#main", "no Sentinel");
    }
  }

  @Test
  void aSentinelThatWantsAPasswordIsToldWhichOptionGivesIt() {
    try (RedisSentinel group = RedisSentinel.startWithSentinelPassword("secret")) {
      String sentinel = "redis-sentinel://:secret@127.0.0.1:" + group.sentinel().port();
      assertStartFailsSaying(sentinel + "#main", "sentinelPassword");
      assertStartFailsSaying(sentinel + "?sentinelPassword=wrong#main", "sentinelPassword");
    }
  }

  @Test
  void anUnsetVariableIsNamedAsTheLikelyCause() {
    assertThatThrownBy(() -> RedisStore.of((String) null)).hasMessageContaining("variable missing");
  }

  private static void assertStartFailsSaying(String url, String words) {
    try (Engine engine = Engine.builder(RedisStore.of(url)).build()) {
      assertThatThrownBy(engine::start)
          .isInstanceOf(StoreException.class)
          .hasMessageContaining(words);
    }
  }
}
