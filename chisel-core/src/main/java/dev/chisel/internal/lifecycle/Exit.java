package dev.chisel.internal.lifecycle;

import dev.chisel.internal.journal.Hold;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.store.Wait;
import org.jspecify.annotations.Nullable;

/** Why an invocation of the handler, or of the compensations, is over. */
public sealed interface Exit {
  Exit STOPPED = new Stopped();
  Exit ABANDONED = new Abandoned();

  /** It ran to its end. */
  record Returned(byte[] result) implements Exit {}

  /** The handler threw, and its policy has it retried after the delay. */
  record Threw(StoredFailure failure, long delay) implements Exit {}

  /** The run fails, and no further attempt of the handler would help. */
  record Failed(Verdict verdict) implements Exit {}

  /** What is stored does not fit the code. Nothing is undone, so a retry can follow the fix. */
  record Unreadable(StoredFailure failure) implements Exit {}

  /**
   * The run must wait without its thread.
   *
   * @param signalsSeen for a wait for a signal, how many of the inbox have been read
   * @param hold why, if it is not the handler that waits
   */
  record Waiting(Wait until, int signalsSeen, @Nullable Hold hold) implements Exit {
    public static Waiting of(Wait until) {
      return new Waiting(until, 0, /* hold= */ null);
    }

    public static Waiting until(long time) {
      return of(new Wait(Wait.Kind.TIMER, time, ""));
    }

    public static Waiting held(Hold hold, long time) {
      return new Waiting(new Wait(Wait.Kind.TIMER, time, ""), 0, hold);
    }
  }

  /** A store call that needs no lease failed, so the run tries again shortly. */
  record StoreAway(String problem) implements Exit {}

  /** The run's state forbade going on. */
  record Stopped() implements Exit {}

  /**
   * A body timed out and kept its thread. The timeout is checkpointed, and another thread goes on.
   */
  record Abandoned() implements Exit {}
}
