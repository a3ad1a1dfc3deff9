package dev.chisel.internal.worker;

import dev.chisel.internal.view.FleetReader;
import dev.chisel.internal.view.WorkerCard;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * The other live workers, as one worker knows them.
 *
 * <p>After an outage every heartbeat has run out, and the first worker to return seems to be alone.
 * So one that finds itself unlisted gives the others a moment before it takes them for gone.
 */
final class Peers {
  private static final long TIME_TO_RETURN_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final FleetReader fleet;
  private final String ownId;
  private volatile Map<String, WorkerCard> cards = Map.of();
  private volatile boolean wasListed;
  private volatile long patientUntil = System.nanoTime();
  private volatile boolean awaitingSome;

  Peers(FleetReader fleet, String ownId) {
    this.fleet = fleet;
    this.ownId = ownId;
  }

  /** Reads their heartbeats from the store. Calls must not overlap. */
  List<WorkerCard> read() {
    Map<String, WorkerCard> live = new HashMap<>(fleet.cards());
    noteWhetherListed(live.remove(ownId) != null);
    awaitingSome = isPatient() && !live.keySet().containsAll(cards.keySet());
    if (awaitingSome) {
      cards.forEach(live::putIfAbsent);
    }
    cards = live;
    return List.copyOf(live.values());
  }

  /** Takes in who was live at a heartbeat, and returns whether that is news. */
  boolean haveChanged(List<String> liveIds) {
    Set<String> others = new HashSet<>(liveIds);
    noteWhetherListed(others.remove(ownId));
    wasListed = true;
    return !others.equals(cards.keySet());
  }

  /** Returns whether the last reading counted workers that have had their time to return. */
  boolean isOverdue() {
    return awaitingSome && !isPatient();
  }

  private void noteWhetherListed(boolean listed) {
    if (wasListed && !listed) {
      patientUntil = System.nanoTime() + TIME_TO_RETURN_NANOS;
    }
  }

  private boolean isPatient() {
    return System.nanoTime() - patientUntil < 0;
  }
}
