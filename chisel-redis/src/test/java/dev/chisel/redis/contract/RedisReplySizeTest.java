package dev.chisel.redis.contract;

import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.checkpoint;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.logging;
import static dev.chisel.suite.contract.Values.numbered;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.ScheduleCommands;
import dev.chisel.internal.store.Write;
import dev.chisel.suite.contract.Driver;
import dev.chisel.testbed.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** However much there is to read, all of it arrives, in replies of about 1 MiB and one value. */
class RedisReplySizeTest {
  @AutoClose static final RedisServer SERVER = RedisServer.with();

  private static final int VALUE_BYTES = 700_000;
  private static final String VALUE = "x".repeat(VALUE_BYTES);
  private static final List<String> NAMES = numbered("n", 12);

  private final AtomicLong clock = new AtomicLong(Driver.T0);
  private final AtomicLong largestReply = new AtomicLong();

  @AutoClose
  private final Driver store =
      new Driver(
              Resending.around(
                  new RedisBackend(SERVER, clock::get),
                  (real, call) -> real.run(call).thenApply(this::measured)),
              clock,
              "orders")
          .define(options());

  @AfterEach
  void noReplyWasLarge() {
    assertThat(largestReply.get()).isBetween(500_000L, (1L << 20) + VALUE_BYTES + 10_000);
  }

  @Test
  void claimsWithLargeInputs() {
    NAMES.forEach(name -> store.create(run(name).input(bytes(VALUE))));

    assertThat(pollFor(Driver::claimed)).containsExactlyElementsOf(NAMES);
  }

  @Test
  void aJournalOfLargeResults() {
    store.start(run("a"));
    NAMES.forEach(name -> store.write("a", checkpoint(name + " \"é\\\n", VALUE)));
    store.sleep("a", 0);

    Map<String, String> journal = store.journal("a", store.claimOne().content().journal());

    assertThat(journal.keySet())
        .containsExactlyInAnyOrderElementsOf(
            NAMES.stream().map(name -> name + " \"é\\\n").toList());
    assertThat(Set.copyOf(journal.values())).containsExactly(VALUE);
  }

  @Test
  void aLongJournal() {
    store.start(run("a"));
    List<String> names = numbered("n", 300);
    names.forEach(name -> store.write("a", checkpoint(name, "x".repeat(30_000))));

    assertThat(store.journal("a").keySet()).containsExactlyInAnyOrderElementsOf(names);
  }

  @Test
  void outcomesOnTheirWayToParents() {
    for (int i = 0; i < NAMES.size(); i++) {
      store.create(run(NAMES.get(i)).childOf(new Link(store.id("parent"), "call", i)));
    }
    store.claimAll().forEach(this::completeWithALargeResult);

    List<Outcome> outcomes = pollFor(Polled::outcomes);

    assertThat(outcomes)
        .extracting(outcome -> outcome.link().index())
        .doesNotHaveDuplicates()
        .hasSameSizeAs(NAMES);
  }

  @Test
  void outcomesThatAParentExpects() {
    store.start(run("parent"));
    List<Link> links =
        IntStream.range(0, 12).mapToObj(i -> new Link(store.id("parent"), "call", i)).toList();
    for (Link link : links.subList(1, 11)) {
      var delivery = new RunCommands.Delivery(link, bytes(VALUE), bytes(""));
      done(store.session.runs().deliver(store.scope, List.of(delivery), Integer.MAX_VALUE));
    }
    List<String> names = links.stream().map(Link::entryName).toList();

    List<Entry> arrived = done(store.session.work().expect(store.owner("parent"), names)).entries();

    assertThat(arrived).extracting(Entry::name).containsExactlyElementsOf(names.subList(1, 11));
  }

  @Test
  void theInboxesOfManyRunsInOneCall() {
    NAMES.forEach(name -> store.create(run(name)));
    store.claimAll();
    NAMES.forEach(
        name ->
            done(
                store
                    .session
                    .runs()
                    .signal(store.id(name), "go", bytes(VALUE), null, 9, Integer.MAX_VALUE)));

    assertThat(inOneCall(name -> store.session.work().inbox(store.owner(name), 0)))
        .allMatch(inbox -> inbox.signals().get(0).value().length == VALUE_BYTES);
  }

  @Test
  void theResultsOfManyRunsInOneCall() {
    NAMES.forEach(name -> store.create(run(name)));
    store.claimAll().forEach(this::completeWithALargeResult);

    assertThat(inOneCall(name -> store.session.runs().watchEnd(store.id(name), 0)))
        .allMatch(watched -> watched.ending().output().length == VALUE_BYTES);
  }

  @Test
  void aLogOfLongLines() {
    store.start(run("a"));
    List<String> lines = numbered("x".repeat(6_000), 1_000);
    store.write("a", logging(lines));

    assertThat(store.log("a").equals(lines)).isTrue();
  }

  @Test
  void aListOfRunsWithLongTags() {
    List<String> names = numbered("n", 200);
    names.forEach(
        name ->
            store.create(run(name).tags(numbered("x".repeat(1_000), 16).toArray(String[]::new))));

    List<String> listed = new ArrayList<>();
    for (Long after = 0L; after != null; ) {
      var filter =
          new RunReads.Filter(
              store.scope, null, null, null, null, false, after + 1, 1L << 52, false, 200);
      RunReads.Listing page = done(store.session.reads().list(filter));
      page.runs().forEach(head -> listed.add(Driver.name(head.id())));
      after = page.continueAfter();
    }

    assertThat(listed).isEqualTo(names);
  }

  @Test
  void schedulesWithLargeInputs() {
    ScheduleCommands schedules = store.session.schedules();
    NAMES.forEach(
        name ->
            done(
                schedules.save(
                    store.scope,
                    new ScheduleCommands.Change(
                        name, 0, store.now(), bytes(VALUE), List.of(), false))));

    assertThat(done(schedules.list(store.scope, null, 11)))
        .extracting(ScheduleCommands.StoredSchedule::id)
        .containsExactlyElementsOf(NAMES.stream().sorted().limit(11).toList());
    Polled polled = store.poll(0, Driver.ANY_VERSION, /* schedules= */ true);
    assertThat(polled.schedules()).isNotEmpty();
    assertThat(polled.nextDueAt()).isLessThanOrEqualTo(polled.now());
  }

  private void completeWithALargeResult(String name) {
    done(store.session.work().finish(store.owner(name), Write.NOTHING, COMPLETED, bytes(VALUE)));
  }

  /** Polls for as long as each poll says that another would find something. */
  private <T> List<T> pollFor(Function<Polled, List<T>> found) {
    List<T> all = new ArrayList<>();
    Polled polled;
    do {
      polled = store.poll(100);
      all.addAll(found.apply(polled));
    } while (polled.moreToClaim() || polled.nextDueAt() <= polled.now());
    return all;
  }

  private <T> List<T> inOneCall(Function<String, CompletableFuture<T>> request) {
    SERVER.process().freeze();
    List<CompletableFuture<T>> replies = NAMES.stream().map(request).toList();
    SERVER.process().thaw();
    return replies.stream().map(reply -> done(reply)).toList();
  }

  private List<Object> measured(List<Object> reply) {
    largestReply.accumulateAndGet(sizeOf(reply), Math::max);
    return reply;
  }

  private static long sizeOf(Object item) {
    if (item instanceof List<?> items) {
      return items.stream().mapToLong(RedisReplySizeTest::sizeOf).sum();
    }
    return item instanceof byte[] bytes ? bytes.length : 0;
  }
}
