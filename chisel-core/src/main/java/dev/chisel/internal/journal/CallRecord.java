package dev.chisel.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.chisel.StepRecord.Kind;
import dev.chisel.StepRecord.Status;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.store.Link;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The checkpoint of one durable call. One that is in a journal is changed only on a copy. */
public final class CallRecord extends ValueHolder implements Cloneable {
  public Kind kind = Kind.STEP;
  public Status status = Status.RUNNING;

  /** Rises with each new call of the run, from 1. */
  public int order;

  public long startedAt;

  /** The time from the start until the call settled. */
  public long took;

  /** When a sleep or backoff ends, or a wait for a signal times out. */
  public long until;

  /** How many attempts have begun. One that was lost with its worker is begun again. */
  public int attempts;

  /** When the latest attempt began, if it is not the first. */
  public long attemptStartedAt;

  /** The attempts before the run was last retried, which do not count against the policy. */
  public int forgiven;

  public @Nullable StoredFailure failure;
  public List<Miss> misses = List.of();

  /** For a compensation, the order of the last call before it was registered. */
  public int registeredAfter;

  /**
   * Whether a deploy added the call ahead of a compensation that the run had registered already.
   */
  public boolean aheadOfDebts;

  /** Whether the step was attempted only because the handler needs it to reach a compensation. */
  public boolean forUndo;

  public List<String> signals = List.of();

  /** The position in the inbox, from 1, of the signal taken. */
  public int signalTaken;

  public List<String> children = List.of();
  public List<Integer> detached = List.of();

  /** If a child's input was refused, the field at fault. */
  public @Nullable String refusedField;

  /** The {@link Link#call} of the children. */
  public @Nullable String link;

  /**
   * By position, the children that were linked again under another call, after a retry or rerun.
   */
  public Map<Integer, String> relinked = Map.of();

  /** A step's result or a signal's value, stored after the document. */
  @JsonIgnore public byte @Nullable [] value;

  static CallRecord read(byte[] bytes) {
    CallRecord record = Documents.read(bytes, CallRecord.class);
    record.value = Documents.value(bytes);
    return record;
  }

  @Override
  public byte @Nullable [] json() {
    return value;
  }

  public byte[] toBytes() {
    return Documents.join(isFirstSuccess() ? asFirstSuccess() : Documents.write(this), value);
  }

  /**
   * Most records are of a step whose first attempt succeeded, and have only a few numbers to store.
   */
  private boolean isFirstSuccess() {
    return kind == Kind.STEP
        && status == Status.COMPLETED
        && attempts == 1
        && order != 0
        && startedAt != 0
        && (until | attemptStartedAt | forgiven | registeredAfter | signalTaken) == 0
        && !aheadOfDebts
        && !forUndo
        && failure == null
        && refusedField == null
        && link == null
        && misses.isEmpty()
        && signals.isEmpty()
        && children.isEmpty()
        && detached.isEmpty()
        && relinked.isEmpty();
  }

  private byte[] asFirstSuccess() {
    StringBuilder json =
        new StringBuilder(96)
            .append("{\"kind\":\"STEP\",\"status\":\"COMPLETED\",\"order\":")
            .append(order)
            .append(",\"startedAt\":")
            .append(startedAt);
    if (took != 0) {
      json.append(",\"took\":").append(took);
    }
    return json.append(",\"attempts\":1}").toString().getBytes(UTF_8);
  }

  public CallRecord copy() {
    try {
      CallRecord copy = (CallRecord) clone();
      copy.forget();
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** Returns a copy that completed or failed at a time. */
  public CallRecord settled(Status outcome, long now) {
    CallRecord copy = copy();
    copy.status = outcome;
    copy.took = Math.max(0, now - startedAt);
    return copy;
  }

  /** Returns a copy of a failed call that gets all of its attempts again. */
  public CallRecord withFreshAttempts() {
    CallRecord fresh = copy();
    fresh.status = Status.WAITING;
    fresh.forgiven = attempts;
    fresh.took = 0;
    return fresh;
  }

  /**
   * Returns whether this only shows that the handler did not get to a compensation, which never
   * began.
   */
  public boolean isUnreachedCompensation() {
    return kind == Kind.COMPENSATION && attempts == 0;
  }

  /** Returns whether this is a step that completed, or a call that started its children. */
  public boolean hasHadEffect() {
    return status == Status.COMPLETED && (kind == Kind.STEP || kind == Kind.CHILDREN);
  }

  public boolean isSettled() {
    return status == Status.COMPLETED || status == Status.FAILED;
  }

  public Link childLink(String parentRunId, int index) {
    return new Link(parentRunId, relinked.getOrDefault(index, requireNonNull(link)), index);
  }

  /** An attempt that failed. */
  public record Miss(int number, long startedAt, long finishedAt, StoredFailure failure) {}
}
