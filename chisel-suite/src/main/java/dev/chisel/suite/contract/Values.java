package dev.chisel.suite.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Short ways to make and read the contract's values. */
public final class Values {
  private Values() {}

  public static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  public static String text(byte[] bytes) {
    return new String(bytes, UTF_8);
  }

  /** Waits for a store's answer. */
  public static <T> T done(CompletableFuture<T> future) {
    return future.orTimeout(60, TimeUnit.SECONDS).join();
  }

  /** Makes entries of names and values that alternate. */
  public static List<Entry> entries(String... namesAndValues) {
    return IntStream.range(0, namesAndValues.length / 2)
        .mapToObj(i -> new Entry(namesAndValues[2 * i], bytes(namesAndValues[2 * i + 1])))
        .toList();
  }

  public static Write checkpoint(String... namesAndValues) {
    return new Write(entries(namesAndValues), List.of(), true, null, false);
  }

  public static Write logging(List<String> lines) {
    return new Write(List.of(), lines.stream().map(Values::bytes).toList(), false, null, false);
  }

  public static Write opening(String call) {
    return new Write(List.of(), List.of(), false, call, false);
  }

  public static Write unwinding() {
    return new Write(List.of(), List.of(), false, null, true);
  }

  /** Returns names that sort in the order of their numbers. */
  public static List<String> numbered(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + (1_000_000 + i)).toList();
  }
}
