package dev.chisel.internal.store;

import dev.chisel.StoreException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * One engine's connection to a store. Thread-safe; it connects when first used.
 *
 * <p>These hold for every operation:
 *
 * <ul>
 *   <li>It never blocks or throws, and its future fails only with a {@link StoreException}. The
 *       future may complete on any thread, the caller's included, but never under a store's lock.
 *   <li>It is atomic, does a bounded amount of work, and takes effect at most once even when a
 *       reply is lost. A list holds at most {@link #BATCH} items, and may be applied in several
 *       parts, in order, unless it belongs to a {@link Write}.
 *   <li>A workflow is addressed by its scope, and a run by a well-formed id; see {@link Ids}.
 *   <li>Times are epoch milliseconds by the store's clock and durations are milliseconds, none
 *       above {@link #NEVER}. Something is due once its time is at or before now.
 *   <li>Byte arrays are opaque and never changed. Strings other than ids, scopes, tokens and refs
 *       are any non-empty, well-formed text of users.
 * </ul>
 */
public interface StoreSession extends AutoCloseable {
  /** The most items in a list passed to one operation. */
  int BATCH = 500;

  /** A time that never comes, or a duration that never ends. Exact as a double. */
  long NEVER = 1_000_000_000_000_000L;

  RunCommands runs();

  WorkCommands work();

  RunReads reads();

  Catalog catalog();

  ScheduleCommands schedules();

  Notifications notifications();

  /**
   * Makes some calls for one workflow, which must not wait, so that they can share a round trip.
   */
  default <T> T together(String scope, Supplier<T> calls) {
    return calls.get();
  }

  /**
   * Connects if need be, checks the stored format's version, and returns warnings about the
   * server's settings. Fails in bounded time, naming the address, and may be called again.
   */
  CompletableFuture<List<String>> probe();

  /** Returns the size up to which a journal comes so cheaply with a claim that no copy is kept. */
  default int smallJournalBytes() {
    return 0;
  }

  /** Says where the store is, with no credential. */
  String address();

  /** Fails whatever is unanswered, and returns once the session's threads have ended. */
  @Override
  void close();
}
