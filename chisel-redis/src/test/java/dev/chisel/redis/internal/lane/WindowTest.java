package dev.chisel.redis.internal.lane;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WindowTest {
  private final Window window = new Window();
  private final List<Integer> sent = new ArrayList<>();

  private void enter(int senders) {
    IntStream.range(0, senders).forEach(each -> window.enter(() -> sent.add(each)));
  }

  private void callAlone(int times, long nanos) {
    for (int i = 0; i < times; i++) {
      window.enter(() -> {});
      window.measure(nanos);
      window.leave();
    }
  }

  @Test
  void sendersBeyondItsWidthGoInTurnAsCallsEnd() {
    callAlone(1, 50_000);
    enter(9);
    int width = sent.size();
    assertThat(width).isBetween(1, 4);

    window.leave();

    assertThat(sent).isEqualTo(IntStream.rangeClosed(0, width).boxed().toList());
  }

  @Test
  void itWidensWithTheRoundTripButNotWithOneSlowCall() {
    callAlone(5, 50_000);
    callAlone(1, 1_000_000_000);
    assertThat(window.isFar()).isFalse();

    callAlone(50, 2_000_000);
    enter(100);

    assertThat(window.isFar()).isTrue();
    assertThat(sent).hasSizeBetween(10, 50);
  }

  @Test
  void aFailureLetsAllGo() {
    enter(9);

    window.open();

    assertThat(sent).hasSize(9);
  }

  @Test
  void callsThatOnlyWaitForEachOtherDoNotWidenIt() {
    callAlone(1, 100_000);
    AtomicInteger inFlight = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    Runnable sender = () -> most.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
    IntStream.range(0, 50).forEach(each -> window.enter(sender));

    for (int i = 0; i < 10_000; i++) {
      window.measure(200_000L * inFlight.getAndDecrement() + (inFlight.get() > 0 ? 400_000 : 0));
      window.leave();
      window.enter(sender);
    }

    assertThat(most).hasValueLessThan(5);
  }

  @Test
  void anyNumberOfSendersMayLeaveAtOnce() {
    enter(3);
    IntStream.range(0, 50_000)
        .forEach(
            each ->
                window.enter(
                    () -> {
                      sent.add(each);
                      window.leave();
                    }));

    window.leave();

    assertThat(sent).hasSize(50_003);
  }
}
