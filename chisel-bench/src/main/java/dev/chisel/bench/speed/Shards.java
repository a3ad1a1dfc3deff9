package dev.chisel.bench.speed;

import static dev.chisel.Workflow.defineWorkflow;

import dev.chisel.Engine;
import dev.chisel.Retention;
import dev.chisel.Subscription;
import dev.chisel.Trigger;
import dev.chisel.Workflow;
import dev.chisel.bench.speed.Report.Target;
import dev.chisel.bench.speed.Workload.Item;
import dev.chisel.event.WorkflowCompleted;
import dev.chisel.redis.RedisStore;
import dev.chisel.testbed.Poll;
import dev.chisel.testbed.RedisCluster;
import dev.chisel.testbed.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Measures one workflow on a Cluster of three shards, with three partitions and with one. */
final class Shards {
  private static final int SHARDS = 3;
  private static final int STEPS = 3;
  private static final int BATCH = 500;
  private static final int CONCURRENCY = 1024;
  private static final String PAD = "x".repeat(80);

  private final Track track;

  Shards(Track track) {
    this.track = track;
  }

  void partitions() {
    Samples whole = new Samples();
    Samples split = new Samples();
    Samples cpuShare = new Samples();
    Samples memoryShare = new Samples();
    try (RedisCluster cluster = RedisCluster.start()) {
      // Warms up the JVM, and has each shard load the script.
      trial(cluster, SHARDS);
      for (int round = 0; round < track.rounds; round++) {
        whole.add(DoubleStream.of(trial(cluster, 1).micros).sum() / Track.RUNS);
        Use use = trial(cluster, SHARDS);
        split.add(DoubleStream.of(use.micros).sum() / Track.RUNS);
        cpuShare.add(largestShare(use.micros));
        memoryShare.add(largestShare(use.bytes));
      }
    }
    track.report.ratio(
        "us of Redis for a run, 3 partitions against 1", split, whole, Target.atMost(1.3));
    track.report.figure(
        "busiest shard's % of the CPU", cpuShare.toString(), cpuShare.median(), Target.atMost(40));
    track.report.figure(
        "fullest shard's % of the memory",
        memoryShare.toString(), memoryShare.median(), Target.atMost(40));
  }

  private static double largestShare(double[] amounts) {
    return 100 * DoubleStream.of(amounts).max().orElseThrow() / DoubleStream.of(amounts).sum();
  }

  private static Use trial(RedisCluster cluster, int partitions) {
    cluster.nodes().forEach(node -> node.command("FLUSHALL"));
    Workflow<Item, Void> workflow =
        defineWorkflow("bench", Item.class)
            .partitions(partitions)
            .concurrency(CONCURRENCY)
            // Every run is kept, so that there is memory to compare.
            .retention(Retention.defaults().completed(Duration.ofDays(1), Track.RUNS))
            .handler(
                (ctx, item) ->
                    IntStream.range(0, STEPS)
                        .forEach(step -> Workload.checkpoint(ctx, "s" + step, step)));
    Use before = Use.of(cluster);
    AtomicInteger completed = new AtomicInteger();
    try (Engine engine = Engine.builder(RedisStore.of(cluster.url())).register(workflow).build();
        Subscription counting =
            engine.on(WorkflowCompleted.class, event -> completed.incrementAndGet())) {
      engine.start();
      for (int first = 0; first < Track.RUNS; first += BATCH) {
        engine.triggerBatch(
            IntStream.range(first, first + BATCH)
                .mapToObj(n -> Trigger.of(workflow, new Item(n, PAD)))
                .toList());
      }
      Poll.until("the runs to complete", Workload.PATIENCE, () -> completed.get() == Track.RUNS);
    }
    Use use = Use.of(cluster).since(before);
    System.out.printf(
        "  %d partitions, by shard: %s us and %s bytes for a run%n",
        partitions, forARun(use.micros), forARun(use.bytes));
    return use;
  }

  private static List<String> forARun(double[] amounts) {
    return DoubleStream.of(amounts).mapToObj(all -> Samples.number(all / Track.RUNS)).toList();
  }

  /** Each shard's CPU and memory. */
  private static final class Use {
    final double[] micros;
    final double[] bytes;

    private Use(double[] micros, double[] bytes) {
      this.micros = micros;
      this.bytes = bytes;
    }

    static Use of(RedisCluster cluster) {
      return new Use(
          cluster.nodes().stream()
              .mapToDouble(node -> 1e6 * (info(node, "used_cpu_user") + info(node, "used_cpu_sys")))
              .toArray(),
          cluster.nodes().stream().mapToDouble(node -> info(node, "used_memory")).toArray());
    }

    private static double info(RedisServer node, String field) {
      return Double.parseDouble(node.info(field));
    }

    Use since(Use before) {
      return new Use(minus(micros, before.micros), minus(bytes, before.bytes));
    }

    private static double[] minus(double[] after, double[] before) {
      return IntStream.range(0, after.length).mapToDouble(i -> after[i] - before[i]).toArray();
    }
  }
}
