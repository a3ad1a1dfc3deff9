package dev.chisel.bench.faults;

import dev.chisel.testbed.ChildJvm;
import dev.chisel.testbed.FaultProxy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** Carries out faults, and counts them. */
final class Injector {
  /**
   * Text in the requests whose replies are dropped: any script, a signal, a trigger, a checkpoint.
   */
  private static final List<String> REQUESTS =
      List.of("EVALSHA", "\"first", "\"second", "\"name\"", "step-");

  private final Deployment deployment;
  private final Jvms jvms;
  private final ChildJvm producer;
  private final Random random;
  private final Map<Fault, Integer> counts = new EnumMap<>(Fault.class);
  private final List<CompletableFuture<Boolean>> drops = new ArrayList<>();

  Injector(Deployment deployment, Jvms jvms, ChildJvm producer, Random random) {
    this.producer = producer;
    this.deployment = deployment;
    this.jvms = jvms;
    this.random = random;
  }

  void inject(Fault fault) throws IOException, InterruptedException {
    switch (fault) {
      case KILL_WORKER -> jvms.killWorker();
      case FREEZE_WORKER -> jvms.freezeWorker(Worker.LEASE.toMillis() + random.nextInt(500, 1_500));
      case DEPLOY -> jvms.deployOneWorker();
      case POISON_RUN -> poison();
      case KILL_REDIS -> deployment.killRedis(random);
      case FLUSH_SCRIPTS ->
          deployment.primaries().forEach(server -> server.command("SCRIPT", "FLUSH"));
      case DROP_REPLIES ->
          deployment
              .proxies()
              .forEach(proxy -> REQUESTS.forEach(text -> drops.add(proxy.dropReplyTo(text))));
      case BLACKHOLE ->
          blackhole(deployment.proxies().get(random.nextInt(deployment.proxies().size())));
      case FAIL_OVER, MOVE_SLOT -> deployment.relocate(random);
    }
    counts.merge(fault, 1, Integer::sum);
  }

  /** Gives up on the replies that were to be dropped and never came. */
  void disarm() {
    drops.forEach(drop -> drop.complete(false));
  }

  Map<Fault, Integer> counts() {
    return counts;
  }

  long repliesDropped() {
    return drops.stream().filter(drop -> drop.getNow(false)).count();
  }

  /** Replaces the workers that a poison run kills, until it has ended. */
  private void poison() throws InterruptedException {
    String ended = Producer.poisonEnded(counts.getOrDefault(Fault.POISON_RUN, 0));
    producer.send(Producer.POISON);
    long start = System.nanoTime();
    // If it never ends, the checker says so.
    while (!producer.output().contains(ended)
        && System.nanoTime() - start < Experiment.PATIENCE.toNanos()) {
      Thread.sleep(100);
      jvms.replaceDeadWorkers();
    }
    jvms.replaceDeadWorkers();
  }

  private void blackhole(FaultProxy proxy) throws InterruptedException {
    proxy.blackhole();
    Thread.sleep(random.nextInt(4_000));
    proxy.restore();
  }
}
