package dev.chisel.internal.journal;

import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.Polled;
import dev.chisel.internal.store.RunReads;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A run's journal as a claim read it, which a later claim can bring up to date. It takes in only
 * what the store returns, and never what a worker means to write. One claim uses it at a time.
 */
public final class JournalCopy {
  private static final int FIRST_GUESSES = 16;

  private final String runId;
  private final Journal stored;
  private final UntakenSignals signals = new UntakenSignals();

  /** What the claim that last used this went on to change. */
  private @Nullable Changes own;

  /** How many entries the store last said it has. */
  private int total;

  private long rememberedBytes;

  JournalCopy(String runId) {
    this.runId = runId;
    this.stored = new Journal(runId);
  }

  /** Reads a claimed run's journal: only what is new, if that is certain to complete a copy. */
  public static JournalCopy read(RunReads reads, Polled.Claim claim, @Nullable JournalCopy older) {
    JournalCopy copy = older;
    if (copy == null || !claim.sealed() || !copy.catchUp(reads)) {
      copy = new JournalCopy(claim.head().id());
      copy.stored.addAll(reads, claim.content().journal());
    }
    if (claim.signals() > 0) {
      copy.signals.onClaim(claim.signals(), copy.stored.takenSignals());
    }
    return copy;
  }

  private boolean catchUp(RunReads reads) {
    Changes mine = own;
    if (mine == null) {
      return false;
    }
    List<String> first = new ArrayList<>(List.of(Changes.LAST, Changes.entryName(mine.number())));
    first.addAll(mine.names());
    // No token is used twice. So these are missing if the suspension was refused, if a failover
    // lost it, and if the id now belongs to another run.
    if (!mine.equals(fetch(reads, first).get(mine.number()))) {
      return false;
    }
    List<Integer> numbers =
        IntStream.rangeClosed(mine.number() + 1, stored.lastChanges()).boxed().toList();
    Map<Integer, Changes> later = fetch(reads, numbers.stream().map(Changes::entryName).toList());
    Set<String> names = new LinkedHashSet<>();
    for (int number : numbers) {
      Changes changes = later.get(number);
      if (changes == null || !changes.follows()) {
        return false;
      }
      names.addAll(changes.names());
    }
    fetch(reads, List.copyOf(names));
    if (stored.size() < total) {
      findOutcomes(reads);
    }
    // Those who do not own a run only ever add entries, so the count shows if one was missed.
    return stored.size() == total;
  }

  /** Looks for the outcomes of children that nobody has awaited, the youngest first. */
  private void findOutcomes(RunReads reads) {
    List<CallRecord> calls =
        stored.calls().values().stream()
            .filter(call -> !call.children.isEmpty())
            .sorted(Comparator.comparingInt(call -> -call.order))
            .toList();
    List<String> names =
        stored.unfinishedChildren(calls).stream().map(child -> child.link().entryName()).toList();
    int from = 0;
    while (from < names.size() && stored.size() < total) {
      int to = Math.min(names.size(), 2 * from + FIRST_GUESSES);
      fetch(reads, names.subList(from, to));
      from = to;
    }
  }

  /** Takes in the named entries, and returns the changes that are among them, by number. */
  private Map<Integer, Changes> fetch(RunReads reads, List<String> names) {
    Map<Integer, Changes> found = new HashMap<>();
    for (List<String> batch : Futures.batches(names)) {
      RunReads.NamedEntries read = Futures.join(reads.entries(runId, batch));
      total = read.total();
      for (Entry entry : read.entries()) {
        stored.add(entry);
        if (entry.name().startsWith(Changes.PREFIX) && !entry.name().equals(Changes.LAST)) {
          Changes changes = Changes.read(entry.value());
          found.put(changes.number(), changes);
        }
      }
    }
    return found;
  }

  /**
   * Notes what the claim has changed, and returns the entries to store with its suspension.
   *
   * @param sealed whether the claim was
   */
  public List<Entry> leave(String token, boolean sealed, Collection<String> names) {
    own = new Changes(stored.lastChanges() + 1, token, sealed, List.copyOf(names));
    return own.entries();
  }

  /** Counts a remembered value. The estimate for its entry has room for any but a record. */
  public void onRemembered(Object value, int jsonBytes) {
    rememberedBytes += value instanceof Record ? 8L * jsonBytes : 0;
  }

  Journal stored() {
    return stored;
  }

  public UntakenSignals signals() {
    return signals;
  }

  /** Returns an estimate, on the high side, of the heap that this takes. */
  public long heapBytes() {
    long names =
        own == null ? 0 : own.names().stream().mapToLong(name -> 64 + 2L * name.length()).sum();
    return 2048 + stored.heapBytes() + signals.heapBytes() + rememberedBytes + names;
  }
}
