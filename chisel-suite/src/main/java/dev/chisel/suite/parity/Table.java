package dev.chisel.suite.parity;

import static dev.chisel.suite.contract.Values.done;
import static dev.chisel.suite.parity.Samples.SCOPE;

import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads.Filter;
import dev.chisel.internal.store.StoreSession;
import dev.chisel.suite.Backend;
import dev.chisel.suite.contract.Recorder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;

/** One store with its clock, and the record of what was asked of it and what it answered. */
final class Table implements AutoCloseable {
  static final long LAST_SEQUENCE = (1L << 53) - 1;

  final Backend backend;
  final StoreSession session;
  final AtomicLong clock = new AtomicLong(1_800_000_000_000L);
  final List<String> transcript = new ArrayList<>();

  private final Recorder recorder = new Recorder();

  Table(Function<LongSupplier, Backend> backends) {
    backend = backends.apply(clock::get);
    session = backend.provider().open(recorder);
    done(session.probe());
    done(session.notifications().watchWork(SCOPE));
  }

  /** Waits for the answer to a call, and records it with the call's name and arguments. */
  <T> T note(CompletableFuture<T> call, Object... description) {
    T answer = done(call);
    transcript.add(Rendering.of(Arrays.asList(description)) + " -> " + Rendering.of(answer));
    return answer;
  }

  /** Adds something observed after a call to that call's line. */
  void noteEffect(Object observed) {
    int last = transcript.size() - 1;
    transcript.set(last, transcript.get(last) + "\n    " + Rendering.of(observed));
  }

  List<RunHead> runs() {
    return done(session
            .reads()
            .list(new Filter(SCOPE, null, null, null, null, false, 0, LAST_SEQUENCE, false, 100)))
        .runs();
  }

  /** Returns the notifications of work since this was last called. */
  List<Recorder.Work> notifications() {
    return recorder.caughtUp(session.notifications()).takeWork();
  }

  @Override
  public void close() {
    session.close();
  }
}
