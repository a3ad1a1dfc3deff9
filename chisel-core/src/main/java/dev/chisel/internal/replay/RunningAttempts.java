package dev.chisel.internal.replay;

import dev.chisel.Context;
import dev.chisel.Interceptor;
import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.journal.Journal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import org.jspecify.annotations.Nullable;

/**
 * The attempts made through one {@link Context} whose bodies are executing, and the threads that
 * they are on.
 */
final class RunningAttempts implements Watched {
  private final Thread handlersThread = Thread.currentThread();
  private final List<Interceptor> interceptors;
  private final JournalWriter writer;
  private final Map<Thread, Attempt> byThread = new ConcurrentHashMap<>(2);

  /** The steps with an attempt that did not return, and so may have left work on other threads. */
  private final Set<String> unfinished = new CopyOnWriteArraySet<>();

  RunningAttempts(List<Interceptor> interceptors, JournalWriter writer) {

    this.interceptors = interceptors;
    this.writer = writer;
  }

  /** Runs a body on this thread. Returns false if the run has moved on without it. */
  boolean execute(Attempt attempt, Interceptor.Invocation invocation) {
    Callable<?> body = attempt.task.step.body();
    attempt.takeThread();
    byThread.put(Thread.currentThread(), attempt);
    boolean wanted =
        attempt.execute(
            Interceptors.around(
                interceptors,
                body::call,
                (each, next) -> each.aroundStep(invocation, attempt, next)));
    // Two names are enough to tell that any attempt may have a rival.
    if (!attempt.hasReturned() && unfinished.size() < 2) {
      unfinished.add(attempt.name());
    }
    byThread.remove(Thread.currentThread());
    return wanted;
  }

  boolean isEmpty() {
    return byThread.isEmpty();
  }

  @Nullable Attempt onThisThread() {
    return byThread.get(Thread.currentThread());
  }

  /**
   * Returns the attempt that this thread works for. A thread other than a body's own counts as that
   * body's only while no other step can have given it work.
   */
  @Nullable Attempt calling() {
    Attempt own = onThisThread();
    if (own != null || Thread.currentThread() == handlersThread) {
      return own;
    }
    List<Attempt> all = List.copyOf(byThread.values());
    return all.size() == 1 && unfinished.stream().allMatch(all.get(0).name()::equals)
        ? all.get(0)
        : null;
  }

  @Override
  public void watch(long nanos) {
    List<Attempt> lasting = new ArrayList<>(0);
    for (Attempt attempt : byThread.values()) {
      if (attempt.watch(nanos)) {
        lasting.add(attempt);
      }
    }
    if (!lasting.isEmpty()) {
      writer.showRunning(
          () ->
              lasting.stream()
                  .filter(Attempt::isRunning)
                  .map(each -> Journal.entry(each.name(), each.record))
                  .toList());
    }
  }

  @Override
  public void letGo() {
    byThread.values().forEach(Attempt::letGo);
  }
}
