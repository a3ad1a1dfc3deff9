package dev.chisel.internal.memory;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static java.util.Objects.requireNonNull;

import dev.chisel.internal.memory.Contenders.Ticket;
import dev.chisel.internal.store.RunReads.KeyState;
import dev.chisel.internal.store.WorkflowConfig;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A workflow's QUEUED runs, and which of them is next under its priorities, keys and rate limits.
 *
 * <p>A key whose line is not empty either competes or is held back, never both.
 */
final class ClaimQueue {
  private static final String WHOLE_WORKFLOW = "";
  private static final int HOLDERS_SHOWN = 10;

  private final Contenders resumed = new Contenders();
  private final Contenders fresh = new Contenders();
  private final Map<String, KeyLine> keys = new HashMap<>();
  private final RateWindows starts = new RateWindows();
  private final RateWindows startsByKey = new RateWindows();

  /** Keys by when to look at them again, which is NEVER for those that wait for a place. */
  private final Agenda<String> heldBack = Agenda.ofText();

  private final Supplier<WorkflowConfig> config;
  private long lastTurn;
  private long openings;

  ClaimQueue(Supplier<WorkflowConfig> config) {
    this.config = config;
  }

  void add(RunState run, long now) {
    run.turn = ++lastTurn;
    if (run.hasStarted() || run.key == null) {
      enter(run.hasStarted() ? resumed : fresh, new Ticket(run, run.turn));
      return;
    }
    KeyLine key = keys.computeIfAbsent(run.key, KeyLine::new);
    key.line.add(run);
    if (key.line.size() == 1) {
      review(key, now);
    } else {
      followHead(key);
    }
  }

  void remove(RunState run) {
    if (run.hasStarted() || run.key == null) {
      (run.hasStarted() ? resumed : fresh).remove(new Ticket(run, run.turn));
      return;
    }
    KeyLine key = lineOf(run.key);
    key.line.remove(run);
    if (key.line.isEmpty()) {
      withdraw(key);
      heldBack.remove(key.key);
      forgetIfUnused(key);
    } else {
      followHead(key);
    }
  }

  /** Returns the run to claim next, which stays queued, or null if no limit lets one go. */
  @Nullable RunState next(int maxVersion, boolean mayStartFresh, long now) {
    RunState started = resumed.first(maxVersion);
    while (mayStartFresh && rateFreeAt(now) <= now) {
      RunState first = fresh.first(maxVersion);
      if (first == null || (started != null && started.priority <= first.priority)) {
        break;
      }
      if (first.key == null || ableAt(lineOf(first.key), now) <= now) {
        return first;
      }
      // A limit was lowered since this key took its turn.
      review(lineOf(first.key), now);
    }
    return started;
  }

  /** Counts the first start of a run that has left the queue, and gives it a place of its key. */
  void countStart(RunState run, long now) {
    starts.recordStart(WHOLE_WORKFLOW, config.get().rate(), now);
    if (run.key != null) {
      startsByKey.recordStart(run.key, config.get().ratePerKey(), now);
      KeyLine key = keys.computeIfAbsent(run.key, KeyLine::new);
      key.holders.add(run.id);
      review(key, now);
    }
  }

  void freePlace(RunState run, long now) {
    KeyLine key = run.key == null ? null : keys.get(run.key);
    if (key != null && key.holders.remove(run.id)) {
      if (key.ticket == null) {
        review(key, now);
      }
      forgetIfUnused(key);
    }
  }

  /** Has the next polls look again at every key that is held back. */
  void keyLimitsChanged(long now) {
    heldBack.due(NEVER, Integer.MAX_VALUE).forEach(key -> heldBack.put(key, now));
  }

  void doDueWork(long now, int limit) {
    starts.removeSpent(config.get().rate(), now, limit);
    startsByKey.removeSpent(config.get().ratePerKey(), now, limit);
    heldBack.due(now, limit).forEach(key -> review(lineOf(key), now));
  }

  long nextDueAt() {
    return Math.min(heldBack.firstTime(), Math.min(starts.nextDueAt(), startsByKey.nextDueAt()));
  }

  /** Returns when the workflow's rate limit lets a contender be claimed: now, later or NEVER. */
  long claimableAt(int maxVersion, long now) {
    if (resumed.first(maxVersion) != null) {
      return now;
    }
    return fresh.first(maxVersion) == null ? NEVER : rateFreeAt(now);
  }

  long rateFreeAt(long now) {
    return starts.freeAt(WHOLE_WORKFLOW, config.get().rate(), now);
  }

  KeyState stateOf(String name, long now) {
    KeyLine key = keys.get(name);
    Set<String> holders = key == null ? Set.of() : key.holders;
    return new KeyState(
        holders.size(),
        holders.stream().limit(HOLDERS_SHOWN).toList(),
        startsByKey.freeAt(name, config.get().ratePerKey(), now));
  }

  /** Notes a change that may have made a run claimable. */
  void opened() {
    openings++;
  }

  long openings() {
    return openings;
  }

  boolean remembersStarts() {
    return starts.size() + startsByKey.size() > 0;
  }

  void count(Census census) {
    census.add("contenders", resumed.size() + fresh.size());
    census.add("keys", keys.size());
    census.add("keys held back", heldBack.size());
    census.add("rate windows", starts.size() + startsByKey.size());
  }

  /** Gives a key a new turn if it can start a run, and otherwise holds it back. */
  private void review(KeyLine key, long now) {
    withdraw(key);
    heldBack.remove(key.key);
    if (key.line.isEmpty()) {
      return;
    }
    long ableAt = ableAt(key, now);
    if (ableAt <= now) {
      compete(key, ++lastTurn);
    } else {
      heldBack.put(key.key, ableAt);
    }
  }

  private long ableAt(KeyLine key, long now) {
    if (key.holders.size() >= config.get().concurrencyPerKey()) {
      return NEVER;
    }
    return startsByKey.freeAt(key.key, config.get().ratePerKey(), now);
  }

  private void followHead(KeyLine key) {
    Ticket ticket = key.ticket;
    if (ticket != null && !ticket.run().equals(key.line.first())) {
      withdraw(key);
      compete(key, ticket.turn());
    }
  }

  private void compete(KeyLine key, long turn) {
    key.ticket = new Ticket(key.line.first(), turn);
    enter(fresh, key.ticket);
  }

  private void withdraw(KeyLine key) {
    if (key.ticket != null) {
      fresh.remove(key.ticket);
      key.ticket = null;
    }
  }

  private void enter(Contenders contenders, Ticket ticket) {
    contenders.add(ticket);
    opened();
  }

  private void forgetIfUnused(KeyLine key) {
    if (key.isUnused()) {
      keys.remove(key.key);
    }
  }

  private KeyLine lineOf(String key) {
    return requireNonNull(keys.get(key));
  }
}
