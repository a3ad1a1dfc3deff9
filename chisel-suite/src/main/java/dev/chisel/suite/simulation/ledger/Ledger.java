package dev.chisel.suite.simulation.ledger;

import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Closing;
import dev.chisel.suite.simulation.ledger.Fact.Created;
import dev.chisel.suite.simulation.ledger.Fact.Died;
import dev.chisel.suite.simulation.ledger.Fact.Finished;
import dev.chisel.suite.simulation.ledger.Fact.OfRun;
import dev.chisel.suite.simulation.ledger.Fact.Stalled;
import dev.chisel.suite.simulation.time.Jvm;
import dev.chisel.suite.simulation.time.Scheduler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Every fact of one seed, in the order in which they happened. */
public final class Ledger {
  private final Scheduler scheduler;
  private final List<Fact> facts = new ArrayList<>();
  private final List<RunStory> runs = new ArrayList<>();
  private Runnable onFact = () -> {};

  public Ledger(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  public Moment now() {
    return new Moment(facts.size(), scheduler.now() - Scheduler.START);
  }

  /** Writes a fact down, unless a process that is dead claims it. */
  public <F extends Fact> F add(F fact) {
    if (!scheduler.jvm().isDead()) {
      facts.add(fact);
      if (fact instanceof Created created) {
        runs.add(created.run());
      }
      if (fact instanceof OfRun ofRun) {
        ofRun.run().add(ofRun);
      }
      onFact.run();
    }
    return fact;
  }

  public void onEachFact(Runnable listener) {
    onFact = listener;
  }

  public List<Fact> facts() {
    return Collections.unmodifiableList(facts);
  }

  public <F extends Fact> List<F> all(Class<F> kind) {
    return only(kind, facts);
  }

  public <F extends Fact> boolean has(Class<F> kind, Predicate<F> test) {
    return all(kind).stream().anyMatch(test);
  }

  static <F> List<F> only(Class<F> kind, List<?> facts) {
    List<F> found = new ArrayList<>();
    for (Object fact : facts) {
      if (kind.isInstance(fact)) {
        found.add(kind.cast(fact));
      }
    }
    return found;
  }

  public List<RunStory> runs() {
    return Collections.unmodifiableList(runs);
  }

  /** Returns the latest run with an id. */
  public Optional<RunStory> run(String id) {
    for (int i = runs.size() - 1; i >= 0; i--) {
      if (runs.get(i).id().equals(id)) {
        return Optional.of(runs.get(i));
      }
    }
    return Optional.empty();
  }

  public List<RunStory> childrenOf(RunStory parent) {
    return runs.stream().filter(run -> run.parent() == parent).toList();
  }

  /** Returns when a body ended, or its process did. */
  public Moment endOf(Began body) {
    return body.run()
        .last(Finished.class, end -> end.body().equals(body))
        .map(Finished::at)
        .orElseGet(() -> deathOf(body.invocation().worker()));
  }

  public Moment deathOf(Jvm jvm) {
    return all(Died.class).stream()
        .filter(death -> death.jvm() == jvm)
        .map(Died::at)
        .findFirst()
        .orElse(Moment.NEVER);
  }

  /** Returns when a process began to close its engine, or died. */
  public Moment departureOf(Jvm jvm) {
    return all(Closing.class).stream()
        .filter(closing -> closing.jvm() == jvm)
        .map(Closing::at)
        .findFirst()
        .orElseGet(() -> deathOf(jvm));
  }

  /** Returns whether a process was frozen or cut off at any time between two. */
  public boolean wasStalled(Jvm jvm, long from, long to) {
    return has(
        Stalled.class,
        stall -> stall.jvm() == jvm && stall.at().time() <= to && stall.until() >= from);
  }
}
