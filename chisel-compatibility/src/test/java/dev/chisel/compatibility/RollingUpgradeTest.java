package dev.chisel.compatibility;

import static dev.chisel.compatibility.Version.RELEASED;
import static dev.chisel.compatibility.Version.TODAY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.compatibility.Handover.Finishing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Two workers are replaced one at a time, by today's and then by released ones again, while orders
 * flow. Before each replacement a run is left in each state, to be finished after it.
 */
@ExtendWith(ReleaseBuilder.class)
class RollingUpgradeTest {
  private int replacements;

  @Test
  void everyRunEndsRightThroughAnUpgradeAndARollback() throws Exception {
    try (Shops shops = new Shops("rolling")) {
      shops.startWorker(RELEASED);
      shops.startWorker(RELEASED);
      try (Traffic traffic = new Traffic(shops)) {
        replaceOldest(shops, TODAY, Handovers.ALL);
        replaceOldest(shops, TODAY, Handovers.ALL);
        replaceOldest(shops, RELEASED, Handovers.ALL);
        replaceOldest(shops, RELEASED, Handovers.ALL);

        assertThat(traffic.stopAndCheck())
            .anyMatch(order -> moved(order, RELEASED, TODAY))
            .anyMatch(order -> moved(order, TODAY, RELEASED));
      }
      assertThat(shops.errors()).isEmpty();
    }
  }

  private void replaceOldest(Shops shops, Version version, List<Handover> handovers)
      throws Exception {
    replacements++;
    List<Callable<Finishing>> leavings = new ArrayList<>();
    for (Handover handover : handovers) {
      String name = handover.orderName() + "_" + replacements;
      leavings.add(() -> handover.leaving().leave(new TrackedOrder(shops, name, Duration.ZERO)));
    }
    List<Finishing> finishings = together(leavings);
    shops.startWorker(version);
    shops.stopOldest();
    together(
        finishings.stream()
            .<Callable<Finishing>>map(
                finishing ->
                    () -> {
                      finishing.finish();
                      return finishing;
                    })
            .toList());
  }

  private static <T> List<T> together(List<Callable<T>> tasks) throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<T> results = new ArrayList<>();
      for (Future<T> result : threads.invokeAll(tasks)) {
        results.add(result.get());
      }
      return results;
    } finally {
      threads.shutdownNow();
    }
  }

  private static boolean moved(TrackedOrder order, Version from, Version to) {
    return order.calls().stream()
        .dropWhile(call -> !call.process().startsWith(from.name()))
        .anyMatch(call -> call.process().startsWith(to.name()));
  }
}
