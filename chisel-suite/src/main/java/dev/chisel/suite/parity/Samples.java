package dev.chisel.suite.parity;

import static dev.chisel.RunStatus.CANCELLED;
import static dev.chisel.RunStatus.COMPLETED;
import static dev.chisel.RunStatus.FAILED;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Draft.run;
import static dev.chisel.suite.contract.Options.options;
import static dev.chisel.suite.contract.Values.bytes;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.RunReads.Filter;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.Wait.Kind;
import dev.chisel.internal.store.Write;
import dev.chisel.suite.contract.Draft;
import dev.chisel.suite.contract.Options;
import java.util.List;
import java.util.function.Supplier;

/** Random arguments, drawn from pools small enough that they meet each other. */
final class Samples {
  static final String WORKFLOW = "parity";
  static final String SCOPE = Ids.scope(WORKFLOW);
  static final List<String> KEYS = List.of("a", "b", "a:b", "{é}");
  static final List<String> TAGS = List.of("x", "y");
  static final int VERSIONS = 2;

  private Samples() {}

  static String name(Dice dice) {
    return "r" + dice.below(40);
  }

  static Options limits(Dice dice) {
    Options options = options().version(1 + dice.below(VERSIONS)).priority(dice.below(2));
    if (dice.oneIn(12)) {
      options.keyRequired();
    }
    if (dice.oneIn(3)) {
      options.globalConcurrency(1 + dice.below(4));
    }
    if (dice.oneIn(2)) {
      options.concurrencyPerKey(1 + dice.below(2));
    }
    if (dice.oneIn(3)) {
      options.rate(1 + dice.below(4), dice.duration());
    }
    if (dice.oneIn(3)) {
      options.ratePerKey(1 + dice.below(2), dice.duration());
    }
    if (dice.oneIn(3)) {
      options.timeout(dice.duration()).stamp(dice.pick(TAGS));
    }
    switch (dice.below(7)) {
      case 0 -> options.debounce(dice.duration(), dice.duration());
      case 1 -> options.digest(dice.duration(), 1 + dice.below(3), 7 + dice.below(8));
      default -> {}
    }
    for (RunStatus status : List.of(COMPLETED, FAILED, CANCELLED)) {
      options.keep(status, dice.oneIn(3) ? NEVER : 3 * dice.duration(), dice.below(6));
    }
    return options;
  }

  static NewRun newRun(Dice dice, long now, Supplier<Link> links) {
    Draft draft = run(name(dice));
    List<Runnable> features =
        List.of(
            draft::ownId,
            () -> draft.version(1 + dice.below(VERSIONS)),
            () -> draft.priority(dice.below(3) - 1),
            () -> draft.tags(dice.pick(TAGS), "z"),
            () -> draft.delay(dice.duration()),
            () -> draft.notBefore(now - 20 + dice.duration()),
            () -> draft.expireAfter(dice.duration()),
            () -> draft.deduplicate(dice.pick(KEYS), dice.duration()),
            () -> draft.form(dice.pick(List.of(NewRun.Form.values()))),
            () -> draft.childOf(links.get(), now - 1 + dice.below(8)));
    features.stream().filter(feature -> dice.oneIn(7)).forEachOrdered(Runnable::run);
    return (dice.oneIn(4) ? draft : draft.key(dice.pick(KEYS))).in(SCOPE);
  }

  /** Returns one of a run's two durable calls. */
  static String call(String runId, Dice dice) {
    return runId.substring(Ids.SCOPE_LENGTH + 1) + dice.pick(List.of("c", "d"));
  }

  static Write write(Dice dice, String runId) {
    List<Entry> entries = dice.oneIn(2) ? List.of(entry(dice)) : List.of();
    List<byte[]> log = dice.oneIn(4) ? List.of(value(dice)) : List.of();
    String call = dice.oneIn(4) ? dice.pick(List.of("", call(runId, dice))) : null;
    return new Write(
        entries, log, dice.oneIn(2), call, dice.oneIn(10), dice.oneIn(2), /* seals= */ false);
  }

  static Entry entry(Dice dice) {
    return new Entry("s" + dice.below(3), value(dice));
  }

  static byte[] value(Dice dice) {
    return bytes(Integer.toString(dice.below(2000)));
  }

  static Filter filter(Dice dice, String key, String parent, long now) {
    return new Filter(
        SCOPE,
        dice.oneIn(2) ? dice.pick(List.of(RunStatus.values())) : null,
        dice.oneIn(4) ? dice.pick(TAGS) : null,
        dice.oneIn(3) ? key : null,
        dice.oneIn(6) ? parent : null,
        dice.oneIn(5),
        (now - 5 * dice.duration()) * 1000,
        Table.LAST_SEQUENCE,
        dice.oneIn(2),
        1 + dice.below(9));
  }

  static Link link(Dice dice, String parent) {
    return new Link(parent, call(parent, dice), dice.below(2));
  }

  static Wait waitFor(Dice dice, long now) {
    Kind kind = dice.pick(List.of(Kind.TIMER, Kind.SIGNAL, Kind.CHILDREN));
    return new Wait(kind, now - 1 + (dice.oneIn(4) ? 5000 : dice.duration()), "label");
  }
}
