package dev.chisel.suite.parity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.WorkCommands.Poll;
import dev.chisel.suite.contract.Recorder;
import java.util.List;

/**
 * A worker that polls only when a notification or its last poll tells it to. If a poll finds work
 * while this would still be asleep, the store has lost a wake-up.
 */
final class IdleWorker {
  private final int version;
  private long wakeAt;

  IdleWorker(int version) {
    this.version = version;
  }

  void hear(List<Recorder.Work> notifications, long now) {
    notifications.forEach(work -> wakeAt = Math.min(wakeAt, now + work.delay()));
  }

  /** Sees a poll, before hearing the notifications that the poll itself caused. */
  void see(Poll poll, Polled polled) {
    boolean lent = !polled.claims().isEmpty() || !polled.outcomes().isEmpty();
    if (poll.version() != version) {
      // Nobody is told of another worker's leases.
      wakeAt = lent ? Math.min(wakeAt, polled.now() + poll.lease()) : wakeAt;
      return;
    }
    if (lent || !polled.expired().isEmpty() || !polled.schedules().isEmpty()) {
      assertThat(wakeAt)
          .as("when an idle worker of version %d would have polled", version)
          .isLessThanOrEqualTo(polled.now());
    }
    wakeAt = polled.moreToClaim() ? polled.now() : polled.nextDueAt();
  }
}
