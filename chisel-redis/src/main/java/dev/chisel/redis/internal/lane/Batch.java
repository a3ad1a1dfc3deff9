package dev.chisel.redis.internal.lane;

import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Packer;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The operations of one call. Once it may have run, they keep their places in every attempt. */
final class Batch {
  /** Roughly the most Redis CPU that a call takes, unless a single operation needs more. */
  static final int MOST_MICROS = 1_500;

  static final int MOST_BYTES = 1 << 20;

  /** Lua unpacks a call's values together, and fails near 8,000. An operation has up to 10. */
  private static final int MOST_REQUESTS = 600;

  /** What a poll is left to spend, since its cost cannot be known beforehand. */
  private static final int MICROS_KEPT_FOR_A_POLL = 700;

  /** Enough to have tried the smallest slices of a reply several times. */
  private static final int MOST_HANG_UPS = 8;

  private static final byte[] PLAIN = {};

  final List<OperationRequest<?>> requests = new ArrayList<>();

  /** Its place among its lane's calls, or 0 if Redis need not remember it. */
  final long number;

  /** Whether an attempt that failed may have reached Redis, or may yet. */
  boolean mayHaveRun;

  /** How often the connection was closed while an attempt was unanswered. */
  int hangUps;

  /** Whether the script is to check all of its commands before it does anything. */
  boolean checksPermissions;

  boolean isTrial;

  /** Whether to offer it to {@code plain.lua}. */
  boolean triesPlain;

  /** Whether {@code plain.lua} answered it. */
  boolean wasPlain;

  private long bytes;
  private int micros;
  private int microsKept;
  private long packedWithDone;
  private boolean packedPlain;

  private byte[] lastEnvelope = {};
  private @Nullable ScriptCall lastCall;

  Batch(long number) {
    this.number = number;
  }

  /** A trigger of no runs: it changes nothing, and is refused whenever a write would be. */
  static Batch trial() {
    Batch batch = new Batch(1);
    batch.isTrial = true;
    batch.checksPermissions = true;
    batch.add(OperationRequest.silent(Operation.TRIGGER, List.of(), List.of(), List.of()));
    return batch;
  }

  void keepRoomForAPoll() {
    microsKept = MICROS_KEPT_FOR_A_POLL;
  }

  /** Takes as many requests as fit, in order. */
  void fill(Deque<OperationRequest<?>> waiting) {
    for (OperationRequest<?> next = waiting.peek(); next != null; next = waiting.peek()) {
      boolean fits =
          microsKept + micros + next.micros <= MOST_MICROS && bytes + next.bytes <= MOST_BYTES;
      if ((!fits && !requests.isEmpty()) || requests.size() == MOST_REQUESTS) {
        return;
      }
      add(waiting.remove());
    }
  }

  /** Puts a worker's requests ahead of commands, and keeps the order within each. */
  void putWorkFirst() {
    requests.sort((one, other) -> Boolean.compare(other.isWork, one.isWork));
  }

  void add(OperationRequest<?> request) {
    micros += request.micros;
    requests.add(request);
    bytes += request.bytes;
  }

  /** Whether it seems that Redis closes the connection rather than read a call of this size. */
  boolean isTooLargeToSend() {
    return hangUps >= MOST_HANG_UPS && bytes > MOST_BYTES / 2;
  }

  boolean has(Predicate<OperationRequest<?>> kind) {
    for (OperationRequest<?> request : requests) {
      if (kind.test(request)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns whether {@code plain.lua} could take it. Numbered writes alone are as cheap without.
   */
  boolean isPlain() {
    return !has(request -> !request.isPlain)
        && (!isNumbered() || has(request -> request.operation != Operation.WRITE));
  }

  List<OperationRequest<?>> removeStandingAlone() {
    List<OperationRequest<?>> alone =
        requests.stream().filter(request -> request.standsAlone).toList();
    requests.removeIf(request -> request.standsAlone);
    return alone;
  }

  boolean isNumbered() {
    return number > 0;
  }

  /** Returns the requests for which the reply had no room left. They are safe to repeat. */
  List<OperationRequest<?>> putOffBy(Value replies) {
    List<OperationRequest<?>> putOff = new ArrayList<>(0);
    for (int i = 0; i < requests.size(); i++) {
      if (isPutOff(i, replies)) {
        putOff.add(requests.get(i));
      }
    }
    return putOff;
  }

  /** Answers all the other requests. */
  void handOut(Value replies, String address) {
    for (int i = 0; i < requests.size(); i++) {
      if (!isPutOff(i, replies)) {
        requests.get(i).answer(replies.at(i), address);
      }
    }
  }

  private boolean isPutOff(int index, Value replies) {
    return !wasPlain && replies.at(index).isText("LATER");
  }

  boolean hasWork() {
    return has(request -> request.isWork);
  }

  boolean hasCommands() {
    return has(request -> !request.isWork);
  }

  int micros() {
    return micros;
  }

  /** Returns the same call while the envelope stays the same, since that gets longer each time. */
  ScriptCall call(
      byte[] envelope, boolean plain, Function<List<byte[]>, ScriptCall> withArguments) {
    long done =
        lastCall == null ? 0 : requests.stream().filter(request -> request.future.isDone()).count();
    if (lastCall == null
        || done != packedWithDone
        || plain != packedPlain
        || !Arrays.equals(envelope, lastEnvelope)) {
      Packer packer = new Packer(bytes);
      requests.forEach(request -> request.packInto(packer));
      byte[] operations = packer.toBytes();
      packedWithDone = done;
      packedPlain = plain;
      lastEnvelope = envelope;
      lastCall =
          withArguments.apply(
              plain ? List.of(envelope, operations, PLAIN) : List.of(envelope, operations));
    }
    return lastCall;
  }
}
