package dev.chisel.compatibility;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.compatibility.shop.Services;
import dev.chisel.compatibility.shop.Shop;
import dev.chisel.testbed.ChildJvm;
import dev.chisel.testbed.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * JVMs of the {@link Shop} on one Redis, which take turns to answer commands. Their logs and the
 * ledger are left under {@code target}.
 */
final class Shops implements AutoCloseable {
  final Services services;

  private final Release release = Release.get();
  private final RedisServer redis = RedisServer.start();
  private final Path directory;
  private final Map<String, ChildJvm> everyone = new LinkedHashMap<>();
  private final List<ChildJvm> answering = new ArrayList<>();
  private long commands;

  Shops(String name) throws IOException {
    directory = Files.createTempDirectory(Path.of("target").toAbsolutePath(), name + "-");
    services = new Services(directory, "test");
  }

  String url() {
    return redis.url();
  }

  void startWorker(Version version) {
    startWorker(version, Duration.ZERO);
  }

  /** Returns once the worker executes runs. It is named by its version and a number. */
  void startWorker(Version version, Duration clockAhead) {
    String name = version + "-" + everyone.size();
    ChildJvm worker =
        ChildJvm.builder(Shop.class)
            .classPath(release.classPathOn(version))
            .options("-Xmx256m")
            .start(redis.url(), directory.toString(), name, clockAhead.toString());
    everyone.put(name, worker);
    worker.awaitLine(Shop.READY);
    join(worker);
  }

  /** Has the oldest JVM close its engine, as a deploy does. */
  void stopOldest() {
    ChildJvm oldest = takeOldest();
    oldest.send("stop");
    assertThat(oldest.awaitExit(ofMinutes(1))).as("the exit after %s", oldest.output()).isZero();
  }

  void killOldest() {
    takeOldest().kill();
  }

  synchronized String ask(Object... words) {
    ChildJvm jvm = answering.get((int) (++commands % answering.size()));
    String label = "answer " + commands + ": ";
    jvm.send(
        label + "\t" + Stream.of(words).map(Object::toString).collect(Collectors.joining("\t")));
    return jvm.awaitLine(label).substring(label.length());
  }

  /** What the JVMs have logged as errors. */
  List<String> errors() {
    return everyone.values().stream()
        .flatMap(jvm -> jvm.output().stream())
        .filter(line -> line.contains(" ERROR "))
        .toList();
  }

  @Override
  public void close() throws IOException {
    everyone.values().forEach(ChildJvm::kill);
    redis.close();
    for (Map.Entry<String, ChildJvm> jvm : everyone.entrySet()) {
      Files.write(directory.resolve(jvm.getKey() + ".log"), jvm.getValue().output());
    }
  }

  private synchronized void join(ChildJvm jvm) {
    answering.add(jvm);
  }

  private synchronized ChildJvm takeOldest() {
    return answering.remove(0);
  }
}
