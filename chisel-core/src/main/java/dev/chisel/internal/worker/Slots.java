package dev.chisel.internal.worker;

import dev.chisel.internal.store.StoreSession;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One workflow's slots on a worker, which its partitions share.
 *
 * <p>A poll reserves slots as it is sent, and gives back those that it did not fill. The partitions
 * that have runs get equal shares, and take turns where there are fewer slots than partitions.
 * Nothing here takes a lock, since a store asks for the slots while it builds a call.
 */
final class Slots {
  private final int total;
  private final int partitions;
  private final AtomicInteger free;
  private final AtomicLong turns = new AtomicLong();
  private final List<Share> shares = new CopyOnWriteArrayList<>();

  Slots(int total, int partitions) {
    this.total = total;
    this.partitions = partitions;
    this.free = new AtomicInteger(total);
  }

  /** Adds a partition. Takes what has it poll. */
  Share share(Runnable poll) {
    Share share = new Share(poll);
    shares.add(share);
    return share;
  }

  int inUse() {
    return shares.stream().mapToInt(share -> share.running.get()).sum();
  }

  /** Has the partition poll that most deserves a free slot, if any can use one. */
  private void offer(@Nullable Share freedBy) {
    if (free.get() <= 0) {
      return;
    }
    int fair = fairShare();
    Share next = null;
    for (Share share : shares) {
      if (share.competes()
          && share.running.get() < fair
          && (next == null || share.goesBefore(next))) {
        next = share;
      }
    }
    // The partition that freed the slot can refill it in the same round trip, if none is without.
    if (next != null
        && next.held() > 0
        && freedBy != null
        && freedBy.competes()
        && freedBy.running.get() < fair) {
      next = freedBy;
    }
    if (next != null) {
      next.poll.run();
    }
  }

  private int fairShare() {
    int rivals = 0;
    for (Share share : shares) {
      rivals += share.competes() ? 1 : 0;
    }
    return shareAmong(Math.max(1, rivals));
  }

  private int shareAmong(int rivals) {
    return (total - 1) / rivals + 1;
  }

  /** One partition's part. */
  final class Share {
    private final Runnable poll;
    private final AtomicInteger running = new AtomicInteger();
    private final AtomicInteger reserved = new AtomicInteger();
    private volatile boolean mayHaveRuns = true;
    private volatile boolean stalled;
    private volatile long lastTurn;
    private volatile boolean aside;
    private final AtomicLong lastRoundAside = new AtomicLong(Long.MIN_VALUE);

    private Share(Runnable poll) {
      this.poll = poll;
    }

    private boolean competes() {
      return mayHaveRuns && !stalled && !aside;
    }

    private int held() {
      return running.get() + reserved.get();
    }

    private boolean goesBefore(Share other) {
      int more = held() - other.held();
      return more == 0 ? lastTurn < other.lastTurn : more < 0;
    }

    void onWork() {
      mayHaveRuns = true;
    }

    /** Returns how many runs a poll could claim once the one in flight, if any, has found none. */
    int room() {
      if (aside) {
        return 0;
      }
      int available = free.get() + reserved.get();
      return partitions == 1
          ? available
          : Math.min(available, mayHaveRuns ? fairShare() - running.get() : shareAmong(partitions));
    }

    /** Reserves the slots for a poll that is being sent, and returns how many. */
    int reserve() {
      free.addAndGet(reserved.getAndSet(0));
      int taken = take(Math.min(room(), StoreSession.BATCH));
      reserved.set(taken);
      return taken;
    }

    private int take(int most) {
      int wanted = Math.max(0, most);
      int before = free.getAndUpdate(count -> count - Math.min(wanted, count));
      return Math.min(wanted, before);
    }

    /**
     * Takes in a poll's answer. Returns how many of its claims have a slot, which is all of them
     * unless it had {@linkplain #stall stalled}.
     */
    int fill(int claims, boolean moreToClaim) {
      int own = reserved.getAndSet(0);
      int placed = Math.min(claims, own) + take(claims - own);
      running.addAndGet(placed);
      free.addAndGet(Math.max(0, own - claims));
      if (claims > 0) {
        lastTurn = turns.incrementAndGet();
      }
      stalled = false;
      mayHaveRuns = moreToClaim || placed < claims;
      return placed;
    }

    /** Leaves the slots of an unanswered poll to the other partitions, whose shards may be up. */
    void stall() {
      if (partitions > 1) {
        stalled = true;
        free.addAndGet(reserved.getAndSet(0));
        offerFreeSlots();
      }
    }

    /**
     * Takes no slots until {@link #stepBackIn}. Returns false if it does or did so in this round.
     */
    boolean standAside(long round) {
      if (aside || lastRoundAside.getAndSet(round) == round) {
        return false;
      }
      aside = true;
      return true;
    }

    boolean standsAside() {
      return aside;
    }

    void stepBackIn() {
      aside = false;
      poll.run();
    }

    void freeSlot(boolean refill) {
      running.decrementAndGet();
      free.incrementAndGet();
      if (refill) {
        offer(this);
      }
    }

    /** Each answer passes on what is still free, until no partition can use it. */
    void offerFreeSlots() {
      offer(/* freedBy= */ null);
    }
  }
}
