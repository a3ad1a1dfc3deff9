package dev.chisel.internal.journal;

import dev.chisel.StepRecord;
import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.store.Entry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a journal says of its run's compensations: which are registered, and which are owed. */
public final class Debts {
  private static final String DEBT_PREFIX = "d:";
  private static final String SETTLEMENT_PREFIX = "u:";
  private static final String WRITE_OFF_PREFIX = "w:";

  private final String runId;
  private final Map<String, CallRecord> calls;
  private final Map<String, Debt> registered = new HashMap<>(0);
  private final Map<String, Settlement> settlements = new HashMap<>(0);
  private final Map<String, WriteOff> writeOffs = new HashMap<>(0);

  Debts(String runId, Map<String, CallRecord> calls) {
    this.runId = runId;
    this.calls = calls;
  }

  public static Entry entry(String name, Debt debt) {
    return new Entry(DEBT_PREFIX + name, Documents.write(debt));
  }

  public static Entry entry(String name, Settlement settlement) {
    return new Entry(SETTLEMENT_PREFIX + name, Documents.write(settlement));
  }

  public static Entry entry(String name, WriteOff writeOff) {
    return new Entry(WRITE_OFF_PREFIX + name, Documents.write(writeOff));
  }

  /** Takes in an entry, and returns false if it is not about a compensation. */
  boolean add(Entry entry) {
    return add(entry, DEBT_PREFIX, Debt.class, registered)
        || add(entry, SETTLEMENT_PREFIX, Settlement.class, settlements)
        || add(entry, WRITE_OFF_PREFIX, WriteOff.class, writeOffs);
  }

  private static <T> boolean add(Entry entry, String prefix, Class<T> type, Map<String, T> byName) {
    boolean matches = entry.name().startsWith(prefix);
    if (matches) {
      byName.put(entry.name().substring(prefix.length()), Documents.read(entry.value(), type));
    }
    return matches;
  }

  void addAll(Debts other) {
    registered.putAll(other.registered);
    settlements.putAll(other.settlements);
    writeOffs.putAll(other.writeOffs);
  }

  /** Takes in the compensations that a worker of version 0.1.0 listed or began. */
  void addListed(List<String> listed) {
    Stream<String> begun =
        calls.entrySet().stream()
            .filter(call -> call.getValue().kind == StepRecord.Kind.COMPENSATION)
            .sorted(Comparator.comparingInt(call -> -call.getValue().order))
            .map(Map.Entry::getKey);
    Stream.concat(listed.stream(), begun)
        .forEach(
            name ->
                registered.putIfAbsent(
                    name, new Debt(nextNumber(), Debt.UNKNOWN, /* before= */ null)));
  }

  public boolean isEmpty() {
    return registered.isEmpty();
  }

  public @Nullable Debt get(String name) {
    return registered.get(name);
  }

  public int nextNumber() {
    return registered.size() + 1;
  }

  /** Returns every registered compensation, the first to be registered first. */
  public List<String> names() {
    return registered.entrySet().stream()
        .sorted(Comparator.comparingInt(debt -> debt.getValue().number()))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Passes on those that are {@linkplain #isDue due}, in no order. */
  public void forEachDue(Consumer<Debt> action) {
    registered.forEach(
        (name, debt) -> {
          if (isDue(name)) {
            action.accept(debt);
          }
        });
  }

  /** Returns those that are owed if the run does not complete, in the order in which they run. */
  public List<String> owed() {
    List<String> owed = new ArrayList<>(names().stream().filter(this::isOwed).toList());
    Collections.reverse(owed);
    return Collections.unmodifiableList(owed);
  }

  public boolean isOwed(String name) {
    CallRecord record = calls.get(name);
    Settlement settlement = settlements.get(name);
    return (record == null || record.status != StepRecord.Status.COMPLETED)
        && (settlement == null || settlement.runId().equals(runId))
        && !writeOffs.containsKey(name);
  }

  /** Returns whether a compensation is owed and has not used up its attempts. */
  public boolean isDue(String name) {
    CallRecord record = calls.get(name);
    return isOwed(name)
        && (record == null || !record.isSettled() || record.isUnreachedCompensation());
  }

  /**
   * Returns, for each compensation that may have undone something, the order of the last call
   * before it was registered. That includes those that a rerun has taken on or an operator has
   * written off.
   */
  public Map<String, Integer> undone() {
    Map<String, Integer> undone = new TreeMap<>();
    settlements.forEach((name, settlement) -> undone.put(name, settlement.after()));
    calls.forEach(
        (name, call) -> {
          if (call.kind == StepRecord.Kind.COMPENSATION && !call.isUnreachedCompensation()) {
            undone.put(name, call.registeredAfter);
          }
        });
    return undone;
  }

  /** Returns one of the {@link #undone} that is for work which a rerun keeps. */
  public Optional<String> whatUndid(RunHeader.Source kept) {
    return undone().entrySet().stream()
        .filter(each -> kept.keepsWorkOf(each.getValue()))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  public Map<String, WriteOff> writeOffs() {
    return Collections.unmodifiableMap(writeOffs);
  }
}
