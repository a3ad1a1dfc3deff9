package dev.chisel.compatibility;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.compatibility.shop.Order.Middle.NOTHING;
import static dev.chisel.compatibility.shop.Order.Middle.PARALLEL_STEPS;
import static dev.chisel.compatibility.shop.Order.Middle.SIGNALLED_CHILDREN;
import static dev.chisel.compatibility.shop.Order.Middle.SIGNALS;
import static dev.chisel.compatibility.shop.Services.Trouble.FAILS;
import static dev.chisel.compatibility.shop.Services.Trouble.HANGS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.compatibility.Handover.Finishing;
import dev.chisel.compatibility.shop.Workflows;
import java.io.IOException;
import java.util.List;

/** The states that a run stays in until a test lets it go on. */
final class Handovers {
  static final List<Handover> ALL =
      List.of(
          new Handover("in a step", Handovers::inAStep),
          new Handover("in one of two parallel steps", Handovers::inParallelSteps),
          new Handover("between two signals", Handovers::betweenSignals),
          new Handover("with signals that came early", Handovers::withEarlySignals),
          new Handover("waiting for the second of two children", Handovers::betweenChildren),
          new Handover("waiting for a child that then fails", Handovers::beforeAChildFails),
          new Handover("charged and then failing", Handovers::beforeFailing),
          new Handover("charged and then cancelled", Handovers::beforeACancel),
          new Handover("with children and then cancelled", Handovers::beforeACancelOfChildren),
          new Handover("half undone after a failure", Handovers::halfUndone),
          new Handover("half undone after a cancel", Handovers::halfUndoneAfterACancel),
          new Handover("failed and undone", Handovers::undone),
          new Handover("failed with nothing to undo", Handovers::failedAtOnce),
          new Handover("completed", Handovers::completed),
          new Handover("holding a key that others wait for", Handovers::holdingAKey));

  private Handovers() {}

  private static Finishing inAStep(TrackedOrder order) throws IOException {
    order.with("charge", HANGS).trigger(NOTHING).awaitStartOf("charge");
    return () -> order.repair("charge").assertCompletes().assertOneKeyFor("charge");
  }

  private static Finishing inParallelSteps(TrackedOrder order) throws IOException {
    order.with("label", HANGS).trigger(PARALLEL_STEPS).awaitStartOf("label");
    TrackedOrder.eventually(() -> assertThat(order.shown().steps()).contains("pack=COMPLETED"));
    return () ->
        order
            .repair("label")
            .assertEnds(COMPLETED, "reserve", "charge", "pack", "label", "ship")
            .assertResult(order.resultOf("pack"), order.resultOf("label"));
  }

  /** A signal's value is also its id, so the second "one" is a repeat. */
  private static Finishing betweenSignals(TrackedOrder order) {
    order.trigger(SIGNALS).awaitWaitingFor("SIGNAL").tell("signal", "one");
    TrackedOrder.eventually(() -> assertThat(order.shown().steps()).contains("second=WAITING"));
    return () -> order.tell("signal", "one").tell("signal", "two").assertCompletes("one", "two");
  }

  private static Finishing withEarlySignals(TrackedOrder order) throws IOException {
    order.with("reserve", HANGS).trigger(SIGNALS).tell("signal", "one").tell("signal", "two");
    return () -> order.repair("reserve").assertCompletes("one", "two");
  }

  private static Finishing betweenChildren(TrackedOrder order) {
    List<TrackedOrder> parcels = awaitParcels(order);
    String first = complete(parcels.get(0));
    return () -> order.assertCompletes(first, complete(parcels.get(1)));
  }

  private static Finishing beforeAChildFails(TrackedOrder order) {
    List<TrackedOrder> parcels = awaitParcels(order);
    complete(parcels.get(0));
    return () -> {
      TrackedOrder doomed = parcels.get(1).with("ship", FAILS);
      doomed.tell("signal", "one").tell("signal", "two").assertUndone(FAILED);
      order.assertUndone(FAILED);
    };
  }

