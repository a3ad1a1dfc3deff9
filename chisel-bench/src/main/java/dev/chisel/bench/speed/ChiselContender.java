package dev.chisel.bench.speed;

import static dev.chisel.Workflow.defineWorkflow;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The process in which Chisel answers a {@link Contender}'s commands, and those of {@link Growth}.
 */
public final class ChiselContender {
  private @Nullable Workload workload;
  private @Nullable ServiceLoad service;

  private ChiselContender() {}

  public static void main(String[] args) {
    System.out.println("JDK " + Runtime.version().feature());
    ChiselContender contender = new ChiselContender();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    try {
      for (String line = input.readLine(); line != null; line = input.readLine()) {
        String[] words = line.split(" ", -1);
        double[] answer =
            contender.answer(
                words[1], Stream.of(words).skip(2).mapToInt(Integer::parseInt).toArray());
        System.out.println(
            words[0]
                + Arrays.stream(answer)
                    .mapToObj(value -> " " + value)
                    .collect(Collectors.joining()));
      }
      System.exit(0);
    } catch (Exception e) {
      LoggerFactory.getLogger(ChiselContender.class).error("The measurement failed", e);
      System.exit(1);
    }
  }

  private double[] answer(String command, int[] n) throws InterruptedException, TimeoutException {
    switch (command) {
      case "open" -> workload = new Workload(n[0], n[1], n[2], n[3]);
      case "openIdle" -> {
        workload = new Workload(n[0], 1, 1, 0);
        for (int i = 1; i < n[1]; i++) {
          workload.engine.register(
              defineWorkflow("idle-" + i, Void.class).handler((ctx, none) -> {}));
        }
      }
      case "enqueue" -> {
        try (Workload producer = new Workload(n[0], 3, 1, 0)) {
          producer.enqueue(n[1]);
        }
      }
      case "park" -> started().park(n[0]);
      case "close" -> requireNonNull(workload).close();
      case "openService" -> service = new ServiceLoad(n[0], n[1]);
      case "closeService" -> requireNonNull(service).close();
      case "lone" -> {
        return requireNonNull(service).latency(n[0]);
      }
      default -> {
        return new double[] {measure(command, n)};
      }
    }
    return new double[0];
  }

  private double measure(String command, int[] n) throws InterruptedException, TimeoutException {
    return switch (command) {
      case "throughput" -> requireNonNull(workload).throughput(n[0]);
      case "spread" -> requireNonNull(service).throughput(n[0]);
      case "longRun" -> new Probes(started()).longRun(n[0], n[1]);
      case "fanOut" -> new Probes(started()).fanOut(n[0], n[1]);
      case "sleepers" -> new Probes(started()).sleepers(n[0], n[1]);
      case "lateness" -> new Probes(started()).lateness(n[0], n[1]);
      case "heap" -> {
        started();
        System.gc();
        yield (double) ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
      }
      case "rest" -> {
        started();
        Thread.sleep(TimeUnit.SECONDS.toMillis(n[0]));
        yield ManagementFactory.getThreadMXBean().getThreadCount();
      }
      default -> throw new IllegalArgumentException("Unknown command " + command);
    };
  }

  private Workload started() {
    Workload open = requireNonNull(workload);
    open.engine.start();
    return open;
  }
}
