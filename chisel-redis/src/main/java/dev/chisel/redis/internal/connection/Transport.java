package dev.chisel.redis.internal.connection;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Bytes to and from a Redis deployment, whatever its shape. Thread-safe.
 *
 * <p>No method blocks except {@link #close}. Each call is one attempt that ends in bounded time,
 * and its future fails only with a {@link TransportException}. Futures and subscribers are called
 * on I/O threads, so they must not block.
 */
public interface Transport extends AutoCloseable {
  /**
   * Runs a script on the primary that owns the call's first key.
   *
   * <p>The reply is a list of {@code byte[]}, {@code Long}, null and nested lists. A reply that is
   * not an array is the list's only item.
   */
  CompletableFuture<List<@Nullable Object>> run(ScriptCall call);

  /** Publishes a message to subscribers on every node. */
  CompletableFuture<?> publish(byte[] channel, byte[] message);

  /** Listens to a channel, through any number of reconnections, until the result is closed. */
  Listening subscribe(byte[] channel, Subscriber subscriber);

  /** Asks every primary how it is. Fails if one of them cannot take writes. */
  CompletableFuture<ServerStatus> probe();

  /** Returns a value that the keys of one primary share, as far as is known. */
  default Object shardOf(byte[] key) {
    return address();
  }

  /** Where the deployment is, without credentials. */
  String address();

  /**
   * The database's number, which channels ignore. Right once a call or subscription has succeeded;
   * 0 for an application's client whose user may not send CLIENT INFO.
   */
  int database();

  /** Fails the calls in flight and ends every thread. Never call it from a callback. */
  @Override
  void close();

  /** Receives the messages of one channel. */
  interface Subscriber {
    void onMessage(byte[] message);

    /** The subscription is in place, for the first time or again. Earlier messages may be lost. */
    void onSubscribed();
  }

  /** One subscriber's interest in one channel. */
  interface Listening extends AutoCloseable {
    @Override
    void close();
  }
}
