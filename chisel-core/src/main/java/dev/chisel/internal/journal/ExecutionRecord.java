package dev.chisel.internal.journal;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import dev.chisel.RunStatus;
import dev.chisel.internal.store.RunHead;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run remembers apart from its calls. Only the thread that drives the run changes it, and it
 * is stored with that thread's next write. Its fields are part of the stored format.
 */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class ExecutionRecord implements Cloneable {
  private static final int ENOUGH_LISTED = 100;

  /** How often the handler has thrown since the run was last retried. */
  private int failures;

  /** What the handler last threw, or with {@link #ending} why the run fails. */
  private @Nullable StoredFailure failure;

  private @Nullable RunStatus ending;
  private List<Culprit> culprits = List.of();
  private @Nullable String cleanUp;

  /** What the run last failed with if no call was to blame, until a retry may make a new call. */
  private @Nullable StoredFailure unexplainedFailure;

  /** How many awaits of children the handler had reached when it last waited at one. */
  private int awaits;

  /** These two repeat what the journal says of compensations, for workers of version 0.1.0. */
  private List<String> compensations = List.of();

  @SuppressWarnings("UnusedVariable")
  private boolean compensated;

  /** Positions in the inbox, from 1, of signals that no worker could read. */
  private List<Integer> unreadableSignals = List.of();

  /** The {@link RunHead#retries} that the journal has been prepared for. */
  private int retries;

  /** Whether a rerun's checkpoints have been copied. */
  private boolean seeded;

  private @Nullable String hold;
  private long childWaitSince;
  private long bodyWaitSince;
  private boolean undoWaitPassed;

  /** Whether an earlier worker may have begun a compensation and stored nothing of it. */
  private boolean undoWasCutOff;

  private int lostWorkers;
  private boolean apart;
  private List<String> offeredBy = List.of();
  private long offeredSince;

  private transient boolean changed;

  /** The workers lost in a row as of this claim, those that only the store has counted included. */
  private transient int lostSoFar;

  /** Its lists are replaced and never changed, so a copy can share them. */
  ExecutionRecord copy() {
    try {
      return (ExecutionRecord) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** Returns whether it has changed since this was last asked. */
  boolean takeChange() {
    boolean was = changed;
    changed = false;
    return was;
  }

  public int handlerAttempt() {
    return failures + 1;
  }

  public @Nullable StoredFailure failure() {
    return failure;
  }

  public void handlerThrew(StoredFailure thrown) {
    failures++;
    failure = ending == null ? thrown : failure;
    changed = true;
  }

  /** Returns the verdict of a run that is being undone. No worker takes such a run forward. */
  public @Nullable Verdict verdict() {
    return ending == null ? null : new Verdict(ending, failure, culprits, cleanUp);
  }

  public void decided(Verdict verdict) {
    if (!verdict.equals(verdict())) {
      blame(verdict);
      ending = verdict.status();
      failure = verdict.failure();
    }
  }

  /** The run ends, and what is left is what a retry needs. */
  public void ended(Verdict verdict, boolean hasCompensationRecords) {
    blame(verdict);
    StoredFailure why = verdict.failure();
    unexplainedFailure = why != null && culprits.isEmpty() ? why.withoutTrace() : null;
    ending = null;
    failure = null;
    compensated = hasCompensationRecords;
    undoWaitIsOver();
    undoWaitPassed = false;
  }

  private void blame(Verdict verdict) {
    culprits = verdict.culprits();
    cleanUp = verdict.cleanUp();
    changed = true;
  }

  public void undoingIsResumed() {
    changed |= !undoWasCutOff;
    undoWasCutOff = true;
  }

  public boolean undoWasCutOff() {
    return undoWasCutOff;
  }

  public List<Culprit> culprits() {
    return culprits;
  }

  public @Nullable String cleanUp() {
    return cleanUp;
  }

  public @Nullable StoredFailure unexplainedFailure() {
    return unexplainedFailure;
  }

  /** The retry after an {@link #unexplainedFailure} has found that no clean-up is in its way. */
  public void mayGoOn() {
    unexplainedFailure = null;
    changed = true;
  }

  public int retries() {
    return retries;
  }

  /** The run was queued again, and the handler has fresh attempts. */
  public void retried(int count) {
    retries = count;
    failures = 0;
    if (ending == null) {
      culprits = List.of();
      cleanUp = null;
      failure = null;
    }
    changed = true;
  }

  public boolean hasKeptCheckpoints() {
    return seeded;
  }

  public void keptCheckpoints() {
    seeded = true;
    changed = true;
  }

  public int awaits() {
    return awaits;
  }

  public void waitsAtAwait(int count) {
    changed |= awaits != count;
    awaits = count;
  }

  List<String> compensations() {
    return compensations;
  }

  public void listCompensations(Collection<String> names) {
    if (names.size() != compensations.size()) {
      compensations = List.copyOf(names);
      changed = true;
    }
  }

  /**
   * Returns whether a run that goes forward has listed all that it will. A loop that registers a
   * compensation each turn would otherwise store every name again each turn.
   */
  public boolean hasListedEnough() {
    return compensations.size() >= ENOUGH_LISTED;
  }

  public boolean passedOverSignal(int position) {
    return unreadableSignals.contains(position);
  }

  public void passOverSignal(int position) {
    unreadableSignals = Stream.concat(unreadableSignals.stream(), Stream.of(position)).toList();
    changed = true;
  }

  /** A reason that a later release added reads as none. */
  public Optional<Hold> hold() {
    return Stream.of(Hold.values()).filter(known -> known.name().equals(hold)).findAny();
  }

  public void heldFor(@Nullable Hold reason) {
    String name = reason == null ? null : reason.name();
    changed |= !Objects.equals(hold, name);
    hold = name;
  }

  /** Returns since when undoing has waited for children, which is now if it has not yet. */
  public long waitsForChildrenSince(long now) {
    if (childWaitSince == 0) {
      childWaitSince = now;
      changed = true;
    }
    return childWaitSince;
  }

  /** Returns since when undoing has waited for bodies, which is now if it has not yet. */
  public long waitsForBodiesSince(long now) {
    if (bodyWaitSince == 0) {
      bodyWaitSince = now;
      changed = true;
    }
    return bodyWaitSince;
  }

  public void undoWaitIsOver() {
    changed |= childWaitSince != 0 || bodyWaitSince != 0;
    childWaitSince = 0;
    bodyWaitSince = 0;
  }

  /** Returns whether undoing has waited as long as it may, and waits no more. */
  public boolean hasWaitedInVain() {
    return undoWaitPassed;
  }

  public void waitedInVain() {
    undoWaitPassed = true;
    changed = true;
  }

  /** Returns how many lost workers count against the run, as of its last claim. */
  public int lostWorkers() {
    return lostWorkers;
  }

  /** Returns whether its last claim executed it apart from other suspects. */
  public boolean ranApart() {
    return apart;
  }

  public void waitsToRunApart(int losses) {
    suspect(losses, /* runsApart= */ false);
  }

  public void runsApart(int losses) {
    suspect(losses, /* runsApart= */ true);
  }

  public void hasLost(int workers) {
    lostSoFar = workers;
  }

  /**
   * A run that is only handed back has shown nothing, and must not fall behind its victims' count.
   */
  public void keepSuspicion() {
    suspect(lostSoFar, /* runsApart= */ false);
  }

  public void clearSuspicion() {
    lostSoFar = 0;
    suspect(0, /* runsApart= */ false);
  }

  private void suspect(int losses, boolean runsApart) {
    changed |= lostWorkers != losses || apart != runsApart;
    lostWorkers = losses;
    apart = runsApart;
  }

  /** Returns the workers whose code the run has not fitted. */
  public List<String> offeredBy() {
    return offeredBy;
  }

  /** Adds a worker to {@link #offeredBy}, and returns when the first was added. */
  public long offerBy(String workerId, long now) {
    if (!offeredBy.contains(workerId)) {
      offeredSince = offeredBy.isEmpty() ? now : offeredSince;
      offeredBy = Stream.concat(offeredBy.stream(), Stream.of(workerId)).toList();
      changed = true;
    }
    return offeredSince;
  }

  public void stopOffering() {
    changed |= !offeredBy.isEmpty();
    offeredBy = List.of();
    offeredSince = 0;
  }
}
