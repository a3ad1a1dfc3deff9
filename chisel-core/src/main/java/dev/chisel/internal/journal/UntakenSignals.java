package dev.chisel.internal.journal;

import dev.chisel.internal.store.WorkCommands;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/** The start of a run's inbox, less the signals that its stored calls have taken. */
public final class UntakenSignals {
  private final List<Arrival> arrivals = new ArrayList<>(0);
  private int length;
  private int lengthAtClaim;

  UntakenSignals() {}

  void onClaim(int inboxSize, BitSet taken) {
    lengthAtClaim = inboxSize;
    arrivals.removeIf(arrival -> taken.get(arrival.position));
    length = taken.nextClearBit(length + 1) - 1;
  }

  /**
   * Takes in a signal that has been read. One that came after the claim is left out, since a
   * failover could lose it and spare the claim, and another signal would then take its position.
   */
  public void add(Arrival arrival) {
    if (arrival.position == length + 1 && arrival.position <= lengthAtClaim) {
      arrivals.add(arrival);
      length++;
    }
  }

  /** Returns how many positions of the inbox this covers. */
  public int length() {
    return length;
  }

  public List<Arrival> arrivals() {
    return Collections.unmodifiableList(arrivals);
  }

  long heapBytes() {
    long bytes = 0;
    for (Arrival arrival : arrivals) {
      bytes += 160 + 2L * arrival.signal.name().length() + arrival.signal.value().length;
    }
    return bytes;
  }

  /** A signal with its position in the inbox, from 1. */
  public record Arrival(int position, WorkCommands.Received signal) {}
}
