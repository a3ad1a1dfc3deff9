package dev.chisel.suite.parity;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.RunStatus.RUNNING;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.parity.Samples.SCOPE;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Catalog.Review;
import dev.chisel.internal.store.Catalog.WorkflowState;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.Outcome;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunCommands.Delivery;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads.Filter;
import dev.chisel.internal.store.RunReads.Listing;
import dev.chisel.internal.store.ScheduleCommands.Change;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.WorkCommands.Owner;
import dev.chisel.internal.store.WorkCommands.Poll;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.store.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Makes moves on one store. A move's seed and the store's earlier answers decide what it is. */
final class Player {
  private static final long LEASE = 150;
  private static final long BYTES_RECEIVED = 14;
  private static final List<String> SCHEDULES = List.of("s", "t");

  private final Table table;
  private final StoreSession session;
  private final LimitAudit audit = new LimitAudit();
  private final List<IdleWorker> idle =
      IntStream.rangeClosed(1, Samples.VERSIONS).mapToObj(IdleWorker::new).toList();
  private final List<Owner> owners = new ArrayList<>();
  private final List<Outcome> outcomes = new ArrayList<>();
  private final List<Consumer<Dice>> moves = new ArrayList<>();
  private List<RunHead> runs = List.of();
  private int polls;

  Player(Table table) {
    this.table = table;
    this.session = table.session;
    weigh(12, this::trigger);
    weigh(14, this::poll);
    weigh(8, this::passTime);
    weigh(16, this::work);
    weigh(9, this::command);
    weigh(3, this::settle);
    weigh(3, this::read);
    weigh(2, dice -> define(Samples.limits(dice).of(Samples.WORKFLOW)));
    weigh(1, dice -> setPaused(dice.oneIn(4)));
    weigh(1, this::schedule);
    weigh(1, this::deploy);
    define(options().of(Samples.WORKFLOW));
  }

  void play(long seed) {
    Dice dice = new Dice(seed);
    dice.pick(moves).accept(dice);
    var state = session.catalog().workflow(SCOPE);
    List<RunHead> before = runs;
    runs = table.runs();
    table.noteEffect(runs.stream().filter(run -> !before.contains(run)).toList());
    table.noteEffect(figures(done(state)));
  }

  /** Ends every run, and lets retention and every window pass. */
  void windUp() {
    define(options().keepAll(10, 5).of(Samples.WORKFLOW));
    setPaused(false);
    SCHEDULES.forEach(id -> table.note(session.schedules().remove(SCOPE, id), "unschedule", id));
    table
        .runs()
        .forEach(run -> table.note(session.runs().cancel(run.id(), null), "cancel", run.id()));
    table
        .runs()
        .forEach(
            run -> table.note(session.runs().settle(run.id(), run.retries()), "settle", run.id()));
    for (int round = 0; round < 3; round++) {
      table.clock.addAndGet(RunCommands.MERGED_ID_KEPT);
      Polled polled = table.note(session.work().poll(request(Samples.VERSIONS, 100)), "poll");
      for (Claim claim : polled.claims()) {
        Owner owner = new Owner(claim.head().id(), claim.head().owner());
        table.note(
            session.work().finish(owner, Write.NOTHING, CANCELLED, bytes("")), "finish", owner);
      }
      done(session.runs().acknowledge(SCOPE, polled.outcomes()));
    }
  }

  private void weigh(int weight, Consumer<Dice> move) {
    moves.addAll(Collections.nCopies(weight, move));
  }

  private void define(WorkflowConfig config) {
    table.note(session.catalog().define(config, false), "define", config);
    audit.define(config);
  }

  private void setPaused(boolean paused) {
    table.note(session.catalog().setPaused(SCOPE, paused), "paused", paused);
    audit.setPaused(paused);
  }

  private void trigger(Dice dice) {
    List<NewRun> batch = newRuns(dice);
    table.note(session.runs().trigger(SCOPE, batch), "trigger", batch);
  }

  private void passTime(Dice dice) {
    hearNotifications();
    table.note(completedFuture(table.clock.addAndGet(dice.duration())), "clock");
  }

