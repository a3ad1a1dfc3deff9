package dev.chisel.redis.internal.lane;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.StoreListener;
import dev.chisel.redis.internal.connection.BackgroundLog;
import dev.chisel.redis.internal.connection.Deployment;
import dev.chisel.redis.internal.connection.Transport;
import dev.chisel.redis.internal.script.Namespace;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisServer;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LanesTest {
  @AutoClose private final RedisServer redis = RedisServer.with();
  @AutoClose private final BackgroundLog log = new BackgroundLog();
  @AutoClose private final SessionTimer timer = new SessionTimer(log);
  @AutoClose private final Transport transport = Deployment.of(redis.url()).open(null);

  private final Lanes lanes =
      new Lanes(
          new Caller(transport, new Namespace("test"), null, false, new StoreListener() {}, log),
          timer);

  @Test
  void lanesPastTheBoundAreRetiredWithTheirKeysAndNoCommandIsLostMeanwhile() {
    for (int round = 0; round < 5; round++) {
      String id = "workflow " + round;
      IntStream.range(0, 2_000)
          .mapToObj(
              scope ->
                  lanes.command("scope" + scope, OperationRequest.silent(Operation.REGISTER, id)))
          .toList()
          .forEach(CompletableFuture::join);
    }

    Poll.until("idle lanes to retire", () -> lanes.clientLaneCount() <= 256);
    Poll.until(
        "Redis to forget them", () -> redis.command("KEYS", "*:lane:*").items().size() <= 256);
    assertThat(redis.command("SCARD", "test:{scope1999}:workflows").number()).isEqualTo(5);
  }
}
