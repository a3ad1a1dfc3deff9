package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.chisel.internal.store.NewRun;
import dev.chisel.internal.store.RunCommands;
import dev.chisel.internal.store.Triggered;
import dev.chisel.internal.store.Triggered.Result;
import dev.chisel.internal.store.Wait;
import dev.chisel.internal.store.WorkflowConfig;
import dev.chisel.internal.store.WorkflowConfig.Debounce;
import dev.chisel.internal.store.WorkflowConfig.Digest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides what becomes of a new run, in the order that {@link RunCommands#trigger} lists. */
final class Admission {
  /** No well-formed text has half a surrogate pair, so no deduplication key begins so. */
  private static final char MERGED_ID = Character.MAX_SURROGATE;

  private final Transition at;
  private final Shard shard;

  Admission(Transition at) {
    this.at = at;
    this.shard = at.shard;
  }

  List<Triggered> admitAll(List<NewRun> runs) {
    List<Triggered> results = new ArrayList<>(runs.size());
    runs.forEach(run -> results.add(withSequence(run, admit(run))));
    return results;
  }

  private Triggered withSequence(NewRun run, Triggered triggered) {
    boolean callerNeedsIt =
        triggered.standsForARun()
            && (run.ownId() || shard.ended.values().stream().anyMatch(EndedRuns::isShort));
    RunState own = callerNeedsIt ? shard.runs.find(triggered.runId()) : null;
    return own == null ? triggered : new Triggered(triggered.result(), own.id, own.sequence);
  }

  private Triggered admit(NewRun run) {
    if (!shard.isDefined()) {
      return new Triggered(Result.UNKNOWN_WORKFLOW, run.id());
    }
    NewRun.Parent parent = run.parent();
    String child = parent == null ? null : shard.outbox.childOf(parent.link());
    if (child != null) {
      return new Triggered(Result.DUPLICATE, child);
    }
    if (parent != null && at.now > parent.notAfter()) {
      return new Triggered(Result.LATE, run.id());
    }
    if (shard.isMisrouted(run)) {
      return new Triggered(Result.MISROUTED, run.id());
    }
    if (run.key() == null && shard.config().keyRequired()) {
      return new Triggered(Result.KEY_REQUIRED, run.id());
    }
    if (gathers(run) && (run.ownId() || run.delay() > 0 || run.notBefore() > 0)) {
      return new Triggered(Result.CANNOT_GATHER, run.id());
    }
    Triggered triggered = findOrStore(run);
    if (parent != null) {
      shard.outbox.keepReceipt(parent.link(), triggered.runId());
      at.attach(triggered.runId(), parent.link());
    }
    return triggered;
  }

  private Triggered findOrStore(NewRun run) {
    if (shard.runs.find(run.id()) != null) {
      return new Triggered(Result.DUPLICATE, run.id());
    }
    // A trigger that is merged gets no run under its id, so only this tells a repeat of it.
    NewRun.Deduplication mergedId =
        gathers(run) && run.parent() == null
            ? new NewRun.Deduplication(MERGED_ID + run.id(), RunCommands.MERGED_ID_KEPT)
            : null;
    String original = shard.deduplications.runOf(mergedId, at.now);
    original =
        original != null ? original : shard.deduplications.runOf(run.deduplication(), at.now);
    if (original != null) {
      return new Triggered(Result.DUPLICATE, original);
    }
    Triggered triggered = gathers(run) ? gather(run) : createAlone(run);
    boolean byId = run.deduplication() == null && triggered.result() == Result.MERGED;
    shard.deduplications.putInForce(
        byId ? mergedId : run.deduplication(), triggered.runId(), at.now);
    return triggered;
  }

  private boolean gathers(NewRun run) {
    WorkflowConfig config = shard.config();
    return run.form() == NewRun.Form.ITEM && (config.debounce() != null || config.digest() != null);
  }

  private Triggered createAlone(NewRun run) {
    boolean array = run.form() == NewRun.Form.GATHERED;
    RunState created = create(run, array ? RunInput.Form.ARRAY : RunInput.Form.SINGLE);
    long dueAt = Math.max(at.after(run.delay()), run.notBefore());
    if (dueAt > at.now) {
      at.park(created, new Wait(Wait.Kind.DELAY, dueAt, ""));
    } else {
      at.queue(created);
    }
    return new Triggered(Result.CREATED, run.id());
  }

  private Triggered gather(NewRun run) {
    Optional<String> key = Optional.ofNullable(run.key());
    RunState open = shard.gathering.get(key);
    if (open != null) {
      if (!shard.timers.isDue(open, at.now) && merge(open, run)) {
        return new Triggered(Result.MERGED, open.id);
      }
      at.queue(open);
    }
    Debounce debounce = shard.config().debounce();
    RunState created = create(run, debounce != null ? RunInput.Form.SINGLE : RunInput.Form.ITEMS);
    if (debounce != null) {
      at.park(created, quietTime(created, debounce));
    } else {
      Digest digest = requireNonNull(shard.config().digest());
      at.park(created, new Wait(Wait.Kind.DIGEST, at.after(digest.window()), ""));
      closeIfFull(created, digest);
    }
    shard.gathering.put(key, created);
    return new Triggered(Result.CREATED, run.id());
  }

  /** Returns false if the input does not fit, or the workflow now gathers in the other way. */
  private boolean merge(RunState open, NewRun run) {
    byte[] input = run.input();
    Debounce debounce = shard.config().debounce();
    Digest digest = shard.config().digest();
    if (debounce != null && open.waitsFor(Wait.Kind.DEBOUNCE)) {
      open.input.replace(input);
      takeOptions(open, run);
      at.setWait(open, quietTime(open, debounce));
      return true;
    }
    if (digest != null
        && open.waitsFor(Wait.Kind.DIGEST)
        && open.input.count() < digest.maxItems()
        && open.input.lengthWith(input) <= digest.maxBytes()) {
      open.input.append(input);
      addOptions(open, run);
      closeIfFull(open, digest);
      return true;
    }
    return false;
  }

  private void takeOptions(RunState debounce, NewRun run) {
    debounce.header = run.header();
    debounce.version = requireNonNullElse(run.version(), shard.config().version());
    debounce.priority = requireNonNullElse(run.priority(), shard.config().priority());
    shard.runs.setTags(debounce, run.tags());
    setExpiry(debounce, at.after(run.expireAfter()));
  }

  private void addOptions(RunState digest, NewRun run) {
    digest.version =
        Math.max(digest.version, requireNonNullElse(run.version(), shard.config().version()));
    digest.priority =
        Math.min(digest.priority, requireNonNullElse(run.priority(), shard.config().priority()));
    Stream<String> tags = Stream.concat(digest.tags.stream(), run.tags().stream());
    shard.runs.setTags(digest, tags.distinct().limit(NewRun.MOST_TAGS).toList());
    setExpiry(digest, Math.max(shard.expiries.timeOf(digest), at.after(run.expireAfter())));
  }

  private void setExpiry(RunState run, long time) {
    if (time < NEVER) {
      shard.expiries.put(run, time);
    } else {
      shard.expiries.remove(run);
    }
  }

  private Wait quietTime(RunState run, Debounce debounce) {
    long latest = Agenda.after(run.createdAt, debounce.atMost());
    return new Wait(Wait.Kind.DEBOUNCE, Math.min(at.after(debounce.quiet()), latest), "");
  }

  private void closeIfFull(RunState run, Digest digest) {
    if (run.input.count() >= digest.maxItems()) {
      at.setWait(run, new Wait(Wait.Kind.DIGEST, at.now, ""));
    }
  }

  private RunState create(NewRun run, RunInput.Form form) {
    RunInput input = new RunInput(run.input(), form);
    NewRun.Parent parent = run.parent();
    String parentRunId = parent == null || gathers(run) ? null : parent.link().parentRunId();
    RunState created =
        new RunState(
            run, parentRunId, shard.config(), input, shard.runs.nextSequence(at.now), at.now);
    shard.runs.add(created);
    setExpiry(created, at.after(run.expireAfter()));
    return created;
  }
}
