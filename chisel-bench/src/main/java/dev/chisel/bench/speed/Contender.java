package dev.chisel.bench.speed;

import dev.chisel.testbed.ChildJvm;
import dev.chisel.testbed.ChildProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A process that runs the workload, and stays warm between measurements. It reads lines of a label,
 * a command and numbers, and answers each with the label and numbers:
 *
 * <ul>
 *   <li>{@code open port steps concurrency keys}: starts a worker that also triggers
 *   <li>{@code throughput runs}: runs a second, from the first trigger to the last completion
 *   <li>{@code close}
 *   <li>{@code openService port workersApart}: starts a {@link ServiceLoad}
 *   <li>{@code spread runs}: runs a second on that load
 *   <li>{@code lone runs}: p50 and p99 in milliseconds, of one run at a time
 *   <li>{@code closeService}
 * </ul>
 */
final class Contender implements AutoCloseable {
  static final String BULL_MQ = "BullMQ";

  private static final Duration LONGEST_COMMAND = Duration.ofMinutes(10);

  final String name;
  private final ChildProcess process;
  private int commands;

  private Contender(String name, ChildProcess process) {
    this.name = name;
    this.process = process;
  }

  static Contender chisel(Path jdk) {
    ChildJvm jvm = ChildJvm.builder(ChiselContender.class).javaHome(jdk).fullSpeed().start();
    return new Contender("Chisel on " + jvm.awaitLine("JDK "), jvm);
  }

  static Contender bullMq() {
    String folder = System.getProperty("chisel.bullmq", "chisel-bench/bullmq");
    List<String> install =
        List.of(
            "npm",
            "install",
            "--no-package-lock",
            "--no-audit",
            "--no-fund",
            "--ignore-scripts",
            "--prefix",
            folder);
    try (ChildProcess npm = ChildProcess.start(install)) {
      if (npm.awaitExit(LONGEST_COMMAND) != 0) {
        throw new IllegalStateException(
            "Cannot install BullMQ:\n" + String.join("\n", npm.output()));
      }
    }
    return new Contender(BULL_MQ, ChildProcess.start(List.of("node", folder + "/contender.mjs")));
  }

  static boolean hasVirtualThreads(String name) {
    return Integer.parseInt(name.replaceAll("\\D", "")) >= 24;
  }

  double[] ask(String command, long... numbers) {
    String label = "#" + ++commands + "#";
    StringBuilder line = new StringBuilder(label).append(' ').append(command);
    Arrays.stream(numbers).forEach(number -> line.append(' ').append(number));
    process.send(line.toString());
    return Stream.of(process.awaitLine(label, LONGEST_COMMAND).split(" ", -1))
        .skip(1)
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @Override
  public void close() {
    process.close();
  }
}
