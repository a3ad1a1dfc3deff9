package dev.chisel.redis.faults;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import dev.chisel.Engine;
import dev.chisel.Workflow;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.FaultProxy;
import dev.chisel.testbed.RedisServer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** An appender is the application's code, and one that never returns holds up no work. */
class BlockedAppenderTest {
  private static final Workflow<Integer, Integer> ECHO =
      defineWorkflow("echo", Integer.class)
          .handler(Integer.class, (ctx, n) -> ctx.step("echo", Integer.class, () -> n));

  @AutoClose private final RedisServer redis = RedisServer.with();
  @AutoClose private final FaultProxy proxy = FaultProxy.to(redis);

  @AutoClose
  private final Engine engine = Engine.builder(RedisStore.of(proxy.url())).register(ECHO).build();

  @AutoClose private final Stuck appender = new Stuck(":" + proxy.port());

  @Test
  void runsCompleteWhileTheWarningOfALostConnectionIsStuck() throws Exception {
    engine.start();
    Future<Boolean> dropped = proxy.dropReplyTo("EVALSHA");

    assertThat(engine.trigger(ECHO, 1).result(ofSeconds(60))).isOne();
    assertThat(dropped.get(60, TimeUnit.SECONDS)).isTrue();

    assertThat(appender.firstThread.get(60, TimeUnit.SECONDS)).isEqualTo("chisel-redis-log");
    assertThat(engine.trigger(ECHO, 2).result(ofSeconds(60))).isEqualTo(2);
  }

  @Test
  void runsCompleteWhileTheWarningOfARefusedSubscriptionIsStuck() throws Exception {
    redis.command("ACL", "SETUSER", "default", "-subscribe");
    engine.start();

    assertThat(appender.firstThread.get(60, TimeUnit.SECONDS)).isEqualTo("chisel-redis-log");
    assertThat(engine.trigger(ECHO, 1).result(ofSeconds(60))).isOne();
  }

  /** Blocks on every line that mentions one port, until it is closed. */
  private static final class Stuck extends UnsynchronizedAppenderBase<ILoggingEvent>
      implements AutoCloseable {
    final CompletableFuture<String> firstThread = new CompletableFuture<>();

    private final Logger chisel = (Logger) LoggerFactory.getLogger("dev.chisel");
    private final CompletableFuture<Boolean> closed = new CompletableFuture<>();
    private final String port;

    Stuck(String port) {
      this.port = port;
      start();
      chisel.addAppender(this);
    }

    @Override
    protected void append(ILoggingEvent event) {
      if (event.getFormattedMessage().contains(port)) {
        firstThread.complete(Thread.currentThread().getName());
        closed.join();
      }
    }

    @Override
    public void close() {
      chisel.detachAppender(this);
      closed.complete(true);
    }
  }
}
