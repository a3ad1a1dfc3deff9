package dev.chisel.internal.journal;

import dev.chisel.RunStatus;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a run that will not complete ends, once it has been undone.
 *
 * @param culprits what gets fresh attempts if the run is retried
 * @param cleanUp a call that the handler completed after a culprit had failed, as in {@code
 *     finally}
 */
public record Verdict(
    RunStatus status,
    @Nullable StoredFailure failure,
    List<Culprit> culprits,
    @Nullable String cleanUp) {
  public static final Verdict CANCELLED =
      new Verdict(RunStatus.CANCELLED, /* failure= */ null, List.of(), /* cleanUp= */ null);

  /** A failure that no step or child is to blame for. */
  public static Verdict failed(StoredFailure failure) {
    return new Verdict(RunStatus.FAILED, failure, List.of(), /* cleanUp= */ null);
  }

  public boolean isCancellation() {
    return status == RunStatus.CANCELLED;
  }
}
