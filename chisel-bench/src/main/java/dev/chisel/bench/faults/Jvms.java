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

  /** Every JVM finds the resources under {@code patches} ahead of the real ones. */
  Jvms(JvmSettings settings, Path patches) {
    this.settings = settings;
    this.patches = patches;
  }

  ChildJvm startProducer(long seed) {
    return start(Producer.class, "producer", seed).jvm();
  }

  void startWorker(boolean briefRetention) {
    workers.add(start(Worker.class, "worker" + everyone.size(), briefRetention));
  }

  void awaitWorkers() {
    workers.forEach(worker -> worker.jvm().awaitLine(Worker.READY, Experiment.PATIENCE));
  }

  /** Kills the longest-serving worker, and starts another in its place. */
  void killWorker() {
    workers.remove(0).jvm().kill();
    startWorker(false);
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
