package dev.chisel.internal.replay;

import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.text.Words;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.event.Level;

/**
 * Warns of a replay that left stored calls behind. A deploy may do that on purpose, so the run goes
 * on; but otherwise its steps are being repeated under new names, and nothing else would say so.
 */
public final class Drift {
  /** The workflows that the engine's own log has been warned of. */
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  void report(Claim claim, CallMatcher matcher, Exit exit) {
    String missed = matcher.firstMissed();
    String instead = matcher.firstNew();
    boolean wentOn =
        exit instanceof Exit.Returned || (exit instanceof Exit.Waiting && instead != null);
    if (missed == null || !wentOn || mayTakeAnotherPath(claim)) {
      return;
    }
    String message =
        ("The replay of %s did not reach its earlier call %s, and %s. Unless a deploy changed the"
                + " handler, a name or a branch depends on a random value, the clock or changing data:"
                + " get that inside a step.")
            .formatted(
                claim.run(),
                Words.quote(missed),
                instead == null ? "returned" : "made the new call " + Words.quote(instead));
    claim.writer().log(Level.WARN, message);
    if (reported.add(claim.run().workflow().id())) {
      claim
          .announcer()
          .log(
              log ->
                  log.warn(
                      "{} Further cases in this workflow show only in the runs' logs.", message));
    }
  }

  /** After a retry or a rerun, what failed before may succeed and lead elsewhere. */
  private static boolean mayTakeAnotherPath(Claim claim) {
    return claim.journal().execution().handlerAttempt() > 1
        || claim.run().head().retries() > 0
        || claim.run().header().rerunOf() != null
        || claim.machine().state().verdict() != null;
  }
}
