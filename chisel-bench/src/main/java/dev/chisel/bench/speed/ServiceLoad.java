package dev.chisel.bench.speed;

import static dev.chisel.Workflow.defineWorkflow;

import dev.chisel.Engine;
import dev.chisel.Workflow;
import dev.chisel.bench.speed.Workload.Item;
import dev.chisel.event.WorkflowCompleted;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * A service's load: the runs of {@link Workload}, in 20 workflows of concurrency 10, triggered one
 * at a time.
 */
final class ServiceLoad implements AutoCloseable {
  private static final int WORKFLOWS = 20;
  private static final int CONCURRENCY = 10;
  private static final int CALLERS = 32;

  private final List<Workflow<Item, Boolean>> workflows =
      IntStream.range(0, WORKFLOWS).mapToObj(ServiceLoad::workflow).toList();
  private final List<Engine> workers = new ArrayList<>();
  private final Engine producer;
  private final Semaphore completed = new Semaphore(0);

  /** With no workers apart, one engine triggers and executes. */
  ServiceLoad(long port, int workersApart) {
    for (int i = 0; i < Math.max(1, workersApart); i++) {
      Engine worker = Workload.engineOn(port).build();
      workflows.forEach(worker::register);
      worker.on(WorkflowCompleted.class, event -> completed.release());
      worker.start();
      workers.add(worker);
    }
    producer = workersApart == 0 ? workers.get(0) : Workload.engineOn(port).build();
  }

  private static Workflow<Item, Boolean> workflow(int number) {
    return defineWorkflow("w" + number, Item.class)
        .concurrency(CONCURRENCY)
        .handler(
            Boolean.class,
            (ctx, item) -> {
              for (int step = 0; step < 3; step++) {
                Workload.checkpoint(ctx, "s" + step, step);
              }
              return true;
            });
  }

  /** Returns runs a second, with 32 callers that each wait for one trigger before the next. */
  double throughput(int runs) throws InterruptedException {
    AtomicInteger next = new AtomicInteger();
    long began = System.nanoTime();
    for (int caller = 0; caller < CALLERS; caller++) {
      new Thread(
              () -> {
                for (int n = next.getAndIncrement(); n < runs; n = next.getAndIncrement()) {
                  trigger(n);
                }
              })
          .start();
    }
    awaitCompletion(runs);
    return runs * 1e9 / (System.nanoTime() - began);
  }

  /** Returns the median and the 99th percentile of the milliseconds that one run alone takes. */
  double[] latency(int runs) throws InterruptedException {
    double[] millis = new double[runs];
    for (int n = 0; n < runs; n++) {
      long began = System.nanoTime();
      trigger(n);
      awaitCompletion(1);
      millis[n] = (System.nanoTime() - began) / 1e6;
    }
    Arrays.sort(millis);
    return new double[] {millis[runs / 2], millis[runs * 99 / 100]};
  }

  private void trigger(int n) {
    producer.trigger(workflows.get(n % WORKFLOWS), new Item(n, Workload.PAD));
  }

  private void awaitCompletion(int runs) throws InterruptedException {
    if (!completed.tryAcquire(runs, Workload.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
      throw new IllegalStateException("Runs did not complete");
    }
  }

  @Override
  public void close() {
    producer.close();
    workers.forEach(Engine::close);
  }
}
