package dev.chisel.internal.memory;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads.Filter;
import dev.chisel.internal.store.RunReads.Listing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A workflow's runs: by id, and in order of creation under each thing that a listing can name. */
final class RunIndex {
  private static final int EXAMINED_PER_PAGE = 1000;
  private static final Term EVERY_RUN = new Term(Field.NONE, "");

  private final Map<String, RunState> byId = new HashMap<>();
  private final Map<Term, NavigableMap<Long, RunState>> byTerm = new HashMap<>();
  private long lastSequence;

  @Nullable RunState find(String runId) {
    return byId.get(runId);
  }

  long nextSequence(long now) {
    lastSequence = Math.max(now * 1000, lastSequence + 1);
    return lastSequence;
  }

  void add(RunState run) {
    byId.put(run.id, run);
    termsOf(run).forEach(term -> file(term, run));
  }

  void remove(RunState run) {
    byId.remove(run.id);
    termsOf(run).forEach(term -> unfile(term, run));
  }

  void setStatus(RunState run, RunStatus status) {
    if (run.status != null) {
      unfile(Term.of(run.status), run);
    }
    run.status = status;
    file(Term.of(status), run);
  }

  void setTags(RunState run, List<String> tags) {
    remove(run);
    run.tags = List.copyOf(tags);
    add(run);
  }

  /** Returns the first runs of a status, from a sequence on. */
  List<RunState> from(RunStatus status, long sequence, int limit) {
    List<RunState> runs = new ArrayList<>();
    Iterator<RunState> rest = under(Term.of(status)).tailMap(sequence, true).values().iterator();
    while (rest.hasNext() && runs.size() < limit) {
      runs.add(rest.next());
    }
    return runs;
  }

  int count(RunStatus status) {
    return under(Term.of(status)).size();
  }

  void count(Census census) {
    census.add("runs", byId.size());
    census.add("indexes", byTerm.size());
  }

  Listing list(Filter filter, Predicate<RunState> condition) {
    List<RunHead> found = new ArrayList<>();
    if (filter.minSequence() > filter.maxSequence()) {
      return new Listing(found, null);
    }
    List<NavigableMap<Long, RunState>> indexes = termsOf(filter).stream().map(this::under).toList();
    NavigableMap<Long, RunState> range =
        Collections.min(indexes, Comparator.comparingInt(Map::size))
            .subMap(filter.minSequence(), true, filter.maxSequence(), true);
    Iterator<RunState> rest =
        (filter.newestFirst() ? range.descendingMap() : range).values().iterator();
    Long last = null;
    for (int i = 0; i < EXAMINED_PER_PAGE && found.size() < filter.limit() && rest.hasNext(); i++) {
      RunState run = rest.next();
      last = run.sequence;
      if (condition.test(run)
          && indexes.stream().allMatch(index -> index.containsKey(run.sequence))) {
        found.add(run.head());
      }
    }
    return new Listing(found, rest.hasNext() ? last : null);
  }

  private NavigableMap<Long, RunState> under(Term term) {
    return byTerm.getOrDefault(term, Collections.emptyNavigableMap());
  }

  private void file(Term term, RunState run) {
    byTerm.computeIfAbsent(term, absent -> new TreeMap<>()).put(run.sequence, run);
  }

  private void unfile(Term term, RunState run) {
    NavigableMap<Long, RunState> index = byTerm.get(term);
    if (index != null && index.remove(run.sequence) != null && index.isEmpty()) {
      byTerm.remove(term);
    }
  }

  private static List<Term> termsOf(RunState run) {
    return terms(run.status, run.tags, run.key, run.parentRunId);
  }

  private static List<Term> termsOf(Filter filter) {
    List<String> tags = filter.tag() == null ? List.of() : List.of(filter.tag());
    return terms(filter.status(), tags, filter.key(), filter.parentRunId());
  }

  private static List<Term> terms(
      @Nullable RunStatus status,
      List<String> tags,
      @Nullable String key,
      @Nullable String parent) {
    List<Term> terms = new ArrayList<>(List.of(EVERY_RUN));
    if (status != null) {
      terms.add(Term.of(status));
    }
    tags.forEach(tag -> terms.add(new Term(Field.TAG, tag)));
    if (key != null) {
      terms.add(new Term(Field.KEY, key));
    }
    if (parent != null) {
      terms.add(new Term(Field.PARENT, parent));
    }
    return terms;
  }

  private enum Field {
    NONE,
    STATUS,
    TAG,
    KEY,
    PARENT
  }

  private record Term(Field field, String value) {
    static Term of(RunStatus status) {
      return new Term(Field.STATUS, status.name());
    }
  }
}
