package dev.chisel.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.internal.runtime.Futures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class IntroductionGateTest {
  private final IntroductionGate gate = new IntroductionGate();
  private final List<String> sent = new CopyOnWriteArrayList<>();

  private void trigger(String name, CompletableFuture<Void> introduction) {
    Futures.forget(gate.pass(() -> introduction, () -> completedFuture(sent.add(name))));
  }

  @Test
  void aCallersTriggersKeepTheirOrderThoughTheGateOpensBetweenThem() throws InterruptedException {
    CompletableFuture<Void> first = new CompletableFuture<>();
    CompletableFuture<Void> again = new CompletableFuture<>();
    trigger("another caller's", first);
    Thread caller = new Thread(() -> List.of("one", "two").forEach(name -> trigger(name, again)));

    synchronized (gate) {
      caller.start();
      // It has found the gate shut, and the gate opens before it can join the line.
      await().until(() -> caller.getState() == Thread.State.BLOCKED);
      first.complete(null);
    }
    caller.join();
    again.complete(null);

    assertThat(sent).containsExactly("another caller's", "one", "two");
  }
}
