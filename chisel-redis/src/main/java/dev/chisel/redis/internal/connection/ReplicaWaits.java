package dev.chisel.redis.internal.connection;

import dev.chisel.redis.internal.connection.TransportException.Kind;
import io.lettuce.core.protocol.CommandType;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Confirms the writes of one connection with WAIT. A WAIT holds up the connection, so only one is
 * in flight, and the writes that finish meanwhile share the next.
 */
final class ReplicaWaits {
  private final Connection connection;
  private boolean inFlight;
  private @Nullable CompletableFuture<@Nullable Void> next;

  ReplicaWaits(Connection connection) {
    this.connection = connection;
  }

  /** Completes once replicas have every write that this connection has had an answer to. */
  CompletableFuture<@Nullable Void> confirm(ReplicaWait wait) {
    CompletableFuture<@Nullable Void> confirmed;
    synchronized (this) {
      if (next == null) {
        next = new CompletableFuture<>();
      }
      confirmed = next;
      if (inFlight) {
        return confirmed;
      }
      inFlight = true;
    }
    sendNext(wait);
    return confirmed;
  }

  private void sendNext(ReplicaWait wait) {
    CompletableFuture<@Nullable Void> confirmed;
    synchronized (this) {
      confirmed = next;
      next = null;
      if (confirmed == null) {
        inFlight = false;
        return;
      }
    }
    CommandLine request =
        CommandLine.of(CommandType.WAIT, "" + wait.replicas(), "" + wait.timeout().toMillis());
    Background.detach(
        connection
            .send(request.withGrace(wait.timeout()))
            .whenComplete(
                (reply, failure) -> {
                  if (failure != null) {
                    confirmed.completeExceptionally(
                        unacknowledged(TransportException.from(failure).getMessage()));
                  } else if (reply.get(0) instanceof Long count && count >= wait.replicas()) {
                    confirmed.complete(null);
                  } else {
                    confirmed.completeExceptionally(
                        unacknowledged(
                            "%s of %d confirmed it within %d ms"
                                .formatted(
                                    reply.get(0), wait.replicas(), wait.timeout().toMillis())));
                  }
                  sendNext(wait);
                }));
  }

  private TransportException unacknowledged(@Nullable String why) {
    return new TransportException(
        Kind.UNACKNOWLEDGED,
        "Redis at " + connection.address() + " has the write, but its replicas may not: " + why);
  }
}
