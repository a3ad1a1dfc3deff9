package dev.chisel.suite.simulation.time;

import java.time.Duration;
import java.time.Instant;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.slf4j.event.Level;

/**
 * Decides what executes next, and moves the clock when nothing can. Things due at the same time go
 * in an order drawn from the seed.
 *
 * <p>There is no scheduling thread. A fiber that has to wait runs the events itself, and wakes a
 * real thread only when the turn goes to another fiber. An event stands for the engine's timer,
 * watchdog and I/O threads, so it must not wait.
 */
public final class Scheduler {
  public static final long START = Instant.parse("2030-01-01T00:00:00Z").toEpochMilli();
  public static final long FOREVER = Long.MAX_VALUE;

  private static final int MOST_TURNS = 5_000_000;
  private static final Duration LONGEST_REAL_TIME = Duration.ofMinutes(2);

  final Random random;
  final IdentityHashMap<Object, Integer> identities = new IdentityHashMap<>();
  final IdentityHashMap<Object, List<Fiber>> monitors = new IdentityHashMap<>();

  private final PriorityQueue<Turn> turns = new PriorityQueue<>();
  private final Set<Jvm> jvms = new LinkedHashSet<>();
  private final CompletableFuture<Void> over = new CompletableFuture<>();
  private BiConsumer<Level, String> log = (level, line) -> {};
  private @Nullable Throwable failure;
  private @Nullable Fiber fiber;
  private Jvm jvm = new Jvm("world");
  private long now = START;
  private int fibers;
  private int taken;

  public Scheduler(Random random) {
    this.random = random;
  }

  /** Returns the scheduler of the calling thread, or null if that is not a simulated one. */
  static @Nullable Scheduler ofThisThread() {
    return Thread.currentThread() instanceof Carrier carrier ? carrier.scheduler : null;
  }

  /** Runs a task, and all that it starts, until the task ends. Returns what went wrong. */
  public Optional<Throwable> run(Runnable main) {
    jvms.add(jvm);
    Runnable thenStop =
        () -> {
          main.run();
          jvms.forEach(this::kill);
        };
    Fiber first = new Fiber(jvm, thenStop, ++fibers);
    fiber = first;
    Carrier.begin(this, first);
    try {
      over.get(LONGEST_REAL_TIME.toSeconds(), TimeUnit.SECONDS);
      return Optional.ofNullable(failure);
    } catch (InterruptedException | ExecutionException | TimeoutException e) {
      Throwable stuck =
          new AssertionError("A thread loops, or waits in a way that has no substitute", e);
      Fiber last = fiber;
      if (last != null && last.carrier != null) {
        stuck.setStackTrace(last.carrier.getStackTrace());
      }
      return Optional.of(stuck);
    }
  }

  public long now() {
    return now;
  }

  /** Returns the process whose code is executing. */
  public Jvm jvm() {
    return jvm;
  }

  /** Returns whether an event is executing, and not a fiber. */
  public boolean isInEvent() {
    return fiber == null;
  }

  public Fiber fiber() {
    if (fiber == null) {
      throw new IllegalStateException(
          "The engine waits on a thread that does I/O or renews leases");
    }
    return fiber;
  }

  /** Sets what gets the engine's log. */
  public void logTo(BiConsumer<Level, String> sink) {
    log = sink;
  }

  void log(Level level, String line) {
    log.accept(level, line);
  }

  /** Has an event happen later, unless its process dies first. */
  public void after(long millis, Jvm owner, Runnable event) {
    add(now + millis, owner, event, /* waiter= */ null);
  }

  /** Starts a thread. */
  public void start(Jvm owner, Runnable task) {
    jvms.add(owner);
    wake(new Fiber(owner, task, ++fibers));
  }

  public void wake(Fiber waiter) {
    add(now, waiter.jvm, /* event= */ null, waiter);
  }

  private void add(long time, Jvm owner, @Nullable Runnable event, @Nullable Fiber waiter) {
    turns.add(
        new Turn(time, random.nextLong(), owner, event, waiter, waiter == null ? 0 : waiter.waits));
  }

