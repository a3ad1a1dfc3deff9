package dev.chisel.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalRunsTest {
  private final AtomicBoolean polling = new AtomicBoolean();
  private final LocalRuns runs = new LocalRuns(polling::get);
  private final AtomicInteger asked = new AtomicInteger();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallerWhoKeepsAskingLeavesOneQuestion(boolean duringAPoll) {
    runs.onClaimed("run");
    polling.set(duringAPoll);

    IntStream.range(0, 1000).forEach(i -> runs.whenNotHere("run", asked::incrementAndGet));
    runs.onPolled();
    assertThat(asked).hasValue(0);
    runs.onDone("run");

    assertThat(asked).hasValue(1);
  }
}
