package dev.chisel.redis.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.checkpoint;
import static dev.chisel.suite.contract.Values.done;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Write;
import dev.chisel.suite.contract.Driver;
import dev.chisel.testbed.RedisServer;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Dealing with a damaged run destroys nothing that could be read. */
class RedisSalvageTest {
  @AutoClose static final RedisServer SERVER = RedisServer.start();

  private static final String LARGE = "x".repeat(5_000);

  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final RedisBackend backend = new RedisBackend(SERVER, clock::get);

  @AutoClose
  private final Driver store =
      new Driver(backend, clock, "orders").define(options().keepAll(1_000, 100));

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aGarbledRecordIsKeptByteForByteAndItsInputAndStepsAreStillShown(boolean isLarge) {
    String value = isLarge ? LARGE : "small";
    store.start(run("a").input(bytes(value)));
    store.write("a", checkpoint("charge", value));
    SERVER.command("SETRANGE", key("run:a"), 0, "X");
    byte[] garbled = SERVER.command("GET", key("run:a")).bytes();

    assertThat(store.stored("a").ending().cause()).isEqualTo(Ending.Cause.CORRUPTION);

    assertThat(copyOf("record")).isEqualTo(garbled);
    assertThat(store.input("a")).isEqualTo(value);
    assertThat(store.journal("a")).containsEntry("charge", value);
    store.pollAfter(1_000);
    assertThat(backend.leftovers()).isEmpty();
  }

  @Test
  void aValueOfAnotherTypeCanBeRestored() {
    store.create(run("a"));
    SERVER.command("DEL", key("run:a"));
    SERVER.command("RPUSH", key("run:a"), "someone's list");

    SERVER.command("RESTORE", key("restored"), 0, copyOf("record"));

    assertThat(SERVER.command("LRANGE", key("restored"), 0, -1).texts())
        .containsExactly("someone's list");
  }

  @ParameterizedTest
  @ValueSource(strings = {"journal", "log"})
  void aCompletedRunKeepsItsResultWhenAnotherPartIsDamaged(String part) {
    store.start(run("a"));
    done(
        store
            .session
            .work()
            .finish(store.owner("a"), checkpoint("charge", LARGE), COMPLETED, bytes("receipt")));
    SERVER.command("SET", key("run:a:" + part), "overwritten");

    assertThat(store.log("a")).isEmpty();

    Ending ending = store.stored("a").ending();
    assertThat(ending.status()).isEqualTo(COMPLETED);
    assertThat(ending.output()).isEqualTo(bytes("receipt"));
    assertThat(copyOf(part)).isEqualTo(bytes("overwritten"));
  }

  @Test
  void aFailedRunThatHasLostItsCheckpointsCannotBeRetriedAndItsFailureIsKept() {
    store.start(run("a"));
    done(
        store
            .session
            .work()
            .finish(store.owner("a"), checkpoint("charge", LARGE), FAILED, bytes("declined")));
    SERVER.command("DEL", key("run:a:journal"));

    assertThat(new String(copyOf("record"), UTF_8)).contains("declined");
    assertThat(store.retry("a")).isFalse();
  }

  @Test
  void aRunThatOwedCompensationsStillOwesThem() {
    store.start(run("a"));
    done(store.session.work().finishOwing(store.owner("a"), Write.NOTHING, FAILED, bytes("")));
    SERVER.command("SET", key("run:a"), "garbled");

    assertThat(store.stored("a").ending().cause()).isEqualTo(Ending.Cause.CORRUPTION);

    store.pollAfter(10_000);
    assertThat(store.exists("a")).isTrue();
  }

  @Test
  void aKeyThatNoRunEverHadIsLeftAloneAndNamed() {
    SERVER.command("SET", key("run:a"), "someone's note");

    assertThatThrownBy(() -> store.exists("a")).hasMessageContaining("Chisel did not write");
    assertThat(SERVER.command("GET", key("run:a")).text()).isEqualTo("someone's note");
  }

  private byte[] copyOf(String name) {
    return store.stored("a").content().journal().entries().stream()
        .filter(entry -> entry.name().equals("damaged:" + store.now() + ":" + name))
        .map(Entry::value)
        .findFirst()
        .orElseThrow();
  }

  private String key(String name) {
    return backend.keyOf(store.scope, name);
  }
}