  private void hearNotifications() {
    var heard = table.notifications();
    idle.forEach(worker -> worker.hear(heard, now()));
  }

  private void poll(Dice dice) {
    hearNotifications();
    Poll poll = request(dice.oneIn(3) ? 1 : Samples.VERSIONS, dice.below(5));
    Polled polled =
        table.note(session.work().poll(poll), "poll", poll.version(), poll.slots().getAsInt());
    polled.claims().forEach(claim -> owners.add(new Owner(claim.head().id(), poll.token())));
    polled.outcomes().stream().sorted(Comparator.comparing(Rendering::of)).forEach(outcomes::add);
    audit.check(poll, polled, table.runs());
    idle.forEach(worker -> worker.see(poll, polled));
  }

  private void work(Dice dice) {
    List<Owner> live =
        runs.stream()
            .filter(run -> run.status() == RUNNING)
            .map(run -> new Owner(run.id(), run.owner()))
            .toList();
    List<Owner> choices = live.isEmpty() || dice.oneIn(8) ? owners : live;
    if (choices.isEmpty()) {
      return;
    }
    Owner owner = dice.pick(choices);
    WorkCommands work = session.work();
    Write write = Samples.write(dice, owner.runId());
    int number = dice.below(3);
    switch (dice.below(11)) {
      case 0 -> table.note(work.write(owner, write), "write", owner, write);
      case 1 -> table.note(work.renew(SCOPE, List.of(owner), LEASE), "renew", owner);
      case 2 -> table.note(work.inbox(owner, number), "inbox", owner, number);
      case 3, 4 -> {
        String name = Samples.link(dice, owner.runId()).entryName();
        table.note(work.expect(owner, List.of(name)), "expect", owner, name);
      }
      case 5, 6, 7 -> {
        Wait wait = dice.oneIn(6) ? null : Samples.waitFor(dice, now());
        boolean unwind = dice.oneIn(3);
        table.note(
            work.suspend(
                owner, number % 2 == 0 ? write.sealedWith(List.of()) : write, wait, number, unwind),
            "suspend",
            owner,
            write,
            wait,
            number,
            unwind);
      }
      default -> {
        RunStatus status = dice.pick(List.of(COMPLETED, FAILED, FAILED, CANCELLED));
        boolean owes = status != COMPLETED && dice.oneIn(3);
        byte[] output = Samples.value(dice);
        table.note(
            owes
                ? work.finishOwing(owner, write, status, output)
                : work.finish(owner, write, status, output),
            "finish",
            owner,
            write,
            status,
            owes);
      }
    }
  }

  private void command(Dice dice) {
    RunCommands commands = session.runs();
    String id = anyRun(dice);
    switch (dice.below(13)) {
      case 9 ->
          table.note(
              commands.reopen(id, 0, 0, List.of(new Entry("reopened", Samples.value(dice)))),
              "reopen",
              id);
      case 10 -> table.note(commands.settle(id, dice.below(2)), "settle", id);
      case 11 ->
          table.note(
              commands.annotate(id, 0, new Entry("note", Samples.value(dice))), "annotate", id);
      case 12 -> {
        long lasts = dice.oneIn(3) ? 0 : 20_000;
        table.note(
            session.work().noteRunningBody(id, dice.pick(Samples.KEYS), lasts),
            "noteRunningBody",
            id,
            lasts);
      }
      case 0, 1 -> {
        String parent = dice.oneIn(4) ? anyRun(dice) : null;
        table.note(commands.cancel(id, parent), "cancel", id, parent);
      }
      case 2, 3 -> {
        List<RunHead> failed = runs.stream().filter(run -> run.status() == FAILED).toList();
        String target = failed.isEmpty() ? id : dice.pick(failed).id();
        int retries = dice.oneIn(4) ? 1 : 0;

        boolean unwind = dice.oneIn(3);
        table.note(commands.retry(target, retries, unwind), "retry", target, retries, unwind);
      }
      case 4 -> table.note(commands.delete(id), "delete", id);
      case 5 -> {
        Link link = Samples.link(dice, anyRun(dice));
        table.note(commands.attach(id, link), "attach", id, link);
      }
      default -> {
        String signalId = dice.oneIn(2) ? dice.pick(Samples.KEYS) : null;
        byte[] value = Samples.value(dice);
        table.note(
            commands.signal(id, "note", value, signalId, 3, BYTES_RECEIVED),
            "signal",
            id,
            value,
            signalId);
      }
    }
  }

