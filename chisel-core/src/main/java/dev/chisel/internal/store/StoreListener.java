package dev.chisel.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * What a session tells its engine, on any thread but never under a store's lock. No method blocks.
 * A notification is a hint: it may be lost, repeated or needless.
 */
public interface StoreListener {
  /**
   * A poll of the workflow will find something after the delay. Sent to those who {@linkplain
   * Notifications#watchWork watch} whenever an operation, a poll included, makes a run claimable
   * and leaves it so, or makes something other than a lease due earlier than the last {@link
   * Polled#nextDueAt} could have said.
   *
   * <p>A store may keep quiet about a run that joins others which it has told of, until a poll has
   * found none of them left. And it may tell only one session whose last poll had slots to spare,
   * if it tells the rest when the next poll leaves runs or is long in coming.
   */
  default void onWork(String scope, long delay) {}

  /**
   * The session is about to send a call that may make a run claimable. A poll that is asked for
   * before this returns shares its round trip.
   */
  default void onSendingWork(String scope) {}

  /** A running run was asked to cancel. Sent to those who watch its workflow's work. */
  default void onCancelRequested(String runId) {}

  /**
   * A run passed to {@link RunCommands#watchEnd} has ended. Sent to those who {@linkplain
   * Notifications#watchResults watch results}. The ending is left out only when it is large.
   *
   * @param sequence the run's, or 0 if whoever ended it did not say
   */
  default void onEnded(String runId, long sequence, @Nullable Ending ending) {}

  default void onBroadcast(String topic, byte[] message) {}

  /** Notifications may have been lost, and flow again. */
  default void onResync() {}

  /** One round trip to the store is over. The name is one of a small fixed set. */
  default void onCall(String name, long nanos, boolean failed) {}
}
