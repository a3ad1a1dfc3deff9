package dev.chisel.redis.internal.connection;

import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One socket to one Redis process, used until its first failure and never again.
 *
 * <p>Lettuce is not left to reconnect, even where the application's client would: it sends
 * unanswered commands again, and a WAIT on a new socket confirms writes that it knows nothing of.
 */
final class Connection {
  /** How long Redis may say nothing while it owes an answer. Well inside the default lease. */
  static final long SILENCE_MILLIS = 3_000;

  private static final Duration LETTUCE_TIMEOUT = Duration.ofMinutes(10);

  /** A command that Redis owes an answer to. */
  private static final class Answer<T> extends CompletableFuture<T> {
    final long graceMillis;

    Answer(long graceMillis) {
      this.graceMillis = graceMillis;
    }
  }

  private final Address address;
  private final Background background;
  private final StatefulRedisConnection<byte[], byte[]> socket;
  private final Set<Answer<?>> unanswered = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean open = new AtomicBoolean(true);
  private final Runnable onProgress = this::noteProgress;
  private final ReplicaWaits replicaWaits = new ReplicaWaits(this);
  private volatile boolean progressed;
  private long silentMillis;

  Connection(
      Address address, StatefulRedisConnection<byte[], byte[]> socket, Background background) {
    this.background = background;
    this.address = address;
    this.socket = socket;
    socket.setTimeout(LETTUCE_TIMEOUT);
    socket.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            abandon("the other side closed it");
          }
        });
  }

  Address address() {
    return address;
  }

  boolean isOpen() {
    return open.get() && socket.isOpen();
  }

  ReplicaWaits replicaWaits() {
    return replicaWaits;
  }

  CompletableFuture<List<@Nullable Object>> send(CommandLine request) {
    AsyncCommand<byte[], byte[], List<@Nullable Object>> command =
        new AsyncCommand<>(
            new Command<>(request.type(), new ReplyOutput(onProgress), request.arguments()));
    return exchange(
        request.graceMillis(),
        () -> {
          socket.dispatch(command);
          return command;
        });
  }

  /** Sends a command through {@code sender} and holds Redis to answering it. */
  <T> CompletableFuture<T> exchange(long graceMillis, Supplier<CompletionStage<T>> sender) {
    Answer<T> answer = new Answer<>(graceMillis);
    // Registered before the check, so that either this thread or abandon() fails it.
    unanswered.add(answer);
    if (!open.get()) {
      unanswered.remove(answer);
      return CompletableFuture.failedFuture(
          new TransportException(Kind.NOT_SENT, "No connection to Redis at " + address));
    }
    try {
      sender.get().whenComplete((value, failure) -> settle(answer, value, failure));
    } catch (RuntimeException e) {
      settle(answer, null, e);
    }
    return answer;
  }

  /** Counts ticks rather than time, so that a pause of this JVM is not blamed on Redis. */
  void tick() {
    if (progressed || unanswered.isEmpty()) {
      progressed = false;
      silentMillis = 0;
      return;
    }
    silentMillis += Background.TICK_MILLIS;
    long grace = unanswered.stream().mapToLong(answer -> answer.graceMillis).max().orElse(0);
    if (silentMillis >= SILENCE_MILLIS + grace) {
      abandon(TransportException.ofSilence(address, silentMillis));
    }
  }

  void abandon(String why) {
    if (open.get()) {
      String message = "Lost the connection to Redis at " + address + ": " + why;
      abandon(new TransportException(Kind.UNANSWERED, message));
    }
  }

  private void abandon(TransportException failure) {
    if (open.compareAndSet(true, false)) {
      // Closing cancels Lettuce's commands, so the true reason has to reach the callers first.
      unanswered.forEach(answer -> answer.completeExceptionally(failure));
      unanswered.clear();
      background.closing(socket.closeAsync());
    }
  }

  private <T> void settle(Answer<T> answer, @Nullable T value, @Nullable Throwable failure) {
    noteProgress();
    unanswered.remove(answer);
    if (failure == null) {
      answer.complete(value);
      return;
    }
    TransportException classified = TransportException.ofCommand(address, failure);
    // A new socket may reach the new primary, through DNS, a proxy or the client's own Sentinels.
    if (classified.kind() == Kind.UNANSWERED) {
      abandon(classified);
    } else if (classified.code().equals("READONLY")) {
      abandon("it has become a replica");
    }
    answer.completeExceptionally(classified);
  }

  private void noteProgress() {
    if (!progressed) {
      progressed = true;
    }
  }
}
