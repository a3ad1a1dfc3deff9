package dev.chisel.redis.contract;

import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.done;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.chisel.RunStatus;
import dev.chisel.redis.RedisStore;
import dev.chisel.suite.Backend;
import dev.chisel.suite.contract.Driver;
import dev.chisel.suite.contract.Recorder;
import dev.chisel.testbed.RedisServer;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisPrefixTest {
  @AutoClose static final RedisServer SERVER = RedisServer.with();

  @ParameterizedTest
  @ValueSource(
      strings = {"", "{shop}", "shop}", " shop", "shop\n", "\uFEFFshop", "a\u00A0b", "\uD800"})
  void aPrefixThatCouldMisleadIsRefused(String prefix) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RedisStore.of(SERVER.url()).prefix(prefix))
        .withMessageContaining("key prefix");
  }

  @ParameterizedTest
  @CsvSource({
    "0, a, 0, a:",
    "0, b, 0, b:run",
    "0, c*, 0, cc",
    "0, Läden😀, 0, läden😀",
    "0, d, 1, d"
  })
  void storesWithAnotherPrefixOrDatabaseShareNoRunAndNoNews(
      int database, String prefix, int otherDatabase, String otherPrefix) {
    try (Driver one = open(database, prefix);
        Driver other = open(otherDatabase, otherPrefix)) {
      done(other.session.notifications().watchWork(other.scope));
      done(other.session.notifications().watchResults(other.scope));

      one.start(run("a"));
      done(one.session.runs().watchEnd(one.id("a"), 0));
      one.cancel("a");
      one.finish("a", RunStatus.CANCELLED);

      assertThat(other.exists("a")).isFalse();
      Recorder heard = other.heard();
      assertThat(List.of(heard.work, heard.cancels, heard.ends)).allMatch(List::isEmpty);
    }
  }

  @Test
  void aStoreIsImmutableAndShowsNoPassword() {
    RedisStore store = RedisStore.of("redis://user:hunter2@" + SERVER.host() + ":" + SERVER.port());

    assertThat(store.prefix("shop").toString()).contains("shop").doesNotContain("hunter2");
    assertThat(store.toString()).contains("chisel", ":" + SERVER.port()).doesNotContain("shop");
  }

  private static Driver open(int database, String prefix) {
    AtomicLong clock = new AtomicLong(Driver.T0);
    Backend backend = new RedisBackend(SERVER, database, prefix, clock::get);
    return new Driver(backend, clock, "orders").define(options());
  }
}
