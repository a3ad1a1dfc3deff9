package dev.chisel.bench.speed;

import static dev.chisel.Workflow.defineWorkflow;

import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.RunHandle;
import dev.chisel.Signal;
import dev.chisel.Workflow;
import dev.chisel.bench.speed.Report.Target;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/** Measures what a loop that waits in each turn costs, as it gets longer. */
final class Loops {
  private static final List<Integer> TURNS = List.of(250, 1000, 4000);
  private static final Signal<Integer> ANSWER = Signal.of("answer", Integer.class);

  private final RedisServer redis;
  private final Report report;

  /** Has a permit each time that a loop leaves its thread, so that no turn is spared its wait. */
  private final Semaphore left = new Semaphore(0);

  private final Workflow<Integer, Integer> page =
      defineWorkflow("page", Integer.class)
          .handler(
              Integer.class,
              (ctx, number) -> {
                awaitLeaving();
                return number;
              });

  private final Workflow<Integer, Void> chat =
      loop(
          "signals",
          (ctx, turn) -> {
            ctx.step("ask-" + turn, Integer.class, () -> turn);
            ctx.awaitSignal("answer-" + turn, ANSWER, Duration.ofDays(1));
          });

  private final Workflow<Integer, Void> crawl =
      loop("children", (ctx, turn) -> ctx.await(ctx.trigger("page-" + turn, page, turn)));

  Loops(RedisServer redis, Report report) {
    this.redis = redis;
    this.report = report;
  }

  private Workflow<Integer, Void> loop(String id, ObjIntConsumer<Context> turn) {
    return defineWorkflow(id, Integer.class)
        .handler(
            (ctx, turns) -> {
              try {
                for (int i = 0; i < turns; i++) {
                  turn.accept(ctx, i);
                }
              } finally {
                left.release();
              }
            });
  }

  void measure() {
    for (int workers : List.of(1, 3)) {
      redis.command("FLUSHALL");
      List<Engine> engines =
          Stream.generate(
                  () ->
                      Engine.builder(RedisStore.of(redis.url()))
                          .register(chat, crawl, page)
                          .build())
              .limit(workers)
              .toList();
      try {
        engines.forEach(Engine::start);
        measure(engines, chat);
        measure(engines, crawl);
      } catch (InterruptedException | TimeoutException e) {
        throw new IllegalStateException("A loop did not end", e);
      } finally {
        engines.forEach(Engine::close);
      }
    }
  }

  private void measure(List<Engine> engines, Workflow<Integer, Void> loop)
      throws InterruptedException, TimeoutException {
    run(engines.get(0), loop, TURNS.get(1));
    for (int turns : TURNS) {
      long bytesBefore = bytesSent();
      long began = System.nanoTime();
      run(engines.get(0), loop, turns);
      double millis = (System.nanoTime() - began) / 1e6 / turns;
      report.figure(
          "bytes read for a turn: %,d turns with %s, workers: %d"
              .formatted(turns, loop.id(), engines.size()),
          Samples.number(millis) + " ms a turn",
          (double) (bytesSent() - bytesBefore) / turns,
          Target.NONE);
    }
  }

  private void run(Engine engine, Workflow<Integer, Void> loop, int turns)
      throws InterruptedException, TimeoutException {
    left.drainPermits();
    RunHandle<Void> run = engine.trigger(loop, turns);
    for (int i = 0; loop.equals(chat) && i < turns; i++) {
      awaitLeaving();
      engine.signal(run.id(), ANSWER, i);
    }
    run.result(Workload.PATIENCE);
  }

  private void awaitLeaving() throws InterruptedException, TimeoutException {
    if (!left.tryAcquire(Workload.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      throw new TimeoutException("The loop did not reach its wait");
    }
  }

  private long bytesSent() {
    return Long.parseLong(redis.info("total_net_output_bytes"));
  }
}
