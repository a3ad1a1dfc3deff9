package dev.chisel.internal.memory;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ending;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Ownership;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.store.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A worker's transitions, each behind the check of its token. */
final class MemoryWork implements WorkCommands {
  private final MemorySession session;

  MemoryWork(MemorySession session) {
    this.session = session;
  }

  @Override
  public CompletableFuture<Polled> poll(Poll poll) {
    return session.onWorkflow("poll", poll.scope(), at -> new Polling(at, poll).run());
  }

  @Override
  public CompletableFuture<List<Ownership>> renew(String scope, List<Owner> owners, long lease) {
    return session.onWorkflow(
        "renew", scope, at -> owners.stream().map(owner -> renew(at, owner, lease)).toList());
  }

  private static Ownership renew(Transition at, Owner owner, long lease) {
    RunState run = owned(at, owner);
    if (run == null) {
      return Ownership.LOST;
    }
    at.shard.leases.put(run, at.after(lease));
    return run.ownership();
  }

  @Override
  public CompletableFuture<Ownership> write(Owner owner, Write write) {
    return record("write", owner, write, (at, run) -> run.ownership());
  }

  @Override
  public CompletableFuture<Inbox> inbox(Owner owner, int from) {
    return asOwner(
        "inbox",
        owner,
        at -> new Inbox(Ownership.LOST, at.now, List.of(), 0),
        (at, run) -> new Inbox(run.ownership(), at.now, run.inbox.page(from), run.inbox.size()));
  }

  @Override
  public CompletableFuture<Expected> expect(Owner owner, List<String> entryNames) {
    return asOwner(
        "expect",
        owner,
        at -> new Expected(Ownership.LOST, List.of()),
        (at, run) -> {
          List<Entry> arrived = new ArrayList<>();
          for (String name : entryNames) {
            byte[] value = run.journal.get(name);
            if (value == null) {
              run.expected.add(name);
            } else {
              arrived.add(new Entry(name, value));
            }
          }
          return new Expected(run.ownership(), arrived);
        });
  }

  @Override
  public CompletableFuture<Ownership> suspend(
      Owner owner, Write write, @Nullable Wait wait, int signalsSeen, boolean needsUnwinding) {
    return record(
        "suspend",
        owner,
        write,
        (at, run) -> {
          run.losses = 0;
          run.sealed = write.seals();
          run.needsUnwinding |= needsUnwinding;
          if (wait == null || run.mustCancel() || isOver(wait, run, signalsSeen, at.now)) {
            at.queue(run);
          } else {
            at.park(run, wait);
          }
          return run.ownership();
        });
  }

  @Override
  public CompletableFuture<Ownership> finish(
      Owner owner, Write write, RunStatus status, byte[] output) {
    Ending ending = new Ending(status, Ending.Cause.WORKER, output);
    return finish(owner, write, status, (at, run) -> at.end(run, ending));
  }

  @Override
  public CompletableFuture<Ownership> finishOwing(
      Owner owner, Write write, RunStatus status, byte[] output) {
    Ending ending = new Ending(status, Ending.Cause.WORKER, output);
    return finish(owner, write, status, (at, run) -> at.endOwing(run, ending));
  }

  @Override
  public CompletableFuture<Void> noteRunningBody(String runId, String workerId, long timeToLive) {
    return MemorySession.withoutResult(
        session.onWorkflow(
            "noteRunningBody",
            Ids.scopeOf(runId),
            at -> {
              at.shard.runningBodies.note(runId, workerId, at.after(timeToLive), at.now);
              return true;
            }));
  }

  private CompletableFuture<Ownership> finish(
      Owner owner, Write write, RunStatus status, BiConsumer<Transition, RunState> end) {
    return record(
        "finish",
        owner,
        write,
        (at, run) -> {
          if (run.mustCancel() && status != RunStatus.CANCELLED) {
            return Ownership.CANCEL_REQUESTED;
          }
          end.accept(at, run);
          return Ownership.OWNED;
        });
  }

  private static boolean isOver(Wait wait, RunState run, int signalsSeen, long now) {
    return wait.until() <= now
        || (wait.kind() == Wait.Kind.SIGNAL && run.inbox.size() > signalsSeen)
        || (wait.kind() == Wait.Kind.CHILDREN && run.expected.isEmpty());
  }

  private CompletableFuture<Ownership> record(
      String name, Owner owner, Write write, BiFunction<Transition, RunState, Ownership> then) {
    return asOwner(
        name,
        owner,
        at -> Ownership.LOST,
        (at, run) -> {
          run.record(write);
          return then.apply(at, run);
        });
  }

  private <T> CompletableFuture<T> asOwner(
      String name,
      Owner owner,
      Function<Transition, T> ifLost,
      BiFunction<Transition, RunState, T> ifOwned) {
    return session.onWorkflow(
        name,
        Ids.scopeOf(owner.runId()),
        at -> {
          RunState run = owned(at, owner);
          return run == null ? ifLost.apply(at) : ifOwned.apply(at, run);
        });
  }

  private static @Nullable RunState owned(Transition at, Owner owner) {
    RunState run = at.shard.runs.find(owner.runId());
    return run != null && owner.token().equals(run.owner) ? run : null;
  }
}
