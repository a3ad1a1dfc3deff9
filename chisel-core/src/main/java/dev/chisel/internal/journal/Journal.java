package dev.chisel.internal.journal;

import dev.chisel.StepRecord;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.codec.UnreadableException;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.Link;
import dev.chisel.internal.store.RunContent;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.text.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A run's journal, decoded. It, {@link Debts} and {@link Changes} are the home of its entries'
 * names. Not thread-safe.
 */
public final class Journal {
  private static final String CALL_PREFIX = "c:";
  private static final String EXECUTION = "memo";
  private static final String PROGRESS = "progress";

  private final String runId;
  private final Map<String, CallRecord> calls = new HashMap<>();
  private final Map<String, Integer> sizes = new HashMap<>();
  private final Map<String, StoredOutcome> outcomes = new HashMap<>();
  private final Debts debts;
  private ExecutionRecord execution = new ExecutionRecord();
  private @Nullable StoredProgress progress;
  private @Nullable UnreadableException damage;
  private boolean loaded;
  private long bytes;
  private long nameLengths;
  private int lastChanges;
  private int lastOrder;

  /** Creates a journal that is empty until it is loaded. */
  public Journal(String runId) {
    this.runId = runId;
    this.debts = new Debts(runId, calls);
  }

  public static Journal of(RunReads reads, RunReads.StoredRun run) {
    Journal journal = new Journal(run.head().id());
    journal.addAll(reads, run.content().journal());
    journal.finishLoading(run.content());
    return journal;
  }

  /** Takes in what a copy has. No later change to this journal reaches the copy. */
  public void load(JournalCopy copy, RunContent content) {
    Journal stored = copy.stored();
    if (stored.size() > 0) {
      calls.putAll(stored.calls);
      sizes.putAll(stored.sizes);
      outcomes.putAll(stored.outcomes);
      debts.addAll(stored.debts);
      execution = stored.execution.copy();
      progress = stored.progress;
      bytes = stored.bytes;
      lastOrder = stored.lastOrder;
    }
    damage = stored.damage;
    finishLoading(content);
  }

  /** Decodes a first page, and reads the others. An entry that is corrupt is noted and left out. */
  void addAll(RunReads reads, JournalPage first) {
    JournalPage page = first;
    page.entries().forEach(this::add);
    while (page.cursor() != null) {
      page = Futures.join(reads.journal(runId, page.cursor()));
      page.entries().forEach(this::add);
    }
  }

  private void finishLoading(RunContent content) {
    bytes += content.input().length;
    if (!calls.isEmpty() || !execution.compensations().isEmpty()) {
      debts.addListed(execution.compensations());
    }
    loaded = true;
  }

  /** Takes in an entry that is in the store, or on its way there. */
  public void add(Entry entry) {
    String name = entry.name();
    try {
      if (name.startsWith(CALL_PREFIX)) {
        remember(name.substring(CALL_PREFIX.length()), CallRecord.read(entry.value()));
      } else if (name.equals(EXECUTION)) {
        execution = Documents.read(entry.value(), ExecutionRecord.class);
      } else if (name.equals(PROGRESS)) {
        progress = Documents.read(entry.value(), StoredProgress.class);
      } else if (name.startsWith(Changes.PREFIX)) {
        lastChanges =
            name.equals(Changes.LAST) ? Changes.read(entry.value()).number() : lastChanges;
        // They do not count toward the limit of a run's size.
        sizes.put(name, 0);
        return;
      } else if (!debts.add(entry)) {
        outcomes.put(name, new StoredOutcome(entry.value()));
      }
      measure(entry);
    } catch (UnreadableException e) {
      damage = new UnreadableException("The stored entry " + Words.quote(name) + " is corrupt", e);
    }
  }

  /** Takes in a call's new state, and returns the entry that stores it. */
  public Entry put(String name, CallRecord record) {
    Entry entry = entry(name, record);
    remember(name, record);
    measure(entry);
    return entry;
  }

