package dev.chisel.redis.internal.lane;

import dev.chisel.redis.internal.connection.ScriptCall;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Packer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The operations of one call. Once it may have run, it is only ever sent again unchanged. */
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

  final List<OperationRequest<?>> requests = new ArrayList<>();
  final long number;

  /** Whether an attempt that failed may have reached Redis, or may yet. */
  boolean mayHaveRun;

  /** How often the connection was closed while an attempt was unanswered. */
  int hangUps;

  /** Whether the script is to check all of its commands before it does anything. */
  boolean checksPermissions;

  boolean isTrial;

  private long bytes;
  private byte @Nullable [] operations;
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
    batch.add(OperationRequest.plain(Operation.TRIGGER, List.of(), List.of(), List.of()));
    return batch;
  }

  /**
   * Takes as many requests as fit, in order, and then a poll, which can use the slots they free.
   */
  void fill(Deque<OperationRequest<?>> waiting, Deque<OperationRequest<?>> polls) {
    int micros = polls.isEmpty() ? 0 : MICROS_KEPT_FOR_A_POLL;
    for (OperationRequest<?> next = waiting.peek(); next != null; next = waiting.peek()) {
      boolean fits = micros + next.micros <= MOST_MICROS && bytes + next.bytes <= MOST_BYTES;
      if ((!fits && !requests.isEmpty()) || requests.size() == MOST_REQUESTS) {
        break;
      }
      micros += next.micros;
      add(waiting.remove());
    }
    if (!polls.isEmpty()) {
      add(polls.remove());
    }
  }

  void add(OperationRequest<?> request) {
    requests.add(request);
    bytes += request.bytes;
  }

  /** Whether it seems that Redis closes the connection rather than read a call of this size. */
  boolean isTooLargeToSend() {
    return hangUps >= MOST_HANG_UPS && bytes > MOST_BYTES / 2;
  }

  boolean has(Predicate<Operation> kind) {
    for (OperationRequest<?> request : requests) {
      if (kind.test(request.operation)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the same call while the envelope stays the same, since that gets longer each time. */
  ScriptCall call(byte[] envelope, Function<List<byte[]>, ScriptCall> withArguments) {
    if (operations == null) {
      Packer packer = new Packer(bytes);
      requests.forEach(request -> request.packInto(packer));
      operations = packer.toBytes();
    }
    if (lastCall == null || !Arrays.equals(envelope, lastEnvelope)) {
      lastEnvelope = envelope;
      lastCall = withArguments.apply(List.of(envelope, operations));
    }
    return lastCall;
  }
}
