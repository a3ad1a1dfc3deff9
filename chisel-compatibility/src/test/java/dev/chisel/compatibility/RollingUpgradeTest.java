package dev.chisel.compatibility;

import static dev.chisel.compatibility.Version.RELEASED;
import static dev.chisel.compatibility.Version.TODAY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import dev.chisel.compatibility.Handover.Finishing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Two workers are replaced one at a time, by today's and then by released ones again, while orders
 * flow. Before each replacement a run is left in each state, to be finished after it. Runs that
 * today's workers leave owing compensations meet the released ones after the rollback.
 */
@ExtendWith(ReleaseBuilder.class)
class RollingUpgradeTest {
  private int orders;

  @Test
  void everyRunEndsRightThroughAnUpgradeAndARollback() throws Exception {
    try (Shops shops = new Shops("rolling")) {
      shops.startWorker(RELEASED);
      shops.startWorker(RELEASED);
      try (Traffic traffic = new Traffic(shops);
          OwingHandovers owing = new OwingHandovers(shops)) {
        replaceOldest(shops, TODAY);
        replaceOldest(shops, TODAY);
        List<Finishing> debts = leave(shops, owing.all());
        replaceOldest(shops, RELEASED);
        replaceOldest(shops, RELEASED);
        finish(debts);

        assertThat(traffic.stopAndCheck())
            .anyMatch(order -> moved(order, RELEASED, TODAY))
            .anyMatch(order -> moved(order, TODAY, RELEASED));
      }
      assertThat(shops.errors()).allMatch(line -> line.contains("owing"));
    }
  }

  private void replaceOldest(Shops shops, Version version) throws Exception {
    List<Finishing> left = leave(shops, Handovers.ALL);
    shops.startWorker(version);
    shops.stopOldest();
    finish(left);
  }

  private List<Finishing> leave(Shops shops, List<Handover> handovers) throws Exception {
    List<Callable<Finishing>> tasks = new ArrayList<>();
    for (Handover handover : handovers) {
      TrackedOrder order =
          new TrackedOrder(shops, handover.orderName() + "_" + orders++, Duration.ZERO);
      tasks.add(() -> handover.leaving().leave(order));
    }
    return together(tasks);
  }

  private static void finish(List<Finishing> left) throws Exception {
    List<Callable<Void>> tasks = new ArrayList<>();
    for (Finishing finishing : left) {
      tasks.add(
          () -> {
            finishing.finish();
            return null;
          });
    }
    together(tasks);
  }

  private static <T> List<T> together(List<Callable<T>> tasks) throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<T> results = new ArrayList<>();
      assertAll(threads.invokeAll(tasks).stream().map(result -> () -> results.add(result.get())));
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
