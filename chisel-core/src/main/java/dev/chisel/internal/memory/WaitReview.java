package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static java.util.Objects.requireNonNull;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Catalog;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkflowConfig;
import java.util.List;

/** Holds a workflow's waiting runs to its options, as {@link Catalog#reviewWaits} describes. */
final class WaitReview {
  private static final long NONE_UNDER_WAY = -1;

  private long nextSequence = NONE_UNDER_WAY;

  void begin() {
    nextSequence = 0;
  }

  /** Returns whether more runs may remain. */
  boolean doShare(Transition at, Catalog.Review review) {
    if (nextSequence == NONE_UNDER_WAY && review == Catalog.Review.CONTINUE) {
      return false;
    }
    List<RunState> runs =
        at.shard.runs.from(RunStatus.WAITING, nextSequence, Catalog.WAITS_IN_A_SHARE);
    for (RunState run : runs) {
      Wait wait = requireNonNull(run.waiting);
      long latest = latestEnd(run, wait.kind(), at);
      if (latest < wait.until()) {
        at.setWait(run, new Wait(wait.kind(), latest, wait.label()));
      }
    }
    boolean more = runs.size() == Catalog.WAITS_IN_A_SHARE;
    nextSequence = more ? runs.get(runs.size() - 1).sequence + 1 : NONE_UNDER_WAY;
    return more;
  }

  private static long latestEnd(RunState run, Wait.Kind kind, Transition at) {
    WorkflowConfig config = at.shard.config();
    WorkflowConfig.Debounce debounce = config.debounce();
    WorkflowConfig.Digest digest = config.digest();
    return switch (kind) {
      case DEBOUNCE ->
          debounce == null
              ? at.now
              : Math.min(at.after(debounce.quiet()), run.createdAt + debounce.atMost());
      case DIGEST ->
          digest == null || run.input.count() >= digest.maxItems()
              ? at.now
              : run.createdAt + digest.window();
      case DELAY, TIMER, SIGNAL, CHILDREN ->
          run.unwindingToEnd ? NEVER : run.startedAt + config.timeout();
    };
  }
}
