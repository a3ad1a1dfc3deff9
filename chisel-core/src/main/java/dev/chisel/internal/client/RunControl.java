package dev.chisel.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.InvalidInputException;
import dev.chisel.RunStateException;
import dev.chisel.RunStatus;
import dev.chisel.Signal;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.definition.RunLimits;
import dev.chisel.internal.definition.SignalSpec;
import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Cancels, retries, deletes and signals runs, and pauses workflows. */
public final class RunControl {
  private final Services services;
  private final Directory directory;
  private final Courier courier;

  public RunControl(Services services, Directory directory, Courier courier) {
    this.services = services;
    this.directory = directory;
    this.courier = courier;
  }

  /**
   * Cancels runs, and returns how many it did.
   *
   * @param onlyChildOf if given, runs that this one did not create are left alone
   */
  public long cancel(List<String> runIds, @Nullable String onlyChildOf) {
    List<String> ids = wellFormed(runIds);
    List<RunCommands.Cancelled> answers =
        Futures.joinEach(ids, id -> services.store().runs().cancel(id, onlyChildOf));
    Set<String> tags = new HashSet<>();
    for (int i = 0; i < ids.size(); i++) {
      if (answers.get(i) == RunCommands.Cancelled.ENDED) {
        courier.announceCancelled(ids.get(i), services.harness().eventTime());
        tags.add(Ids.scopeOf(ids.get(i)));
      }
    }
    tags.forEach(courier::sweep);
    return answers.stream()
        .filter(
            answer ->
                answer == RunCommands.Cancelled.ENDED || answer == RunCommands.Cancelled.REQUESTED)
        .count();
  }

  public long delete(List<String> runIds) {
    return Collections.frequency(
        Futures.joinEach(wellFormed(runIds), services.store().runs()::delete), true);
  }

  /** Only queues the run. Its next owner gives what failed it fresh attempts. */
  public boolean retry(String runId) {
    RunReads.StoredRun run = find(runId).orElse(null);
    if (run == null || run.head().status() != RunStatus.FAILED) {
      return false;
    }
    Journal journal = Journal.load(services.store().reads(), runId, run.content());
    if (journal.memo().compensated) {
      String workflowId = Futures.join(directory.workflowId(Ids.scopeOf(runId)));
      throw new RunStateException(
          "The "
              + Words.run(workflowId, runId)
              + " cannot be retried, because its compensations have undone the steps that a retry"
              + " would keep. Use rerun to start it afresh.");
    }
    // The run may have failed before a replay showed whether its calls have compensations.
    boolean needsUnwinding = !journal.memo().compensations.isEmpty() || !journal.calls().isEmpty();
    return Futures.join(services.store().runs().retry(runId, run.head().retries(), needsUnwinding));
  }

  /** Retries runs, passing over compensated ones, and returns how many it did. */
  public long retryWherePossible(List<String> runIds) {
    long retried = 0;
    for (String runId : runIds) {
      try {
        retried += retry(runId) ? 1 : 0;
      } catch (RunStateException compensated) {
        Futures.ignore(compensated);
      }
    }
    return retried;
  }

  public boolean signal(String runId, Signal<?> signal, Object value, @Nullable String signalId) {
    SignalSpec<?> spec = SignalSpec.from(signal);
    String subject = "The value of signal " + Words.quote(spec.name());
    byte[] json;
    try {
      json = services.values().encode(Checks.present("signal's value", value), spec.type());
      Object decoded = services.values().decode(json, spec.type());
      if (decoded == null || (json.length == 4 && new String(json, UTF_8).equals("null"))) {
        throw new InvalidInputException(subject + " must not be null; send true or {} instead.");
      }
    } catch (ValueException e) {
      throw e.asInvalid(subject);
    }
    if (wellFormed(Collections.singletonList(runId)).isEmpty()) {
      return false;
    }
    RunLimits limits = services.limits();
    RunCommands runs = services.store().runs();
    return switch (Futures.join(
        runs.signal(runId, spec.name(), json, signalId, limits.maxCalls(), limits.maxRunBytes()))) {
      case ACCEPTED, DUPLICATE -> true;
      case NOT_ACTIVE -> false;
      case FULL ->
          throw new InvalidInputException(
              "Run %s cannot take signal %s: it would pass the limit of %s or %s."
                  .formatted(
                      runId,
                      Words.quote(spec.name()),
                      Words.count(limits.maxCalls(), "signal"),
                      Words.bytes(limits.maxRunBytes())));
    };
  }

  public void setPaused(String workflowId, boolean paused) {
    String scope = Ids.scope(Checks.name("workflow id", workflowId));
    Futures.join(directory.require(workflowId, directory.spec(scope)));
    Futures.join(services.store().catalog().setPaused(scope, paused));
  }

  Optional<RunReads.StoredRun> find(String runId) {
    return Ids.isRunId(Checks.present("run id", runId))
        ? Futures.join(services.store().reads().run(runId))
        : Optional.empty();
  }

  private static List<String> wellFormed(List<String> runIds) {
    return runIds.stream().filter(id -> Ids.isRunId(Checks.present("run id", id))).toList();
  }
}
