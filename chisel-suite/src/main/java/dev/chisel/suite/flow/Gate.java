package dev.chisel.suite.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** Holds steps at a point until the test lets them on. */
final class Gate {
  private final CountDownLatch open = new CountDownLatch(1);
  private final AtomicInteger interrupts = new AtomicInteger();
  private final AtomicInteger arrivals = new AtomicInteger();

  void pass() throws InterruptedException {
    arrivals.incrementAndGet();
    open.await();
  }

  /** Behaves as a blocking socket read does. */
  void passIgnoringInterrupts() {
    arrivals.incrementAndGet();
    while (open.getCount() > 0) {
      try {
        open.await();
      } catch (InterruptedException e) {
        interrupts.incrementAndGet();
      }
    }
  }

  void awaitInterrupt() {
    FlowTest.eventually(() -> assertThat(interrupts).hasPositiveValue());
  }

  void awaitArrivals(int count) {
    FlowTest.eventually(() -> assertThat(arrivals).hasValue(count));
  }

  void open() {
    open.countDown();
  }
}
