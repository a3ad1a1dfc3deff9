package dev.chisel.compatibility.shop;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.FatalException;
import dev.chisel.RetryAfterException;
import dev.chisel.StepAttempt;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The outside world that steps call, kept in a directory that all processes share. It has a ledger
 * of the calls, and a file for each trouble that a test has arranged.
 */
public final class Services {
  /** What goes wrong with a call. */
  public enum Trouble {
    /** It fails, with no retry. */
    FAILS,
    /** It does not return until the trouble is over. */
    HANGS,
    /** Its first attempt asks for a retry after the order's wait. */
    BUSY
  }

  /**
   * A line of the ledger.
   *
   * @param result what the call returned, which no other call has; empty where it began
   */
  public record Call(
      String order, String step, String process, String idempotencyKey, String result) {
    public boolean returned() {
      return !result.isEmpty();
    }
  }

  private final Path directory;
  private final String process;
  private final AtomicLong calls = new AtomicLong();

  public Services(Path directory, String process) {
    this.directory = directory;
    this.process = process;
  }

  public void arrange(String order, String step, Trouble trouble) throws IOException {
    Files.createFile(fileOf(order, step, trouble));
  }

  public void repair(String order, String step) throws IOException {
    for (Trouble trouble : Trouble.values()) {
      Files.deleteIfExists(fileOf(order, step, trouble));
    }
  }

  /** The calls made for an order, in the order in which they happened. */
  public List<Call> ledgerOf(String order) {
    try {
      Path ledger = ledgerFile(order);
      String text = Files.exists(ledger) ? Files.readString(ledger) : "";
      // A line that is still being written has no end yet.
      return text.substring(0, text.lastIndexOf('\n') + 1)
          .lines()
          .map(line -> line.split("\t", -1))
          .map(fields -> new Call(order, fields[0], fields[1], fields[2], fields[3]))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean has(Order order, String step, Trouble trouble) {
    return Files.exists(fileOf(order.name(), step, trouble));
  }

  /** The body of every step and compensation. */
  String call(Order order, StepAttempt step) throws IOException, InterruptedException {
    write(order, step, "");
    do {
      Thread.sleep(20);
    } while (has(order, step.name(), Trouble.HANGS));
    if (has(order, step.name(), Trouble.FAILS)) {
      throw new FatalException(step.name() + " was refused");
    } else if (has(order, step.name(), Trouble.BUSY) && step.attempt() == 1) {
      throw new RetryAfterException(Duration.ofMillis(order.waitMillis()), "Busy");
    }
    String result = step.name() + "@" + process + "." + calls.incrementAndGet();
    write(order, step, result);
    return result;
  }

  /** One write in append mode, so that the lines of several processes do not interleave. */
  private void write(Order order, StepAttempt step, String result) throws IOException {
    String line = String.join("\t", step.name(), process, step.idempotencyKey(), result) + "\n";
    try (OutputStream file = new FileOutputStream(ledgerFile(order.name()).toFile(), true)) {
      file.write(line.getBytes(UTF_8));
    }
  }

  private Path ledgerFile(String order) {
    return directory.resolve(order + ".tsv");
  }

  private Path fileOf(String order, String step, Trouble trouble) {
    return directory.resolve(order + "." + step + "." + trouble);
  }
}
