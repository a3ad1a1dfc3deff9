package dev.chisel.suite.flow;

import static dev.chisel.Workflow.defineWorkflow;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.Context;
import dev.chisel.Engine;
import dev.chisel.Retry;
import dev.chisel.RunHandle;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.Step;
import dev.chisel.TypeRef;
import dev.chisel.Workflow;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A loop that waits in each turn, on workers that take it in rotation. */
class LoopTest extends FlowTest {
  private static final int WORKERS = 3;
  private static final Signal<Integer> NUMBER = Signal.of("number", Integer.class);
  private static final Signal<String> IGNORED = Signal.of("ignored", String.class);

  private final LongAdder bytesMoved = new LongAdder();
  private final Semaphore suspensions = new Semaphore(0);
  private final Semaphore childMayEnd = new Semaphore(0);
  private final AtomicReferenceArray<CompletableFuture<Void>> mayPoll =
      new AtomicReferenceArray<>(WORKERS);
  private final Workflow<Integer, Integer> child =
      defineWorkflow("child", Integer.class)
          .handler(
              Integer.class,
              (ctx, number) -> {
                childMayEnd.acquire();
                return number;
              });

  enum Wait {
    SIGNAL,
    SIGNAL_BESIDE_UNTAKEN_ONES,
    CHILD,
    SLEEP,
    BACKOFF
  }