  public void kill(Jvm victim) {
    victim.dead = true;
    victim.fibers.forEach(this::wake);
  }

  /** Moves the clock at once, as if every process had been frozen meanwhile. */
  public void skip(long millis) {
    now += millis;
  }

  /** Waits, whatever wakes or interrupts the thread. */
  public void sleep(long millis) {
    long until = now + millis;
    do {
      park(until);
    } while (now < until);
  }

  /** Waits as {@link Thread#sleep} does. */
  public void sleepInterruptibly(long millis) throws InterruptedException {
    long until = now + millis;
    do {
      parkInterruptibly(until);
    } while (now < until);
  }

  void parkInterruptibly(long until) throws InterruptedException {
    Fiber self = fiber();
    if (!self.interrupted) {
      park(until);
    }
    if (self.interrupted) {
      self.interrupted = false;
      throw new InterruptedException();
    }
  }

  /** Gives the turn away until a time, or until the fiber is woken. */
  public void park(long until) {
    Fiber self = fiber();
    if (!self.jvm.dead) {
      if (until != FOREVER) {
        add(until, self.jvm, /* event= */ null, self);
      }
      Fiber next = runEvents();
      if (next != self) {
        Carrier own = self.carrier;
        giveTurn(next);
        own.awaitTurn();
      }
    }
    if (self.jvm.dead) {
      throw new Killed();
    }
  }

  /** Runs fibers on a carrier for as long as the turn goes to ones that have not begun. */
  void carry(Carrier carrier) {
    while (true) {
      Fiber own = carrier.fiber;
      own.jvm.fibers.add(own);
      MDC.clear();
      carrier.setContextClassLoader(Scheduler.class.getClassLoader());
      guarded(own.task);
      own.jvm.fibers.remove(own);
      own.waits++;
      Fiber next = runEvents();
      if (next == null) {
        over.complete(null);
        return;
      }
      if (next.carrier != null) {
        giveTurn(next);
        return;
      }
      carrier.take(next);
    }
  }

  private void giveTurn(Fiber next) {
    if (next.carrier == null) {
      Carrier.begin(this, next);
    } else {
      next.carrier.giveTurn();
    }
  }

  /** Returns the fiber whose turn it is, or null once every one has ended. */
  private @Nullable Fiber runEvents() {
    fiber = null;
    while (true) {
      if (turns.isEmpty() && jvms.stream().anyMatch(each -> !each.fibers.isEmpty())) {
        fail(new AssertionError("Every thread waits for another"));
      } else if (++taken == MOST_TURNS) {
        fail(new AssertionError("The engines never come to rest"));
      }
      Turn turn = turns.poll();
      if (turn == null) {
        return null;
      }
      if (turn.isStale()) {
        continue;
      }
      now = Math.max(now, turn.time);
      jvm = turn.jvm;
      if (jvm.frozenUntil > now && !jvm.dead) {
        add(jvm.frozenUntil, jvm, turn.event, turn.waiter);
      } else if (turn.waiter == null) {
        guarded(turn.event);
      } else {
        fiber = turn.waiter;
        fiber.waits++;
        return fiber;
      }
    }
  }

  private void guarded(Runnable task) {
    Jvm owner = jvm;
    try {
      task.run();
    } catch (Throwable e) {
      if (!owner.dead) {
        fail(e);
      }
    }
  }

  private void fail(Throwable error) {
    failure = failure == null ? error : failure;
    jvms.forEach(this::kill);
  }

  private record Turn(
      long time, long rank, Jvm jvm, @Nullable Runnable event, @Nullable Fiber waiter, long waits)
      implements Comparable<Turn> {
    /** Of a dead process, only the threads that have begun get a turn, in which to unwind. */
    boolean isStale() {
      return waiter == null
          ? jvm.dead
          : waiter.waits != waits || (jvm.dead && waiter.carrier == null);
    }

    @Override
    public int compareTo(Turn other) {
      return time != other.time ? Long.compare(time, other.time) : Long.compare(rank, other.rank);
    }
  }
}
