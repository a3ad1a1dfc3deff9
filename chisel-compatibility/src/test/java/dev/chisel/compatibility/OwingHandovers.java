package dev.chisel.compatibility;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.compatibility.shop.Order.Middle.NOTHING;
import static dev.chisel.compatibility.shop.Order.Middle.SIGNALS;
import static dev.chisel.compatibility.shop.Services.Trouble.FAILS;
import static dev.chisel.compatibility.shop.Workflows.HANDLER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Engine;
import dev.chisel.Run;
import dev.chisel.RunQuery;
import dev.chisel.RunSummary;
import dev.chisel.compatibility.Handover.Finishing;
import dev.chisel.redis.RedisStore;
import java.io.IOException;
import java.util.List;

/**
 * Runs that today's workers leave owing compensations, and what becomes of them where only released
 * workers are left. Those know nothing of debts, so an engine of today's plays the operator.
 */
final class OwingHandovers implements AutoCloseable {
  private final Engine operator;

  OwingHandovers(Shops shops) {
    operator = Engine.builder(RedisStore.of(shops.url())).build();
  }

  List<Handover> all() {
    return List.of(
        new Handover("owing after a compensation failed", this::partlyUndone),
        new Handover("owing after a cancel", this::cancelled),
        new Handover("owing and then retried", this::retried),
        new Handover("owing and then written off", this::writtenOff),
        new Handover("owing past its retention", this::pastRetention));
  }

  @Override
  public void close() {
    operator.close();
  }

  private Finishing partlyUndone(TrackedOrder order) throws IOException {
    leaveOwingARefund(order, "order");
    return () -> {
      order.repair("ship").repair("refund");
      assertThat(order.ask("retry")).isEqualTo("refused");
      assertThat(order.ask("rerun from", "ship")).isEqualTo("refused");
      assertOwes(order, "refund");

      assertThat(operator.retryRun(order.runId())).isTrue();

      order.assertEnds(FAILED, "reserve", "charge", "release", "refund").assertOneKeyFor("refund");
      assertOwes(order);
    };
  }

  private Finishing cancelled(TrackedOrder order) throws IOException {
    order.trigger(SIGNALS).awaitWaitingFor("SIGNAL").with(HANDLER, FAILS).tell("cancel");
    assertOwes(order.assertEnds(CANCELLED, "reserve", "charge"), "refund", "release");
    return () -> {
      order.repair(HANDLER);
      assertThat(order.ask("retry")).isNotEqualTo("true");
      // A rerun that kept the charge would be refunded when the debt is paid.
      assertThat(order.ask("rerun from", "ship")).isEqualTo("refused");
      assertOwes(order, "refund", "release");

      assertThat(operator.retryRun(order.runId())).isTrue();

      assertOwes(order.assertUndone(CANCELLED));
    };
  }

  /** Nothing was undone, so the run may go on, and its debts lapse when it completes. */
  private Finishing retried(TrackedOrder order) throws IOException {
    order.trigger(SIGNALS).awaitWaitingFor("SIGNAL").with(HANDLER, FAILS).tell("signal", "one");
    assertOwes(order.assertEnds(FAILED, "reserve", "charge"), "refund", "release");
    return () -> {
      assertThat(operator.retryRun(order.repair(HANDLER).runId())).isTrue();

      assertOwes(order.tell("signal", "two").assertCompletes("one", "two"));
    };
  }

  private Finishing writtenOff(TrackedOrder order) throws IOException {
    leaveOwingARefund(order, "order");
    assertThat(operator.writeOffCompensation(order.runId(), "refund")).isTrue();
    return () -> {
      assertThat(order.repair("ship").repair("refund").ask("retry")).isEqualTo("refused");
      assertOwes(order.assertEnds(FAILED, "reserve", "charge", "release"));
    };
  }

  private Finishing pastRetention(TrackedOrder order) throws IOException {
    leaveOwingARefund(order, "brief");
    return () -> {
      TrackedOrder later = order.sibling("later").with("ship", FAILS).trigger("brief", NOTHING);
      TrackedOrder.eventually(() -> assertThat(later.find()).isEmpty());

      assertOwes(order.assertEnds(FAILED, "reserve", "charge", "release"), "refund");
    };
  }

  private void leaveOwingARefund(TrackedOrder order, String workflow) throws IOException {
    order.with("ship", FAILS).with("refund", FAILS).trigger(workflow, NOTHING);
    assertOwes(order.assertEnds(FAILED, "reserve", "charge", "release"), "refund");
  }

  private void assertOwes(TrackedOrder order, String... compensations) {
    Run run = operator.getRun(order.runId()).orElseThrow();
    assertThat(run.owedCompensations()).as("%s", order).containsExactlyInAnyOrder(compensations);
    List<RunSummary> owing =
        operator.listRuns(RunQuery.of(run.workflowId()).owingCompensations()).items();
    assertThat(owing.stream().anyMatch(listed -> listed.id().equals(run.id())))
        .as("whether %s is listed as owing", order)
        .isEqualTo(compensations.length > 0);
  }
}
