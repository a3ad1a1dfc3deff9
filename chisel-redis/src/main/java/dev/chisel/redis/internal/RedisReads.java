package dev.chisel.redis.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.store.RunReads.NamedEntries;
import dev.chisel.redis.internal.format.Outcomes;
import dev.chisel.redis.internal.format.RunIds;
import dev.chisel.redis.internal.format.RunRecord;
import dev.chisel.redis.internal.lane.Lanes;
import dev.chisel.redis.internal.lane.OperationRequest;
import dev.chisel.redis.internal.lane.Parts;
import dev.chisel.redis.internal.script.Operation;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The reads of runs. A run that proves corrupt is ended as FAILED, and then read again. */
final class RedisReads implements RunReads {
  private final Lanes lanes;

  RedisReads(Lanes lanes) {
    this.lanes = lanes;
  }

  @Override
  public CompletableFuture<Optional<StoredRun>> run(String runId) {
    return readRun(
        runId,
        Operation.READ_RUN,
        reply -> reply.isPresent() ? Optional.of(storedRun(runId, reply)) : Optional.empty(),
        RunIds.local(runId));
  }

  @Override
  public CompletableFuture<JournalPage> journal(String runId, String cursor) {
    return readRun(
        runId,
        Operation.READ_JOURNAL,
        reply -> RunRecord.page(reply.at(0), reply.at(1)),
        RunIds.local(runId),
        cursor);
  }

  @Override
  public CompletableFuture<NamedEntries> entries(String runId, List<String> names) {
    record Page(NamedEntries found, List<String> namesLeft) {}
    Function<Value, Page> parse =
        reply ->
            new Page(
                new NamedEntries(RunRecord.named(names, reply.at(0)), reply.at(1).count()),
                names.subList(reply.at(0).size(), names.size()));
    return readRun(runId, Operation.READ_ENTRIES, parse, RunIds.local(runId), names)
        .thenCompose(
            page ->
                page.namesLeft().isEmpty()
                    ? completedFuture(page.found())
                    : entries(runId, page.namesLeft())
                        .thenApply(
                            rest ->
                                new NamedEntries(
                                    Parts.concat(page.found().entries(), rest.entries()),
                                    rest.total())));
  }

  @Override
  public CompletableFuture<List<byte[]>> log(String runId) {
    return log(runId, 0, new byte[0]);
  }

  private CompletableFuture<List<byte[]>> log(String runId, int from, byte[] lastLine) {
    record Page(List<byte[]> lines, int next) {}
    Function<Value, Page> parse =
        reply -> new Page(reply.at(0).map(Value::bytes), reply.at(1).countOrZero());
    return readRun(runId, Operation.READ_LOG, parse, RunIds.local(runId), from, lastLine)
        .thenCompose(
            page ->
                page.next() == 0
                    ? completedFuture(page.lines())
                    : log(runId, page.next(), page.lines().get(page.lines().size() - 1))
                        .thenApply(rest -> Parts.concat(page.lines(), rest)));
  }

  @Override
  public CompletableFuture<Listing> list(Filter filter) {
    Map<String, @Nullable Object> fields = new HashMap<>();
    fields.put("status", filter.status());
    fields.put("tag", filter.tag());
    fields.put("key", filter.key());
    fields.put("parent", filter.parentRunId());
    fields.put("owing", filter.owing());
    fields.put("minSequence", Math.max(0, filter.minSequence()));
    fields.put("maxSequence", filter.maxSequence());
    fields.put("newestFirst", filter.newestFirst());
    fields.put("limit", filter.limit());
    return lanes.read(
        filter.scope(),
        OperationRequest.of(Operation.LIST_RUNS, reply -> listing(filter.scope(), reply), fields));
  }

  @Override
  public CompletableFuture<KeyState> key(String scope, String key) {
    Function<Value, KeyState> parse =
        reply ->
            new KeyState(
                reply.at(0).count(),
                reply.at(1).map(id -> RunIds.full(scope, id)),
                reply.at(2).number());
    return lanes.read(scope, OperationRequest.of(Operation.READ_KEY, parse, key));
  }

  @Override
  public CompletableFuture<List<SignalArrival>> signals(String runId, List<Integer> positions) {
    record Page(List<SignalArrival> found, List<Integer> positionsLeft) {}
    Function<Value, Page> parse =
        reply ->
            new Page(
                reply
                    .at(0)
                    .map(signal -> new SignalArrival(signal.at(0).text(), signal.at(1).number())),
                positions.subList(reply.at(1).count(), positions.size()));
    return readRun(runId, Operation.READ_SIGNALS, parse, RunIds.local(runId), positions)
        .thenCompose(
            page ->
                page.positionsLeft().isEmpty()
                    ? completedFuture(page.found())
                    : signals(runId, page.positionsLeft())
                        .thenApply(rest -> Parts.concat(page.found(), rest)));
  }

  @Override
  public CompletableFuture<Boolean> hasRunningBody(String runId) {
    return lanes.read(
        Ids.scopeOf(runId),
        OperationRequest.of(Operation.READ_RUNNING_BODIES, Value::isPresent, RunIds.local(runId)));
  }

  private <T> CompletableFuture<T> readRun(
      String runId, Operation operation, Function<Value, T> parse, Object... arguments) {
    String scope = Ids.scopeOf(runId);
    Function<Value, Optional<T>> unlessCorrupt =
        reply -> {
          try {
            return reply.isText("CORRUPT") ? Optional.empty() : Optional.of(parse.apply(reply));
          } catch (IllegalArgumentException garbled) {
            return Optional.empty();
          }
        };
    Function<Value, T> onceExamined =
        reply -> {
          if (reply.isText("CORRUPT")) {
            throw new IllegalArgumentException(
                "The key of run "
                    + runId
                    + " holds something that Chisel did not write. Delete the key");
          }
          return parse.apply(reply);
        };
    return lanes
        .read(scope, OperationRequest.of(operation, unlessCorrupt, arguments))
        .thenCompose(
            read ->
                read.isPresent()
                    ? completedFuture(read.get())
                    : lanes
                        .command(
                            scope, OperationRequest.silent(Operation.EXAMINE, RunIds.local(runId)))
                        .thenCompose(
                            ended ->
                                lanes.read(
                                    scope,
                                    OperationRequest.of(operation, onceExamined, arguments))));
  }

  private static StoredRun storedRun(String runId, Value reply) {
    Value content = reply.at(1);
    RunRecord run = RunRecord.in(runId, content);
    Ending ending = Outcomes.ending(reply.at(2)).orElse(null);
    return new StoredRun(
        run.head(), run.readContent(content), ending, reply.at(0).number(), reply.at(3).count());
  }

  private static Listing listing(String scope, Value reply) {
    Value found = reply.at(0);
    List<RunHead> heads = new ArrayList<>(found.size() / 2);
    for (int i = 0; i < found.size(); i += 2) {
      heads.add(new RunRecord(RunIds.full(scope, found.at(i)), found.at(i + 1).bytes()).head());
    }
    return new Listing(heads, reply.at(1).isPresent() ? reply.at(1).number() : null);
  }
}
