package dev.chisel.redis.internal.lane;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.redis.internal.connection.ServerStatus;
import dev.chisel.redis.internal.connection.Transport;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Finds out whether Redis would take a write. A server can answer PING and refuse every write, so
 * each primary is sent a trigger of no runs, which passes every check that a real one does.
 */
public final class HealthCheck {
  /** Replicas that take longer are reported, whatever the timeout of {@code waitForReplicas}. */
  private static final long REPLICA_MILLIS = 2_000;

  private final Transport transport;
  private final Caller caller;
  private final SessionTimer timer;

  public HealthCheck(Transport transport, Caller caller, SessionTimer timer) {
    this.transport = transport;
    this.caller = caller;
    this.timer = timer;
  }

  /** Returns warnings. Fails if a primary is away or takes no writes, or the format is unknown. */
  public CompletableFuture<List<String>> warnings() {
    CompletableFuture<List<String>> result = new CompletableFuture<>();
    transport
        .probe()
        .thenCompose(status -> caller.checkFormat().thenCompose(checked -> warnings(status)))
        .thenAccept(result::complete)
        .exceptionally(
            thrown -> {
              result.completeExceptionally(failure(thrown).toException(false));
              return null;
            });
    return result;
  }

  private CompletableFuture<List<String>> warnings(ServerStatus status) {
    Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());
    status.evictionPolicy().map(this::aboutEviction).ifPresent(warnings::add);
    if (status.outOfMemory()) {
      warnings.add(aboutMemory());
    }
    CompletableFuture<?>[] trials =
        status.hashTags().stream()
            .map(tag -> tryWriting(tag).thenAccept(warning -> warning.ifPresent(warnings::add)))
            .toArray(CompletableFuture<?>[]::new);
    return CompletableFuture.allOf(trials).thenApply(done -> List.copyOf(warnings));
  }

  private CompletableFuture<Optional<String>> tryWriting(String scope) {
    return caller
        .tryWriting(scope)
        .thenCompose(
            reply ->
                reply.isText(OperationRequest.OUT_OF_MEMORY)
                    ? completedFuture(Optional.of(aboutMemory()))
                    : tryReplicas(scope))
        .exceptionallyCompose(
            thrown -> {
              CallFailure failure = failure(thrown);
              return switch (failure.reason()) {
                case SLOT_UNAVAILABLE -> completedFuture(Optional.empty());
                case DENIED -> completedFuture(Optional.of(failure.message()));
                default -> CompletableFuture.failedFuture(thrown);
              };
            });
  }

  private CompletableFuture<Optional<String>> tryReplicas(String scope) {
    Optional<String> tooFew =
        Optional.of(
            "Redis at "
                + transport.address()
                + " has too few replicas that confirm writes for waitForReplicas, so triggers fail"
                + " and workers wait. Check its replicas");
    CompletableFuture<Optional<String>> warning =
        caller
            .awaitReplicas(scope)
            .handle((confirmed, failure) -> failure == null ? Optional.empty() : tooFew);
    if (!warning.isDone()) {
      timer.after(REPLICA_MILLIS, () -> warning.complete(tooFew));
    }
    return warning;
  }

  private String aboutEviction(String policy) {
    String risk =
        policy.startsWith("volatile-")
            ? "Runs have no expiry and are safe from it, but a full Redis may evict its note of an"
                + " engine's last call, and then a call whose reply was lost can take effect twice"
            : "It may evict runs when it is full";
    return "Redis at %s has maxmemory-policy %s. %s. Set the policy to noeviction"
        .formatted(transport.address(), policy, risk);
  }

  private String aboutMemory() {
    return "Redis at "
        + transport.address()
        + " has reached maxmemory, so triggers and signals are refused";
  }

  private CallFailure failure(Throwable thrown) {
    return CallFailure.of(thrown, transport.address());
  }
}