  private void settle(Dice dice) {
    Delivery delivery =
        new Delivery(Samples.link(dice, anyRun(dice)), Samples.value(dice), bytes("-"));
    table.note(
        session.runs().deliver(SCOPE, List.of(delivery), BYTES_RECEIVED), "deliver", delivery);
    if (dice.oneIn(2)) {
      table.note(session.runs().acknowledge(SCOPE, List.copyOf(outcomes)), "acknowledge", outcomes);
      outcomes.clear();
    }
  }

  private void schedule(Dice dice) {
    String id = dice.pick(SCHEDULES);
    StoredSchedule stored =
        table.note(session.schedules().get(SCOPE, id), "schedule", id).schedule();
    long revision = stored == null || dice.oneIn(5) ? 0 : stored.revision();
    Change change =
        new Change(
            id,
            revision,
            now() + 3 * dice.duration(),
            Samples.value(dice),
            newRuns(dice),
            dice.oneIn(2));
    table.note(
        session.schedules().save(SCOPE, dice.oneIn(2) ? change.backedUp() : change),
        "save",
        id,
        change.nextAt(),
        change.runs(),
        change.skipIfActive());
    if (dice.oneIn(2)) {
      table.note(session.schedules().remove(SCOPE, id), "unschedule", id);
    }
  }

  private void deploy(Dice dice) {
    String id = dice.pick(SCHEDULES);
    switch (dice.below(6)) {
      case 0 -> table.note(session.schedules().retire(SCOPE, id), "retire", id);
      case 1 -> table.note(session.schedules().dropBackup(SCOPE, id), "dropBackup", id);
      case 2 -> table.note(session.catalog().makeProvisional(SCOPE), "makeProvisional");
      default -> {
        Review review = dice.pick(List.of(Review.values()));
        table.note(session.catalog().reviewWaits(SCOPE, review), "reviewWaits", review);
      }
    }
    table.note(
        session
            .schedules()
            .backups(SCOPE)
            .thenApply(all -> all.stream().map(Rendering::of).sorted().toList()),
        "backups");
  }

  private void read(Dice dice) {
    String id = anyRun(dice);
    String key = dice.pick(Samples.KEYS);
    table.note(session.reads().run(id), "run", id);
    table.note(session.reads().log(id), "log", id);
    long sequence = runs.isEmpty() || dice.oneIn(2) ? 0 : dice.pick(runs).sequence();
    table.note(session.runs().watchEnd(id, sequence), "watchEnd", id, sequence);
    table.note(session.reads().signals(id, List.of(0, 2)), "signals", id);
    table.note(session.reads().hasRunningBody(id), "hasRunningBody", id);
    table.note(
        session
            .reads()
            .key(SCOPE, key)
            .thenApply(state -> List.of(state.placesHeld(), state.rateFreeAt())),
        "key",
        key);
    table.note(session.catalog().activity(SCOPE), "activity");
    Filter filter = Samples.filter(dice, key, id, now());
    table.note(session.reads().list(filter).thenApply(Listing::runs), "list", filter);
  }

  private List<NewRun> newRuns(Dice dice) {
    return IntStream.rangeClosed(0, dice.below(3))
        .mapToObj(i -> Samples.newRun(dice, now(), () -> Samples.link(dice, anyRun(dice))))
        .toList();
  }

  private String anyRun(Dice dice) {
    return runs.isEmpty() || dice.oneIn(10)
        ? Ids.runId(SCOPE, Samples.name(dice))
        : dice.pick(runs).id();
  }

  private Poll request(int version, int slots) {
    return new Poll(SCOPE, "t" + ++polls, version, () -> slots, LEASE, true);
  }

  private long now() {
    return table.clock.get();
  }

  private static List<Object> figures(Optional<WorkflowState> found) {
    WorkflowState state = found.orElseThrow();
    return List.of(state.counts(), state.oldestQueuedAt(), state.rateFreeAt(), state.owing());
  }
}
