package dev.chisel.compatibility;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.compatibility.shop.Order.Middle.NOTHING;
import static dev.chisel.compatibility.shop.Order.Middle.SIGNALS;
import static dev.chisel.compatibility.shop.Order.Middle.SLEEP;
import static dev.chisel.compatibility.shop.Order.Middle.SLEEPING_CHILDREN;
import static dev.chisel.compatibility.shop.Services.Trouble.BUSY;
import static dev.chisel.compatibility.shop.Services.Trouble.FAILS;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.compatibility.Handover.Finishing;
import dev.chisel.compatibility.Handover.Leaving;
import dev.chisel.compatibility.shop.Services.Call;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** A steady flow of orders that end by themselves, to be checked once it has stopped. */
final class Traffic implements AutoCloseable {
  /** Long enough for a run to leave its worker. */
  private static final Duration WAIT = ofMillis(150);

  private static final Duration PACE = ofMillis(40);

  private final List<Leaving> kinds =
      List.of(
          order -> order.trigger(SLEEP)::assertCompletes,
          order -> order.with("charge", BUSY).trigger(NOTHING)::assertCompletes,
          Traffic::signalled,
          Traffic::failing,
          Traffic::withChildren,
          this::cancelled);

  private final Shops shops;
  private final Random random = new Random(1);
  private final List<TrackedOrder> orders = new ArrayList<>();
  private final List<Finishing> checks = new ArrayList<>();
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private final Future<?> flow;
  private volatile boolean stopped;

  Traffic(Shops shops) {
    this.shops = shops;
    flow = thread.submit(this::flow);
  }

  /** Stops the flow, checks how every order ended, and returns them all. */
  List<TrackedOrder> stopAndCheck() throws Exception {
    stopped = true;
    flow.get();
    for (Finishing check : checks) {
      check.finish();
    }
    return orders;
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }

  private Void flow() throws Exception {
    for (int i = 0; !stopped; i++) {
      TrackedOrder order = new TrackedOrder(shops, "traffic_" + i, WAIT);
      orders.add(order);
      checks.add(kinds.get(random.nextInt(kinds.size())).leave(order));
      Thread.sleep(PACE.toMillis());
    }
    return null;
  }

  private static Finishing signalled(TrackedOrder order) {
    order.trigger(SIGNALS).tell("signal", "one").tell("signal", "one").tell("signal", "two");
    return () -> order.assertCompletes("one", "two");
  }

  private static Finishing failing(TrackedOrder order) throws IOException {
    order.with("ship", FAILS).with("refund", BUSY).trigger(SLEEP);
    return () -> order.assertUndone(FAILED).assertOneKeyFor("refund");
  }

  private static Finishing withChildren(TrackedOrder order) {
    order.trigger(SLEEPING_CHILDREN);
    return () ->
        order.assertCompletes(
            order.parcels().stream()
                .map(parcel -> parcel.assertCompletes().shown().outcome())
                .toArray(String[]::new));
  }

  /** The cancel comes at any point, from before the order's start to after its end. */
  private Finishing cancelled(TrackedOrder order) throws IOException, InterruptedException {
    order.with("release", BUSY).trigger(SLEEP);
    Thread.sleep(random.nextInt(150));
    order.ask("cancel");
    return () -> {
      if (order.awaitEnd().status() == COMPLETED) {
        order.assertCompletes();
        return;
      }
      assertThat(order.shown().status()).as("%s", order).isEqualTo(CANCELLED);
      assertThat(order.effects()).as("%s", order).doesNotHaveDuplicates();
      List<String> begun = order.calls().stream().map(Call::step).toList();
      if (begun.contains("charge")) {
        assertThat(order.effects()).as("%s", order).containsSubsequence("refund", "release");
      } else if (begun.contains("reserve")) {
        assertThat(order.effects()).as("%s", order).contains("release");
      }
    };
  }
}