  public static Entry entry(String name, CallRecord record) {
    return new Entry(CALL_PREFIX + name, record.toBytes());
  }

  public static Entry entry(StoredProgress progress) {
    return new Entry(PROGRESS, Documents.write(progress));
  }

  /**
   * Returns the entry of the execution's record if that has changed since this was last asked. A
   * journal that was not read whole never has one, which could overwrite what was not read.
   */
  public Optional<Entry> takeChangedExecution() {
    return execution.takeChange() && isWhole()
        ? Optional.of(new Entry(EXECUTION, Documents.write(execution)))
        : Optional.empty();
  }

  public boolean isWhole() {
    return loaded && damage == null;
  }

  private void remember(String name, CallRecord record) {
    calls.put(name, record);
    reserveOrders(record.order);
  }

  /** Makes new calls come after an order. */
  public void reserveOrders(int upTo) {
    lastOrder = Math.max(lastOrder, upTo);
  }

  private void measure(Entry entry) {
    Integer before = sizes.put(entry.name(), entry.value().length);
    bytes += entry.value().length - (before == null ? 0 : before);
    nameLengths += before == null ? entry.name().length() : 0;
  }

  /** Returns a record for a call that has none, without taking it in. */
  public CallRecord newCall(StepRecord.Kind kind, long now) {
    CallRecord record = new CallRecord();
    record.kind = kind;
    record.order = ++lastOrder;
    record.startedAt = now;
    return record;
  }

  public @Nullable CallRecord call(String name) {
    return calls.get(name);
  }

  public Map<String, CallRecord> calls() {
    return Collections.unmodifiableMap(calls);
  }

  /** Returns a stored {@link ChildOutcome}, if it has arrived. */
  public byte @Nullable [] outcome(Link link) {
    StoredOutcome stored = storedOutcome(link);
    return stored == null ? null : stored.bytes();
  }

  public @Nullable StoredOutcome storedOutcome(Link link) {
    return outcomes.get(link.entryName());
  }

  /** Returns the children of some calls whose outcomes have not arrived. */
  public List<Child> unfinishedChildren(Collection<CallRecord> some) {
    List<Child> unfinished = new ArrayList<>();
    for (CallRecord call : some) {
      Set<Integer> detached = Set.copyOf(call.detached);
      for (int i = 0; i < call.children.size(); i++) {
        Link link = call.childLink(runId, i);
        if (outcome(link) == null) {
          unfinished.add(new Child(call.children.get(i), link, detached.contains(i)));
        }
      }
    }
    return unfinished;
  }

  /** Returns whether cancelling the run would leave something for a worker to do. */
  public boolean needsUndoingIfCancelled() {
    return !debts.isEmpty()
        || calls.values().stream().anyMatch(call -> call.children.size() > call.detached.size());
  }

  /** Returns the positions in the inbox, from 1, of the signals that calls have taken. */
  public BitSet takenSignals() {
    BitSet positions = new BitSet();
    calls.values().forEach(call -> positions.set(call.signalTaken));
    positions.clear(0);
    return positions;
  }

  public ExecutionRecord execution() {
    return execution;
  }

  public Debts debts() {
    return debts;
  }

  public @Nullable StoredProgress progress() {
    return progress;
  }

  public @Nullable UnreadableException damage() {
    return damage;
  }

  /** Returns the size of the run's input and entries. */
  public long bytes() {
    return bytes;
  }

  /** Returns the number of entries. */
  int size() {
    return sizes.size();
  }

  /** Returns the highest number of the {@link Changes}, or 0. */
  int lastChanges() {
    return lastChanges;
  }

  /**
   * An entry is in two maps, under two strings, and its document takes up to three times the room
   * once it is decoded.
   */
  long heapBytes() {
    return 320L * size() + 4 * nameLengths + 3 * bytes;
  }

  /** A child, and the link along which its outcome comes. */
  public record Child(String runId, Link link, boolean detached) {}
}
