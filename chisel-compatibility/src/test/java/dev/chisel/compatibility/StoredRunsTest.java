package dev.chisel.compatibility;

import static dev.chisel.compatibility.Version.RELEASED;
import static dev.chisel.compatibility.Version.TODAY;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.chisel.compatibility.Handover.Finishing;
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
    return handOver(RELEASED, TODAY);
  }

  @TestFactory
  List<DynamicTest> aReleasedWorkerFinishesWhatTodaysLeft() throws Exception {
    return handOver(TODAY, RELEASED);
  }

  private List<DynamicTest> handOver(Version first, Version second) throws Exception {
    shops = new Shops(first + "-to-" + second);
    shops.startWorker(first);
    List<Handover> handovers = new ArrayList<>(Handovers.ALL);
    handovers.addAll(new TimedHandovers(shops).all());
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
