package dev.chisel.internal.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.StepRecord;
import dev.chisel.internal.runtime.Harness;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Stops the clock between the test's moves, and crashes runs while a replay is being checked. */
final class VirtualHarness implements Harness {
  final AtomicLong clock;
  final AtomicLong passes = new AtomicLong();
  volatile @Nullable ReplayCheck check;

  VirtualHarness(long start) {
    clock = new AtomicLong(start);
  }

  @Override
  public long nanoTime() {
    return 0;
  }

  @Override
  public long eventTime() {
    return clock.get();
  }

  @Override
  public long longestPause() {
    return 0;
  }

  @Override
  public boolean isStrict() {
    return true;
  }

  @Override
  public long longestPauseForBody() {
    return 10_000;
  }

  @Override
  public boolean watchesCalls() {
    return check != null;
  }

  @Override
  public void onChildren(String runId, String name, List<String> triggers) {
    Optional.ofNullable(check).ifPresent(active -> active.onChildren(runId, name, triggers));
  }

  @Override
  public void onPass(String runId, int attempt) {
    passes.incrementAndGet();
    Optional.ofNullable(check).ifPresent(active -> active.onPass(runId, attempt));
  }

  @Override
  public void onCall(String runId, StepRecord.Kind kind, String name) {
    Optional.ofNullable(check).ifPresent(active -> active.onCall(runId, kind, name));
  }

  @Override
  public void onBody(String runId, String name, Object body) {
    Optional.ofNullable(check).ifPresent(active -> active.onBody(runId, name, body));
  }

  @Override
  public boolean crashesAfterCheckpoint() {
    ReplayCheck active = check;
    return active != null && active.difference().isEmpty();
  }

  @Override
  public boolean crashesBeforeResult(String runId, byte[] result) {
    ReplayCheck active = check;
    return active != null && active.onResult(runId, new String(result, UTF_8));
  }
}
