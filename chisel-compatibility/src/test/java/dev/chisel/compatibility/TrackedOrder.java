package dev.chisel.compatibility;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chisel.RunStatus;
import dev.chisel.compatibility.shop.Order.Middle;
import dev.chisel.compatibility.shop.Services.Call;
import dev.chisel.compatibility.shop.Services.Trouble;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/** One order: what a test does to its run, and what the store and the ledger say of it. */
final class TrackedOrder {
  /** A run as a shop reads it. The outcome is its result or its failure's message. */
  record Shown(RunStatus status, String waitingFor, String outcome, String steps) {}

  final String name;

  private final Shops shops;
  private final Duration wait;
  private String runId;

  /** Each sleep and backoff of the order lasts for {@code wait}. */
  TrackedOrder(Shops shops, String name, Duration wait) {
    this.shops = shops;
    this.name = name;
    this.wait = wait;
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .pollInterval(ofMillis(25))
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .untilAsserted(assertion);
  }

  /** Another order of the same customer, whose name has this suffix. */
  TrackedOrder sibling(String suffix) {
    return new TrackedOrder(shops, name + "+" + suffix, wait);
  }

  /** The parcels of an order with children, whether or not they have been triggered. */
  List<TrackedOrder> parcels() {
    return Stream.of(name + "-a", name + "-b")
        .map(
            parcel ->
                new TrackedOrder(shops, parcel, wait).follow(shops.ask("id", "parcel", parcel)))
        .toList();
  }

  TrackedOrder with(String step, Trouble trouble) throws IOException {
    shops.services.arrange(name, step, trouble);
    return this;
  }

  TrackedOrder repair(String step) throws IOException {
    shops.services.repair(name, step);
    return this;
  }

  TrackedOrder trigger(Middle middle) {
    return trigger("order", middle);
  }

  TrackedOrder trigger(String workflow, Middle middle) {
    return follow(submit("trigger", workflow, middle));
  }

  /** Sends a command that takes an order, and returns its answer. */
  String submit(String command, String workflow, Middle middle) {
    String customer = name.replaceAll("\\+.*", "");
    return shops.ask(command, workflow, name, customer, middle, wait.toMillis());
  }

  /** From now on, this is the order's run. */
  TrackedOrder follow(String runId) {
    this.runId = runId;
    return this;
  }

  String runId() {
    return runId;
  }

  /** Sends a command about the run, and returns its answer. */
  String ask(String command, String... more) {
    return shops.ask(Stream.concat(Stream.of(command, runId), Stream.of(more)).toArray());
  }

  /** Sends a command about the run, which must be accepted. */
  TrackedOrder tell(String command, String... more) {
    assertThat(ask(command, more)).as("%s of %s", command, name).isEqualTo("true");
    return this;
  }

  Optional<Shown> find() {
    String[] fields = ask("show").split("\t", -1);
    return fields.length == 1
        ? Optional.empty()
        : Optional.of(new Shown(RunStatus.valueOf(fields[0]), fields[1], fields[2], fields[3]));
  }

  Shown shown() {
    return find().orElseThrow(() -> new AssertionError(name + " is not in the store"));
  }

  TrackedOrder awaitWaitingFor(String kind) {
    eventually(() -> assertThat(shown().waitingFor()).as("%s", this).isEqualTo(kind));
    return this;
  }

  TrackedOrder awaitStartOf(String step) {
    eventually(() -> assertThat(calls()).as("%s", this).extracting(Call::step).contains(step));
    return this;
  }

  Shown awaitEnd() {
    eventually(() -> assertThat(shown().status().isFinal()).as("the end of %s", this).isTrue());
    return shown();
  }

  /** The run ends so, and exactly these steps have had their effect, once each and in order. */
  TrackedOrder assertEnds(RunStatus status, String... steps) {
    assertThat(awaitEnd().status()).as("%s", this).isEqualTo(status);
    assertThat(effects()).as("%s", this).containsExactly(steps);
    return this;
  }

  /** The run completes with the results of its three steps, and these in the middle. */
  TrackedOrder assertCompletes(String... middle) {
    assertEnds(RunStatus.COMPLETED, "reserve", "charge", "ship");
    return assertResult(middle);
  }

  TrackedOrder assertResult(String... middle) {
    List<String> results = new ArrayList<>(List.of(resultOf("reserve"), resultOf("charge")));
    results.addAll(List.of(middle));
    results.add(resultOf("ship"));
    assertThat(awaitEnd().outcome()).as("%s", this).isEqualTo(String.join(" ", results));
    return this;
  }

  /** Both steps are undone, in reverse order. */
  TrackedOrder assertUndone(RunStatus status) {
    return assertEnds(status, "reserve", "charge", "refund", "release");
  }

  /** Every attempt of the step, in whichever process, had one idempotency key. */
  void assertOneKeyFor(String step) {
    assertThat(
            calls().stream()
                .filter(call -> call.step().equals(step))
                .map(Call::idempotencyKey)
                .distinct())
        .as("%s", this)
        .hasSize(1);
  }

  /** What the step returned last. */
  String resultOf(String step) {
    return calls().stream()
        .filter(call -> call.returned() && call.step().equals(step))
        .reduce((earlier, later) -> later)
        .orElseThrow(() -> new AssertionError(step + " never returned in " + this))
        .result();
  }

  List<String> effects() {
    return calls().stream().filter(Call::returned).map(Call::step).toList();
  }

  List<Call> calls() {
    return shops.services.ledgerOf(name);
  }

  @Override
  public String toString() {
    List<String> ledger =
        calls().stream()
            .map(call -> call.returned() ? call.result() : call.process() + " began " + call.step())
            .toList();
    return name + " " + runId + " " + ledger;
  }
}
