package dev.chisel.suite.simulation.ledger;

import dev.chisel.StepRecord;
import dev.chisel.suite.simulation.code.Build;
import dev.chisel.suite.simulation.ledger.Fact.Began;
import dev.chisel.suite.simulation.ledger.Fact.Checkpointed;
import dev.chisel.suite.simulation.ledger.Fact.Ended;
import dev.chisel.suite.simulation.ledger.Fact.Invoked;
import dev.chisel.suite.simulation.ledger.Fact.OfRun;
import dev.chisel.suite.simulation.ledger.Fact.Revived;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The facts about one run. A later run with the same own id has another story. */
public final class RunStory {
  private final List<OfRun> facts = new ArrayList<>();
  private final String name;
  private final String id;
  private final String input;
  private final int level;
  private final @Nullable RunStory parent;
  private final @Nullable RunStory source;

  /** Takes the run that triggered this one, and the one that this is a rerun of. */
  public RunStory(
      String name,
      String id,
      String input,
      int level,
      @Nullable RunStory parent,
      @Nullable RunStory source) {
    this.name = name;
    this.id = id;
    this.input = input;
    this.level = level;
    this.parent = parent;
    this.source = source;
  }

  void add(OfRun fact) {
    facts.add(fact);
  }

  public String id() {
    return id;
  }

  public String input() {
    return input;
  }

  /** Returns the position of its workflow in {@link Build#WORKFLOWS}. */
  public int level() {
    return level;
  }

  public @Nullable RunStory parent() {
    return parent;
  }

  public @Nullable RunStory source() {
    return source;
  }

  public boolean isPoison() {
    return input.startsWith("poison") && level == 0;
  }

  public boolean isDetached() {
    return input.endsWith("detached");
  }

  public <F extends OfRun> List<F> all(Class<F> kind) {
    return Ledger.only(kind, facts);
  }

  public <F extends OfRun> boolean has(Class<F> kind, Predicate<F> test) {
    return last(kind, test).isPresent();
  }

  public <F extends OfRun> Optional<F> first(Class<F> kind, Predicate<F> test) {
    return all(kind).stream().filter(test).findFirst();
  }

  public <F extends OfRun> Optional<F> last(Class<F> kind, Predicate<F> test) {
    for (int i = facts.size() - 1; i >= 0; i--) {
      if (kind.isInstance(facts.get(i)) && test.test(kind.cast(facts.get(i)))) {
        return Optional.of(kind.cast(facts.get(i)));
      }
    }
    return Optional.empty();
  }

  public <F extends OfRun> Optional<F> lastBefore(Moment moment, Class<F> kind) {
    return last(kind, fact -> fact.at().isBefore(moment));
  }

  /** Returns how it ended, unless it has not, or has been revived since. */
  /**
   * Returns the latest invocation of the latest claim. A worker that has lost the run may begin one
   * later.
   */
  public Optional<Invoked> lastInvocationBefore(Moment moment) {
    return all(Invoked.class).stream()
        .filter(each -> each.at().isBefore(moment))
        .reduce((one, next) -> next.claim().at().isBefore(one.claim().at()) ? one : next);
  }

  public Optional<Ended> ending() {
    return last(Ended.class, end -> true)
        .filter(end -> !has(Revived.class, again -> end.at().isBefore(again.at())));
  }

  /** Returns what the store held of a call at a moment. */
  public Optional<Checkpointed> checkpoint(String call, Moment moment) {
    return last(
        Checkpointed.class, stored -> stored.name().equals(call) && stored.at().isBefore(moment));
  }

  public boolean hasCompleted(String call, Moment moment) {
    return checkpoint(call, moment)
        .filter(stored -> stored.status() == StepRecord.Status.COMPLETED)
        .isPresent();
  }

  /** Returns the run whose body did a step's work: this one, unless it kept the checkpoint. */
  public RunStory doerOf(String step) {
    boolean kept =
        source != null
            && hasCompleted(step, Moment.NEVER)
            && !has(Began.class, body -> body.name().equals(step));
    return kept ? source.doerOf(step) : this;
  }

  /** Returns the first of the reruns that this is one of. */
  public RunStory original() {
    return source == null ? this : source.original();
  }

  @Override
  public String toString() {
    return name;
  }
}
