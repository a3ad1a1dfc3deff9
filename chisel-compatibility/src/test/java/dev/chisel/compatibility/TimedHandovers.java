package dev.chisel.compatibility;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.compatibility.shop.Order.Middle.NOTHING;
import static dev.chisel.compatibility.shop.Order.Middle.SIGNAL_OR_TIMEOUT;
import static dev.chisel.compatibility.shop.Order.Middle.SLEEP;
import static dev.chisel.compatibility.shop.Order.Middle.SLEEPING_CHILDREN;
import static dev.chisel.compatibility.shop.Services.Trouble.BUSY;
import static dev.chisel.compatibility.shop.Services.Trouble.FAILS;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.compatibility.Handover.Finishing;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** The states that last for an hour, or that concern a whole workflow. */
final class TimedHandovers {
  static final Duration WAIT = ofHours(1);

  private final Shops shops;

  TimedHandovers(Shops shops) {
    this.shops = shops;
  }

  List<Handover> all() {
    return List.of(
        new Handover("delayed", this::delayed),
        new Handover("asleep", this::asleep),
        new Handover("backing off", this::backingOff),
        new Handover("backing off in a compensation", this::backingOffInACompensation),
        new Handover("waiting for a signal that never comes", this::beforeASignalTimesOut),
        new Handover("waiting for sleeping children", this::withSleepingChildren),
        new Handover("deduplicated", this::deduplicated),
        new Handover("held back by a rate limit", this::rateLimited),
        new Handover("queued or cancelled in a paused workflow", this::paused),
        new Handover("debounced", this::debounced),
        new Handover("in a digest", this::inADigest),
        new Handover("scheduled", this::scheduled));
  }

  private Finishing delayed(TrackedOrder order) {
    order.follow(order.submit("trigger later", "order", NOTHING)).awaitWaitingFor("DELAY");
    return order::assertCompletes;
  }

  private Finishing asleep(TrackedOrder order) {
    order.trigger(SLEEP).awaitWaitingFor("SLEEP");
    return order::assertCompletes;
  }

  private Finishing backingOff(TrackedOrder order) throws IOException {
    order.with("charge", BUSY).trigger(NOTHING).awaitWaitingFor("RETRY");
    return () -> order.assertCompletes().assertOneKeyFor("charge");
  }

  private Finishing backingOffInACompensation(TrackedOrder order) throws IOException {
    order.with("ship", FAILS).with("refund", BUSY).trigger(NOTHING).awaitWaitingFor("RETRY");
    return () -> order.assertUndone(FAILED).assertOneKeyFor("refund");
  }

  private Finishing beforeASignalTimesOut(TrackedOrder order) {
    order.trigger(SIGNAL_OR_TIMEOUT).awaitWaitingFor("SIGNAL");
    return () -> order.assertCompletes("silence");
  }

  private Finishing withSleepingChildren(TrackedOrder order) {
    List<TrackedOrder> parcels =
        order.trigger(SLEEPING_CHILDREN).awaitWaitingFor("CHILDREN").parcels();
    parcels.forEach(parcel -> parcel.awaitWaitingFor("SLEEP"));
    return () ->
        order.assertCompletes(
            parcels.stream()
                .map(parcel -> parcel.assertCompletes().shown().outcome())
                .toArray(String[]::new));
  }

  private Finishing deduplicated(TrackedOrder order) {
    order.follow(order.submit("deduplicate", "order", NOTHING)).assertCompletes();
    return () -> assertThat(order.submit("deduplicate", "order", NOTHING)).isEqualTo(order.runId());
  }

  private Finishing rateLimited(TrackedOrder order) {
    order.sibling("first").trigger("limited", NOTHING).assertCompletes();
    order.trigger("limited", NOTHING).awaitWaitingFor("RATE_LIMIT");
    return order::assertCompletes;
  }

  private Finishing paused(TrackedOrder order) {
    TrackedOrder cancelled = order.sibling("cancelled");
    cancelled.trigger("paused", SLEEP).awaitWaitingFor("SLEEP");
    shops.ask("pause", "paused");
    cancelled.tell("cancel");
    order.trigger("paused", NOTHING);
    return () -> {
      assertThat(order.awaitWaitingFor("PAUSED").calls()).isEmpty();
      shops.ask("resume", "paused");
      order.assertCompletes();
      cancelled.assertUndone(CANCELLED);
    };
  }

  private Finishing debounced(TrackedOrder order) {
    order.trigger("debounced", NOTHING);
    TrackedOrder last = order.sibling("last").trigger("debounced", NOTHING);
    order.awaitWaitingFor("DEBOUNCE");
    return () -> assertThat(order.awaitEnd().outcome()).isEqualTo(last.name);
  }

  private Finishing inADigest(TrackedOrder order) {
    order.trigger("digest", NOTHING);
    TrackedOrder last = order.sibling("last").trigger("digest", NOTHING);
    order.awaitWaitingFor("DIGEST");
    return () -> assertThat(order.awaitEnd().outcome()).isEqualTo(order.name + " " + last.name);
  }

  private Finishing scheduled(TrackedOrder order) {
    TrackedOrder paused = order.sibling("paused");
    order.submit("schedule", "scheduled", NOTHING);
    paused.submit("schedule", "scheduled", NOTHING);
    shops.ask("pause schedule", "scheduled", paused.name);
    return () -> {
      for (String name : List.of(order.name, "hourly")) {
        TrackedOrder.eventually(() -> assertThat(lastRunOf(name)).as(name).isNotEmpty());
        assertThat(order.follow(lastRunOf(name)).awaitEnd().outcome()).isEqualTo(name);
      }
      assertThat(lastRunOf(paused.name)).isEmpty();
    };
  }

  private String lastRunOf(String orderName) {
    return shops.ask("last scheduled run", "scheduled", orderName);
  }
}
