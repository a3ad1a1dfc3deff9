package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.FatalException;
import dev.chisel.Interceptor;
import dev.chisel.StoreException;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.ClaimedRun;
import dev.chisel.internal.claim.FencedStore;
import dev.chisel.internal.claim.StateMachine;
import dev.chisel.internal.claim.Suspension;
import dev.chisel.internal.codec.UnreadableException;
import dev.chisel.internal.journal.StoredFailure;
import dev.chisel.internal.journal.Verdict;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.lifecycle.RunState;
import dev.chisel.internal.store.Wait;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's way through the handler, or through the compensations. Once it has an exit it does
 * nothing more, whatever the application's code catches.
 */
final class Invocation implements Interceptor.Invocation {
  private static final long LONGEST_PARK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final ClaimedRun run;
  private final StateMachine machine;
  private final FencedStore store;
  private final long longestPause;
  private final int attempt;
  private final Thread thread = Thread.currentThread();
  private final AtomicReference<@Nullable Exit> exit = new AtomicReference<>();
  private volatile boolean replaying;
  private volatile boolean abandoned;

  /** Begins an invocation on this thread. */
  Invocation(Claim claim, long longestPause) {
    this.run = claim.run();
    this.machine = claim.machine();
    this.store = claim.store();
    this.longestPause = longestPause;
    this.attempt = claim.journal().execution().handlerAttempt();
  }

  /** Runs the invocation. Returns null if another thread has taken the run over. */
  @Nullable Exit execute(Supplier<Exit> body) {
    try {
      exit.compareAndSet(null, guarded(body));
    } catch (Suspension left) {
      exit.compareAndSet(null, Exit.STOPPED);
    }
    return abandoned ? null : exit.get();
  }

  /** Turns the engine's own trouble into an exit, which application code cannot swallow. */
  <T> T guarded(Supplier<T> call) {
    try {
      return call.get();
    } catch (UnreadableException e) {
      throw leave(new Exit.Unreadable(StoredFailure.of(e)));
    } catch (StoreException e) {
      throw leave(new Exit.StoreAway(String.valueOf(e.getMessage())));
    } catch (Suspension e) {
      exit.compareAndSet(null, Exit.STOPPED);
      throw e;
    }
  }

  Suspension leave(Exit reason) {
    exit.compareAndSet(null, reason);
    return new Suspension();
  }

  /** Fails the run for breaking a rule. The text follows "The run x of workflow y". */
  Suspension fail(String problem) {
    return leave(
        new Exit.Failed(
            Verdict.failed(StoredFailure.of(new FatalException("The " + run + " " + problem)))));
  }

  /**
   * Notes that the run goes on without this invocation's thread, and returns its exit. The watchdog
   * calls this, and so does the thread itself on finding out, whichever is first.
   */
  Exit abandon() {
    abandoned = true;
    exit.compareAndSet(null, Exit.STOPPED);
    return requireNonNull(exit.get());
  }

  boolean isAbandoned() {
    return abandoned;
  }

  boolean isOver() {
    return exit.get() != null;
  }

  void requireNotOver() {
    if (isOver()) {
      throw new Suspension();
    }
  }

  boolean isOnItsThread() {
    return Thread.currentThread() == thread;
  }

  boolean isReplaying() {
    return replaying;
  }

  void replayBegins() {
    replaying = true;
  }

  void replayIsOver() {
    if (replaying) {
      replaying = false;
    }
  }

  boolean mayBegin(Purpose purpose) {
    RunState state = machine.state();
    return !isOver() && !state.isDraining() && !purpose.mustStop(state);
  }

  /** Stands between what is replayed and anything new. */
  void begin(Purpose purpose) {
    if (purpose == Purpose.FORWARD) {
      machine.checkDeadline();
      replayIsOver();
    }
    if (!mayBegin(purpose)) {
      throw leave(Exit.STOPPED);
    }
  }

  /**
   * Returns when a wait is over, if that is soon. Otherwise the run leaves its thread until then.
   */
  void pause(Exit.Waiting waiting, Purpose purpose) {
    long time = waiting.until().until();
    long left = time - store.now();
    if (left > longestPause) {
      throw leave(waiting);
    }
    for (; left > 0; left = time - store.now()) {
      LockSupport.parkNanos(Math.min(TimeUnit.MILLISECONDS.toNanos(left), LONGEST_PARK_NANOS));
      begin(purpose);
    }
  }

  /** Is {@link #pause} for a sleep or a backoff. */
  void pauseUntil(long time, String name, Purpose purpose) {
    pause(Exit.Waiting.of(new Wait(Wait.Kind.TIMER, time, name)), purpose);
  }

  /**
   * While replaying it says no, or a handler could return before it registers its compensations.
   */
  boolean isCancelled() {
    RunState state = machine.state();
    return abandoned || state.isHalted() || (state.verdict() != null && !replaying);
  }

  @Override
  public String runId() {
    return run.id();
  }

  @Override
  public String workflowId() {
    return run.workflow().id();
  }

  @Override
  public int attempt() {
    return attempt;
  }

  @Override
  public Map<String, String> headers() {
    return Collections.unmodifiableMap(run.header().headers());
  }

  @Override
  public boolean isSuspended() {
    Exit reason = exit.get();
    return reason != null && !(reason instanceof Exit.Failed || reason instanceof Exit.Unreadable);
  }
}
