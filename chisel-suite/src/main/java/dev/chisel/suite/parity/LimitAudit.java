package dev.chisel.suite.parity;

import static dev.chisel.RunStatus.RUNNING;
import static dev.chisel.internal.store.StoreSession.NEVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Polled.Claim;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.WorkCommands.Poll;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.store.WorkflowConfig.Rate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks each claim against the limits in force, by its own count of starts. */
final class LimitAudit {
  private static final String WHOLE_WORKFLOW = "";

  private final Map<String, List<Long>> starts = new HashMap<>();
  private WorkflowConfig config;
  private boolean paused;

  /** Starts under an earlier window need not count, as a store may have forgotten them. */
  void define(WorkflowConfig next) {
    if (config != null && !samePeriod(config.rate(), next.rate())) {
      starts.remove(WHOLE_WORKFLOW);
    }
    if (config != null && !samePeriod(config.ratePerKey(), next.ratePerKey())) {
      starts.keySet().retainAll(Set.of(WHOLE_WORKFLOW));
    }
    config = next;
  }

  void setPaused(boolean paused) {
    this.paused = paused;
  }

  /** Checks a poll, given every run as it is afterwards. */
  void check(Poll poll, Polled polled, List<RunHead> runs) {
    assertThat(polled.claims()).hasSizeLessThanOrEqualTo(paused ? 0 : poll.slots().getAsInt());
    for (Claim claim : polled.claims()) {
      String key = claim.head().key();
      assertThat(claim.head().version()).isLessThanOrEqualTo(poll.version());
      assertThat(runs)
          .filteredOn(run -> run.status() == RUNNING)
          .hasSizeLessThanOrEqualTo(config.globalConcurrency());
      if (claim.fresh()) {
        countStart(WHOLE_WORKFLOW, config.rate(), polled.now());
      }
      if (claim.fresh() && key != null) {
        countStart(key, config.ratePerKey(), polled.now());
        assertThat(runs)
            .filteredOn(
                run -> key.equals(run.key()) && run.startedAt() != NEVER && !run.status().isFinal())
            .hasSizeLessThanOrEqualTo(config.concurrencyPerKey());
      }
    }
  }

  private void countStart(String window, Rate rate, long now) {
    if (rate != null) {
      List<Long> times = starts.computeIfAbsent(window, absent -> new ArrayList<>());
      times.add(now);
      assertThat(times)
          .as("starts of '%s' under %s", window, rate)
          .filteredOn(time -> time > now - rate.per())
          .hasSizeLessThanOrEqualTo(rate.max());
    }
  }

  private static boolean samePeriod(Rate before, Rate after) {
    return before != null && after != null && before.per() == after.per();
  }
}