  @AfterEach
  void letEveryWorkerPoll() {
    for (int i = 0; i < WORKERS; i++) {
      mayPoll.getAndSet(i, completedFuture(null)).complete(null);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aLateTurnMovesNoMoreBytesThanAnEarlyOne(Wait wait) {
    Workflow<Integer, Integer> loop =
        defineWorkflow("loop", Integer.class)
            .handler(
                Integer.class,
                (ctx, turns) -> {
                  int sum = 0;
                  for (int i = 0; i < turns; i++) {
                    // More than the journal lists for workers of 0.1.0.
                    for (int debt = 0; debt < 5; debt++) {
                      ctx.compensate("undo " + i + "." + debt, () -> {});
                    }
                    sum += await(ctx, wait, i);
                  }
                  return sum;
                });
    fleet.worker(child);
    rotate(loop);

    RunHandle<Integer> run = client.trigger(loop, 70);
    List<Long> totals = new ArrayList<>();
    for (int i = 0; i < 70; i++) {
      awaitSuspension();
      totals.add(bytesMoved.sum());
      wake(run, wait, i);
    }

    assertThat(resultOf(run)).isEqualTo(69 * 70 / 2);
    long early = totals.get(39) - totals.get(27);
    assertThat(totals.get(69) - totals.get(57)).isPositive().isLessThan(early * 11 / 10);
  }

  @Test
  void aReplayNeverSeesWhatAnEarlierOneDidToAValue() {
    Workflow<Integer, Integer> loop =
        defineWorkflow("loop", Integer.class)
            .handler(
                Integer.class,
                (ctx, turns) -> {
                  List<String> list =
                      ctx.step(
                          "list", new TypeRef<List<String>>() {}, () -> List.of("x".repeat(5000)));
                  Basket basket = ctx.step("basket", Basket.class, () -> new Basket(List.of()));
                  for (int i = 0; i < turns; i++) {
                    list.add("more");
                    basket.items().add("more");
                    await(ctx, Wait.SLEEP, i);
                  }
                  return list.size() + basket.items().size();
                });
    rotate(loop);

    RunHandle<Integer> run = client.trigger(loop, 12);
    for (int i = 0; i < 12; i++) {
      awaitSuspension();
      wake(run, Wait.SLEEP, i);
    }

    assertThat(resultOf(run)).isEqualTo(1 + 2 * 12);
  }

  record Basket(List<String> items) {}

  @Test
  void aCancelledLoopUndoesEveryTurn() {
    List<Integer> undone = new CopyOnWriteArrayList<>();
    Workflow<Integer, Void> loop =
        defineWorkflow("loop", Integer.class)
            .handler(
                (ctx, turns) -> {
                  for (int i = 0; i < turns; i++) {
                    for (int number : List.of(4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3)) {
                      ctx.compensate("undo " + number, () -> undone.add(0, number));
                    }
                    await(ctx, Wait.SIGNAL, i);
                  }
                });
    rotate(loop);
    RunHandle<Void> run = client.trigger(loop, 100);
    for (int i = 0; i < 39; i++) {
      awaitSuspension();
      wake(run, Wait.SIGNAL, i);
    }
    awaitSuspension();

    client.cancelRun(run.id());
    letEveryWorkerPoll();

    awaitStatus(run, RunStatus.CANCELLED);
    assertThat(undone).isEqualTo(upTo(160));
  }

  private int await(Context ctx, Wait wait, int turn) {
    String name = "turn " + turn;
    return switch (wait) {
      case SIGNAL, SIGNAL_BESIDE_UNTAKEN_ONES ->
          ctx.awaitSignal(name, NUMBER, ofDays(1)).orElseThrow();
      case CHILD -> ctx.await(ctx.trigger(name, child, turn));
      case SLEEP -> {
        ctx.sleep(name, ofMinutes(1));
        yield turn;
      }
      case BACKOFF ->
          ctx.step(
              Step.of(
                      name,
                      Integer.class,
                      () -> {
                        if (ctx.currentStep().attempt() == 1) {
                          throw new IOException("Not yet");
                        }
                        return turn;
                      })
                  .retry(Retry.fixed(1, ofMinutes(1))));
    };
  }

  private void wake(RunHandle<?> run, Wait wait, int turn) {
    switch (wait) {
      case SIGNAL -> client.signal(run.id(), NUMBER, turn);
      case SIGNAL_BESIDE_UNTAKEN_ONES -> {
        client.pause("loop");
        client.signal(run.id(), IGNORED, "x".repeat(1000));
        client.signal(run.id(), NUMBER, turn);
        client.resume("loop");
      }
      case CHILD -> childMayEnd.release();
      case SLEEP, BACKOFF -> fleet.advance(ofMinutes(2));
    }
  }

  /** The store may have woken a worker whose turn it is not, so all are told to look. */
  private void awaitSuspension() {
    eventually(
        () -> {
          fleet.advance(ofMinutes(0));
          assertThat(suspensions.tryAcquire(5, TimeUnit.MILLISECONDS)).isTrue();
        });
  }

  private int resultOf(RunHandle<Integer> run) {
    letEveryWorkerPoll();
    return result(run);
  }

  /** Starts workers, each of which may poll from the last one's suspension to its own. */
  private void rotate(Workflow<?, ?> loop) {
    List<Engine> workers = fleet.workers(WORKERS, loop);
    for (int i : upTo(WORKERS)) {
      mayPoll.set(i, i == 0 ? completedFuture(null) : new CompletableFuture<>());
      fleet.intercept(
          workers.get(i),
          (name, arguments, proceed) -> {
            arguments.forEach(this::count);
            return call(i, name, proceed).whenComplete((answer, error) -> count(answer));
          });
    }
  }

  private CompletableFuture<Object> call(
      int worker, String name, Supplier<CompletableFuture<Object>> proceed) {
    if (name.equals("poll")) {
      return mayPoll.get(worker).thenComposeAsync(turn -> proceed.get());
    }
    if (!name.equals("suspend")) {
      return proceed.get();
    }
    mayPoll.updateAndGet(worker, gate -> gate.isDone() ? new CompletableFuture<>() : gate);
    return proceed
        .get()
        .whenComplete(
            (answer, error) -> {
              mayPoll.get((worker + 1) % WORKERS).complete(null);
              suspensions.release();
            });
  }

  private void count(Object moved) {
    if (moved instanceof Polled polled) {
      polled.claims().forEach(claim -> count(claim.content().journal()));
    } else if (moved instanceof JournalPage page) {
      page.entries().forEach(this::count);
    } else if (moved instanceof RunReads.NamedEntries named) {
      named.entries().forEach(this::count);
    } else if (moved instanceof Write write) {
      write.entries().forEach(this::count);
    } else if (moved instanceof WorkCommands.Inbox inbox) {
      inbox.signals().forEach(signal -> bytesMoved.add(100L + signal.value().length));
    } else if (moved instanceof Entry entry) {
      bytesMoved.add((long) entry.name().length() + entry.value().length);
    }
  }
}