  private static Finishing beforeFailing(TrackedOrder order) throws IOException {
    order.with("ship", FAILS).trigger(SIGNALS).awaitWaitingFor("SIGNAL");
    return () -> order.tell("signal", "one").tell("signal", "two").assertUndone(FAILED);
  }

  private static Finishing beforeACancel(TrackedOrder order) {
    order.trigger(SIGNALS).awaitWaitingFor("SIGNAL");
    return () -> order.tell("cancel").assertUndone(CANCELLED);
  }

  private static Finishing beforeACancelOfChildren(TrackedOrder order) {
    List<TrackedOrder> parcels = awaitParcels(order);
    return () -> {
      order.tell("cancel").assertUndone(CANCELLED);
      parcels.forEach(parcel -> parcel.assertUndone(CANCELLED));
    };
  }

  private static Finishing halfUndone(TrackedOrder order) throws IOException {
    order.with("ship", FAILS).with("release", HANGS).trigger(NOTHING).awaitStartOf("release");
    return () -> {
      order.repair("ship").repair("release").assertUndone(FAILED).assertOneKeyFor("release");
      assertThat(order.shown().outcome()).contains("ship was refused");
    };
  }

  private static Finishing halfUndoneAfterACancel(TrackedOrder order) throws IOException {
    order.with("release", HANGS).trigger(SIGNALS).awaitWaitingFor("SIGNAL");
    order.tell("cancel").awaitStartOf("release");
    return () -> order.repair("release").assertUndone(CANCELLED).assertOneKeyFor("release");
  }

  private static Finishing undone(TrackedOrder order) throws IOException {
    order.with("ship", FAILS).trigger(NOTHING).assertUndone(FAILED);
    return () -> {
      order.repair("ship");
      assertThat(order.ask("retry")).isEqualTo("refused");
      assertThat(order.ask("rerun from", "ship")).isEqualTo("refused");
      order
          .follow(order.ask("rerun"))
          .assertEnds(
              COMPLETED, "reserve", "charge", "refund", "release", "reserve", "charge", "ship")
          .assertResult();
    };
  }

  private static Finishing failedAtOnce(TrackedOrder order) throws IOException {
    order.with(Workflows.HANDLER, FAILS).trigger(NOTHING).assertEnds(FAILED);
    return () -> order.repair(Workflows.HANDLER).tell("retry").assertCompletes();
  }

  private static Finishing completed(TrackedOrder order) {
    String runId = order.submit("trigger by name", "order", NOTHING);
    order.follow(runId).assertCompletes();
    return () -> {
      assertThat(order.submit("trigger by name", "order", NOTHING)).isEqualTo(runId);
      order
          .assertCompletes()
          .follow(order.ask("rerun from", "ship"))
          .assertEnds(COMPLETED, "reserve", "charge", "ship", "ship")
          .assertResult();
    };
  }

  private static Finishing holdingAKey(TrackedOrder order) {
    order.trigger("locked", SIGNALS).awaitWaitingFor("SIGNAL");
    TrackedOrder second = order.sibling("second").trigger("locked", SIGNALS);
    return () -> {
      TrackedOrder third = order.sibling("third").trigger("locked", NOTHING);
      assertThat(second.awaitWaitingFor("KEY").calls()).isEmpty();
      complete(order);
      second.awaitWaitingFor("SIGNAL");
      assertThat(third.awaitWaitingFor("KEY").calls()).isEmpty();
      complete(second);
      third.assertCompletes();
    };
  }

  private static List<TrackedOrder> awaitParcels(TrackedOrder order) {
    List<TrackedOrder> parcels =
        order.trigger(SIGNALLED_CHILDREN).awaitWaitingFor("CHILDREN").parcels();
    parcels.forEach(parcel -> parcel.awaitWaitingFor("SIGNAL"));
    return parcels;
  }

  /** Completes an order that waits for signals, and returns its result. */
  private static String complete(TrackedOrder order) {
    order.tell("signal", "one").tell("signal", "two").assertCompletes("one", "two");
    return order.shown().outcome();
  }
}
