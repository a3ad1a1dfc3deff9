package dev.chisel.redis.faults;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.chisel.Engine;
import dev.chisel.StoreException;
import dev.chisel.Workflow;
import dev.chisel.redis.RedisStore;
import dev.chisel.suite.core.CoreTest;
import dev.chisel.testbed.RedisServer;
import org.junit.jupiter.api.Test;

class RefusedStartTest extends CoreTest {
  private final Workflow<Integer, Integer> twice =
      defineWorkflow("twice", Integer.class).handler(Integer.class, (ctx, n) -> n * 2);

  @Test
  void startFailsNamingTheAddressButNoPasswordAndMayBeCalledAgain() {
    try (RedisServer server = RedisServer.with("requirepass s3cret").authenticateWith("s3cret")) {
      server.kill();
      String address = server.host() + ":" + server.port();
      try (Engine engine =
          Engine.builder(RedisStore.of("redis://:s3cret@" + address)).register(twice).build()) {
        StoreException refused = catchThrowableOfType(StoreException.class, engine::start);
        assertThat(refused).hasMessageContaining(address);
        assertThat(org.assertj.core.util.Throwables.getStackTrace(refused))
            .doesNotContain("s3cret");
        assertThat(engine.health().isHealthy()).isFalse();
        assertThat(engine.health().toString()).doesNotContain("s3cret");

        server.restart();
        engine.start();

        assertThat(result(engine.trigger(twice, 2))).isEqualTo(4);
        assertThat(engine.health().isHealthy()).isTrue();
      }
    }
  }
}
