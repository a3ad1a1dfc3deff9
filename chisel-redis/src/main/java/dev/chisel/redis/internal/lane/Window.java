package dev.chisel.redis.internal.lane;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Limits the calls in flight to one Redis process. It runs one call at a time, so more than it
 * takes to keep it busy would only queue there, whereas a lane that waits here goes on gathering
 * requests that share the cost of its next call. A longer round trip takes more calls to keep it
 * busy.
 *
 * <p>Calls that overlap wait for each other, so their times would make the window ever wider. The
 * round trip is therefore the least of the last few times of calls that were alone, and under load
 * one call in a hundred is made to go alone.
 */
final class Window {
  /** While a call takes this long, the lanes behind it gather enough, and their leases run down. */
  static final long SLOW_NANOS = 10_000_000;

  private static final int LEAST_WIDTH = 3;
  private static final int MOST_WIDTH = 1_000;

  /** On one machine or one switch, a round trip is mostly work at its two ends. */
  private static final long NEAR_NANOS = 300_000;

  /** About what a small call takes Redis. */
  private static final long NANOS_FOR_A_CALL = 50_000;

  private static final int CALLS_BETWEEN_SAMPLES = 100;
  private static final int SAMPLES = 16;

  private final Queue<Runnable> waiting = new ArrayDeque<>();
  private final long[] samples = new long[SAMPLES];
  private int inFlight;
  private int nextSample;
  private int callsSinceSample;
  private boolean isAlone;
  private boolean isAdmitting;
  private volatile int width = LEAST_WIDTH;

  Window() {
    Arrays.fill(samples, Long.MAX_VALUE);
  }

  /** Runs a sender, now or in its turn. It must {@link #leave} afterwards. */
  void enter(Runnable sender) {
    synchronized (this) {
      if (!waiting.isEmpty() || !admitsOne()) {
        waiting.add(sender);
        return;
      }
    }
    sender.run();
  }

  void leave() {
    synchronized (this) {
      inFlight--;
      // A sender may leave at once, and thousands of them would otherwise nest.
      if (isAdmitting) {
        return;
      }
      isAdmitting = true;
    }
    try {
      for (Runnable next = admit(); next != null; next = admit()) {
        next.run();
      }
    } catch (RuntimeException | Error e) {
      synchronized (this) {
        isAdmitting = false;
      }
      throw e;
    }
  }

  private synchronized @Nullable Runnable admit() {
    isAdmitting = !waiting.isEmpty() && admitsOne();
    return isAdmitting ? waiting.remove() : null;
  }

  private boolean admitsOne() {
    boolean wantsSample = callsSinceSample >= CALLS_BETWEEN_SAMPLES * width / LEAST_WIDTH;
    if (inFlight >= (wantsSample ? 1 : width)) {
      return false;
    }
    isAlone = ++inFlight == 1;
    return true;
  }

  /** Lets all go that are waiting, since Redis is slow or failing. */
  void open() {
    List<Runnable> all;
    synchronized (this) {
      all = List.copyOf(waiting);
      waiting.clear();
      inFlight += all.size();
      isAlone = false;
    }
    all.forEach(Runnable::run);
  }

  /** Takes in how long a call took beside Redis's work on it, before its sender leaves. */
  synchronized void measure(long nanos) {
    callsSinceSample++;
    if (isAlone || nanos < NEAR_NANOS) {
      callsSinceSample = 0;
      samples[nextSample] = nanos;
      nextSample = (nextSample + 1) % SAMPLES;
      long roundTrip = nanos;
      for (long sample : samples) {
        roundTrip = Math.min(roundTrip, sample);
      }
      width =
          (int)
              Math.min(
                  MOST_WIDTH, LEAST_WIDTH + Math.max(0, roundTrip - NEAR_NANOS) / NANOS_FOR_A_CALL);
    }
  }

  /** Returns whether waiting for a call in flight costs more than making another does. */
  boolean isFar() {
    return width > 2 * LEAST_WIDTH;
  }
}
