package dev.chisel.suite.contract;

import static dev.chisel.suite.contract.Values.bytes;
import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.contract.Values.text;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Notifications;
import dev.chisel.internal.store.StoreListener;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A listener that keeps what it hears. */
public final class Recorder implements StoreListener {
  private static final String BARRIER = "barrier";

  public final List<Work> work = new CopyOnWriteArrayList<>();
  public final List<String> cancels = new CopyOnWriteArrayList<>();
  public final List<Ended> ends = new CopyOnWriteArrayList<>();
  public final List<Long> sequences = new CopyOnWriteArrayList<>();
  final List<String> broadcasts = new CopyOnWriteArrayList<>();
  public final Set<String> calls = ConcurrentHashMap.newKeySet();

  private final Map<String, CompletableFuture<Void>> barriers = new ConcurrentHashMap<>();

  /** Returns once everything that the store announced before this call has been heard. */
  public Recorder caughtUp(Notifications notifications) {
    String barrier = Ids.random();
    CompletableFuture<Void> heard = new CompletableFuture<>();
    barriers.put(barrier, heard);
    done(notifications.listen(BARRIER));
    notifications.broadcast(BARRIER, bytes(barrier));
    done(heard);
    return this;
  }

  /** Returns the notifications of work heard so far, and forgets them. */
  public List<Work> takeWork() {
    List<Work> taken = List.copyOf(work);
    work.subList(0, taken.size()).clear();
    return taken;
  }

  @Override
  public void onWork(String scope, long delay) {
    work.add(new Work(scope, delay));
  }

  @Override
  public void onCancelRequested(String runId) {
    cancels.add(runId);
  }

  @Override
  public void onEnded(String runId, long sequence, Ending ending) {
    sequences.add(sequence);
    ends.add(new Ended(runId, ending));
  }

  @Override
  public void onBroadcast(String topic, byte[] message) {
    if (topic.equals(BARRIER)) {
      Optional.ofNullable(barriers.remove(text(message))).ifPresent(heard -> heard.complete(null));
    } else {
      broadcasts.add(topic + ": " + text(message));
    }
  }

  @Override
  public void onCall(String name, long nanos, boolean failed) {
    calls.add(name);
  }

  public record Work(String scope, long delay) {}

  public record Ended(String runId, Ending ending) {}
}
