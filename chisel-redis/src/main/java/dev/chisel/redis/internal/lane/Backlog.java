package dev.chisel.redis.internal.lane;

import dev.chisel.redis.internal.script.Operation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The requests that wait in one lane, and the choice of those that go next. Not thread-safe. */
final class Backlog {
  /** A call that is too large for Redis is given up, and should take no checkpoint with it. */
  private static final int MOST_BYTES_MIXED = Batch.MOST_BYTES / 4;

  private final Deque<OperationRequest<?>> work = new ArrayDeque<>();
  private final Deque<OperationRequest<?>> checkpoints = new ArrayDeque<>();
  private final Deque<OperationRequest<?>> commands = new ArrayDeque<>();
  private final Deque<OperationRequest<?>> polls = new ArrayDeque<>(1);
  private long commandBytes;
  private boolean commandsFirst;

  void add(OperationRequest<?> request) {
    queueOf(request).add(request);
    commandBytes += request.isWork ? 0 : request.bytes;
  }

  /** Returns requests to the front, in their order. */
  void putBack(List<OperationRequest<?>> requests) {
    for (int i = requests.size() - 1; i >= 0; i--) {
      OperationRequest<?> request = requests.get(i);
      queueOf(request).addFirst(request);
      commandBytes += request.isWork ? 0 : request.bytes;
    }
  }

  private Deque<OperationRequest<?>> queueOf(OperationRequest<?> request) {
    if (!request.isWork) {
      return commands;
    }
    if (request.standsAlone) {
      return checkpoints;
    }
    return request.operation == Operation.POLL ? polls : work;
  }

  int size() {
    return work.size() + checkpoints.size() + commands.size() + polls.size();
  }

  long commandBytes() {
    return commandBytes;
  }

  boolean hasCheckpoints() {
    return !checkpoints.isEmpty();
  }

  boolean hasOnlyCheckpoints() {
    return hasCheckpoints() && checkpoints.size() == size();
  }

  /** Returns whether a poll, of which there is none yet, would find what a command leaves it. */
  boolean invitesAPoll() {
    return polls.isEmpty() && !commands.isEmpty() && commands.element().operation.bringsWork();
  }

  /** Takes checkpoints that stand alone, for a call that Redis need not remember. */
  Batch takeCheckpoints() {
    Batch batch = new Batch(0);
    batch.fill(checkpoints);
    return batch;
  }

  /**
   * Takes as many requests as fit, and last a poll, which can use the slots that they free and
   * claim the runs that they bring. The worker and the callers take turns at choosing first, so
   * neither can crowd out the other.
   *
   * @param mayMix false to take only the worker's or only commands, so that a refusal of the one
   *     does not hold up the other
   */
  Batch take(long number, boolean mayMix) {
    boolean mixed = mayMix && commandBytes <= MOST_BYTES_MIXED;
    Batch batch = new Batch(number);
    commandsFirst = !commands.isEmpty() && (!commandsFirst || commands.size() == size());
    boolean withWork = mixed || !commandsFirst;
    if (withWork && !polls.isEmpty()) {
      batch.keepRoomForAPoll();
    }
    if (commandsFirst) {
      batch.fill(commands);
    }
    if (withWork) {
      boolean checkpointsFirst = hasCheckpoints() && !hasWorkOlderThan(checkpoints.element());
      batch.fill(checkpointsFirst ? checkpoints : work);
      batch.fill(checkpointsFirst ? work : checkpoints);
    }
    if (commandsFirst) {
      batch.putWorkFirst();
    } else if (mixed) {
      batch.fill(commands);
    }
    // A run's slot is freed as its end is queued, so claims must not outrun the ends that wait.
    if (withWork && !polls.isEmpty() && !hasWorkOlderThan(polls.element())) {
      batch.add(polls.remove());
    }
    batch.requests.forEach(request -> commandBytes -= request.isWork ? 0 : request.bytes);
    return batch;
  }

  private boolean hasWorkOlderThan(OperationRequest<?> other) {
    return !work.isEmpty() && work.element().createdAt - other.createdAt <= 0;
  }

  /** Removes the commands that were made by a time of {@link System#nanoTime}. */
  List<OperationRequest<?>> removeCommandsUntil(long time) {
    List<OperationRequest<?>> removed = new ArrayList<>();
    while (!commands.isEmpty() && commands.element().createdAt - time <= 0) {
      commandBytes -= commands.element().bytes;
      removed.add(commands.remove());
    }
    return removed;
  }

  List<OperationRequest<?>> removeAll() {
    List<OperationRequest<?>> removed = new ArrayList<>();
    for (Deque<OperationRequest<?>> queue : List.of(work, checkpoints, commands, polls)) {
      removed.addAll(queue);
      queue.clear();
    }
    commandBytes = 0;
    return removed;
  }
}
