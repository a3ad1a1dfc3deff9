package dev.chisel.bench.faults;

import dev.chisel.bench.faults.Line.Fact;
import dev.chisel.testbed.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The JVMs of one experiment. */
final class Jvms implements AutoCloseable {
  private record Member(JvmSettings settings, ChildJvm jvm) {}

  private final JvmSettings settings;
  private final Path patches;
  private final List<Member> everyone = new ArrayList<>();
  private final List<Member> workers = new ArrayList<>();

  private final int lostWorkers;

  /** The edition of the code that new workers run. */
  private int edition;

  /** The workers that a rolling deploy has yet to replace. */
  private final List<Member> outdated = new ArrayList<>();

  /**
   * Starts nothing yet.
   *
   * @param patches resources that every JVM finds ahead of the real ones
   * @param lostWorkers how many workers in a row a run may lose
   */
  Jvms(JvmSettings settings, Path patches, int lostWorkers) {
    this.settings = settings;
    this.patches = patches;
    this.lostWorkers = lostWorkers;
  }

  ChildJvm startProducer(long seed) {
    return start(Producer.class, "producer", seed).jvm();
  }

  void startWorker() {
    startWorker(new Worker.Options(edition, lostWorkers, false));
  }

  /** Starts a worker under whose options ended runs are soon removed. */
  void startWorkerWithBriefRetention() {
    startWorker(new Worker.Options(edition, lostWorkers, true));
  }

  /**
   * Stops one worker gracefully, and starts one with the next edition of the code. The editions run
   * side by side until every worker has been replaced, and the next deploy then begins.
   */
  void deployOneWorker() {
    outdated.retainAll(workers);
    if (outdated.isEmpty()) {
      edition++;
      outdated.addAll(workers);
    }
    Member worker = outdated.remove(0);
    workers.remove(worker);
    worker.jvm().send("stop");
    startWorker();
    if (worker.jvm().awaitExit(Experiment.PATIENCE) != 0) {
      throw new IllegalStateException(worker.settings().process() + " did not stop cleanly");
    }
    awaitWorkers();
  }

  /** Starts a worker for each that has died, as a supervisor would. */
  void replaceDeadWorkers() {
    List<Member> dead = workers.stream().filter(worker -> !worker.jvm().isAlive()).toList();
    workers.removeAll(dead);
    dead.forEach(worker -> startWorker());
  }

  void awaitWorkers() {
    workers.forEach(worker -> worker.jvm().awaitLine(Worker.READY, Experiment.PATIENCE));
  }

  /** Kills the longest-serving worker, and starts another in its place. */
  void killWorker() {
    workers.remove(0).jvm().kill();
    startWorker();
  }

  void killAll() {
    everyone.forEach(member -> member.jvm().kill());
    workers.clear();
  }

  /** Freezes the longest-serving worker. */
  void freezeWorker(long millis) throws IOException, InterruptedException {
    Member worker = workers.get(0);
    try (Ledger ledger = worker.settings().openLedger()) {
      worker.jvm().freeze();
      ledger.note(Fact.FROZEN, "", "");
      Thread.sleep(millis);
      ledger.note(Fact.THAWED, "", "");
      worker.jvm().thaw();
    }
    Collections.rotate(workers, -1);
  }

  /** Kills every JVM, and leaves its output beside the ledger. */
  @Override
  public void close() throws IOException {
    killAll();
    for (Member member : everyone) {
      Files.write(
          settings.ledger().resolveSibling(member.settings().process() + ".log"),
          member.jvm().output());
    }
  }

  private void startWorker(Worker.Options options) {
    workers.add(start(Worker.class, "worker" + everyone.size(), options.format()));
  }

  private Member start(Class<?> main, String name, Object argument) {
    JvmSettings own = settings.named(name);
    ChildJvm jvm =
        ChildJvm.builder(main)
            .options("-Xmx256m")
            .classPathFirst(patches)
            .start(own.arguments(argument));
    Member member = new Member(own, jvm);
    everyone.add(member);
    return member;
  }
}
