package dev.chisel.compatibility;

import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.compatibility.Version.RELEASED;
import static dev.chisel.compatibility.Version.TODAY;
import static dev.chisel.compatibility.shop.Order.Middle.NOTHING;
import static dev.chisel.compatibility.shop.Services.Trouble.FAILS;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.chisel.compatibility.Handover.Finishing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * A worker of one version leaves a run in each state and is killed. A worker of the other, whose
 * clock is past every wait and lease, finishes them.
 */
@ExtendWith(ReleaseBuilder.class)
class StoredRunsTest {
  @AutoClose private Shops shops;

  @TestFactory
  List<DynamicTest> todaysWorkerFinishesWhatAReleasedOneLeft() throws Exception {
    return handOver(
        RELEASED,
        TODAY,
        new Handover("with a compensation that failed", StoredRunsTest::withARefundRefused));
  }

  @TestFactory
  List<DynamicTest> aReleasedWorkerFinishesWhatTodaysLeft() throws Exception {
    return handOver(TODAY, RELEASED);
  }

  /** Only today's engine can pay it. */
  private static Finishing withARefundRefused(TrackedOrder order) throws IOException {
    order.with("ship", FAILS).with("refund", FAILS).trigger(NOTHING);
    order.assertEnds(FAILED, "reserve", "charge", "release");
    return () -> {
      order.repair("ship").repair("refund").tell("retry");
      order.assertEnds(FAILED, "reserve", "charge", "release", "refund").assertOneKeyFor("refund");
    };
  }

  private List<DynamicTest> handOver(Version first, Version second, Handover... more)
      throws Exception {
    shops = new Shops(first + "-to-" + second);
    shops.startWorker(first);
    List<Handover> handovers = new ArrayList<>(Handovers.ALL);
    handovers.addAll(new TimedHandovers(shops).all());
    handovers.addAll(List.of(more));
    List<DynamicTest> tests = new ArrayList<>();
    for (Handover handover : handovers) {
      TrackedOrder order = new TrackedOrder(shops, handover.orderName(), TimedHandovers.WAIT);
      Finishing finishing = handover.leaving().leave(order);
      tests.add(dynamicTest(handover.state(), finishing::finish));
    }
    shops.killOldest();
    shops.startWorker(second, TimedHandovers.WAIT.plusMinutes(30));
    return tests;
  }
}
