package dev.chisel.suite.flow;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunReads.NamedEntries;
import dev.chisel.internal.store.WorkCommands.Expected;
import dev.chisel.internal.store.WorkCommands.Poll;
import dev.chisel.internal.store.Write;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/**
 * Measures what engines ask of a store in items sent and received, which unlike time or round trips
 * does not depend on the machine or on how calls happened to be batched.
 */
final class Meter {
  private final LongAdder items = new LongAdder();

  long items() {
    return items.sum();
  }

  /** Counts the arguments of a call, or its answer. */
  void count(Object sentOrReceived) {
    items.add(sizeOf(sentOrReceived));
  }

  private static long sizeOf(Object value) {
    if (value instanceof List<?> list) {
      return list.stream().mapToLong(Meter::sizeOf).sum();
    } else if (value instanceof Polled polled) {
      return sizeOf(polled.claims()) + sizeOf(polled.outcomes());
    } else if (value instanceof Claim claim) {
      return 1 + sizeOf(claim.content().journal());
    } else if (value instanceof JournalPage page) {
      return sizeOf(page.entries());
    } else if (value instanceof NamedEntries named) {
      return sizeOf(named.entries());
    } else if (value instanceof Write write) {
      return sizeOf(write.entries());
    } else if (value instanceof Expected expected) {
      return sizeOf(expected.entries());
    } else if (value instanceof Entry entry) {
      return 1L + entry.value().length / 1024;
    }
    return value == null || value instanceof Poll ? 0 : 1;
  }
}
