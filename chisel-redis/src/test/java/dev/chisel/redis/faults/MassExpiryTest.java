package dev.chisel.redis.faults;

import static dev.chisel.Workflow.defineWorkflow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.Engine;
import dev.chisel.Retention;
import dev.chisel.RunStatus;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.StoreListener;
import dev.chisel.internal.store.StoreProvider;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.WorkCommands.Owner;
import dev.chisel.internal.store.WorkCommands.Poll;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.RedisServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MassExpiryTest {
  private static final int RUNS = 20_000;

  private final Workflow<Integer, Integer> echo =
      defineWorkflow("echo", Integer.class)
          .concurrency(200)
          .retention(Retention.forever())
          .handler(Integer.class, (ctx, n) -> n);
  private final String scope = Ids.scope(echo.id());

  /** The lost fleet is played through the store's contract, which spares 20,000 threads. */
  @Test
  void twentyThousandLeasesThatExpireTogetherAreAllRecoveredInBatches() {
    try (RedisServer redis = RedisServer.start();
        Engine engine = Engine.builder(RedisStore.of(redis.url())).register(echo).build();
        StoreSession fleet =
            ((StoreProvider) RedisStore.of(redis.url())).open(new StoreListener() {})) {
      engine.triggerBatch(IntStream.range(0, RUNS).mapToObj(n -> Trigger.of(echo, n)).toList());
      List<List<Owner>> claims = new ArrayList<>();
      while (count(engine, RunStatus.QUEUED) > 0) {
        String token = "lost" + claims.size();
        claims.add(
            fleet.work().poll(poll(token, StoreSession.BATCH)).join().claims().stream()
                .map(claim -> new Owner(claim.head().id(), token))
                .toList());
      }
      claims.forEach(owners -> fleet.work().renew(scope, owners, 0).join());
      assertThat(count(engine, RunStatus.RUNNING)).isEqualTo(RUNS);

      fleet.work().poll(poll("onlooker", 0)).join();
      assertThat(count(engine, RunStatus.QUEUED)).isBetween(1L, 1_000L);

      engine.start();
      await().atMost(Duration.ofMinutes(2)).until(() -> count(engine, RunStatus.COMPLETED) == RUNS);
    }
  }

  private Poll poll(String token, int slots) {
    return new Poll(scope, token, 1, () -> slots, Duration.ofHours(1).toMillis(), false);
  }

  private long count(Engine engine, RunStatus status) {
    return engine.stats(echo.id()).count(status);
  }
}
