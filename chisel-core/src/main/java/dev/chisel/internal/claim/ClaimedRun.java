package dev.chisel.internal.claim;

import dev.chisel.internal.definition.ResolvedWorkflow;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunContent;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.internal.text.Words;
import org.jspecify.annotations.Nullable;

/** The facts about a claimed run that do not change once it has been loaded. */
public final class ClaimedRun {
  private final ResolvedWorkflow workflow;
  private final Polled.Claim claim;
  private volatile @Nullable RunHeader header;
  private volatile long timeout;

  public ClaimedRun(ResolvedWorkflow workflow, Polled.Claim claim) {
    this.workflow = workflow;
    this.claim = claim;
    this.timeout = workflow.timeout();
  }

  public String id() {
    return claim.head().id();
  }

  public ResolvedWorkflow workflow() {
    return workflow;
  }

  public RunHead head() {
    return claim.head();
  }

  public RunContent content() {
    return claim.content();
  }

  public RunHeader header() {
    RunHeader known = header;
    if (known == null) {
      known = RunHeader.read(claim.content().header());
      header = known;
    }
    return known;
  }

  /** Returns when the run times out, by the store's clock. */
  public long deadline() {
    return Math.min(StoreSession.NEVER, claim.head().startedAt() + timeout);
  }

  public long timeout() {
    return timeout;
  }

  /** Takes a timeout from newer code, if it is longer than this worker's. */
  public void allowTimeout(long longer) {
    timeout = Math.max(workflow.timeout(), longer);
  }

  @Override
  public String toString() {
    return Words.run(workflow.id(), id());
  }
}
