package dev.chisel.bench.faults;

import dev.chisel.bench.faults.Violation.Rule;
import dev.chisel.testbed.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Looks for keys that outlive the retention of every run. */
final class LeftoverKeys {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  /** A workflow's options and counts by minute, and the lists of workflows and workers. */
  private static final Pattern OF_NO_RUN =
      Pattern.compile(".*}:(meta|activity|workflows|workers|workers:until)");

  /** A connection's last reply, a step that outlived its claim, and the ending of a removed run. */
  private static final Pattern SHORT_LIVED = Pattern.compile(".*}:(lane|bodies|ending):.*");

  private LeftoverKeys() {}

  /** Waits for retention to do its work, and returns a violation for each key that it leaves. */
  static List<Violation> awaitNone(Deployment deployment) throws InterruptedException {
    long start = System.nanoTime();
    List<String> keys;
    do {
      Thread.sleep(500);
      keys = deployment.primaries().stream().flatMap(LeftoverKeys::keysOfRuns).toList();
    } while (!keys.isEmpty() && System.nanoTime() - start < PATIENCE.toNanos());
    return keys.stream()
        .map(key -> new Violation(Rule.NOTHING_LEFT, key, "it is still there"))
        .toList();
  }

  /** A short-lived key may stay, if it expires by itself. */
  private static Stream<String> keysOfRuns(RedisServer server) {
    return server.keys().stream()
        .filter(key -> !OF_NO_RUN.matcher(key).matches())
        .filter(
            key ->
                !SHORT_LIVED.matcher(key).matches() || server.command("PTTL", key).number() == -1);
  }
}
