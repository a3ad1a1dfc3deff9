package dev.chisel.internal.memory;

import static java.util.Objects.requireNonNull;

import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.JournalPage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A run's named values, read in pages by name. */
final class Journal {
  private static final int PAGE_ENTRIES = 256;
  private static final int PAGE_BYTES = 1 << 20;

  private final TreeMap<String, byte[]> values = new TreeMap<>();

  byte @Nullable [] get(String name) {
    return values.get(name);
  }

  void put(String name, byte[] value) {
    values.put(name, value);
  }

  void putAll(List<Entry> entries) {
    entries.forEach(entry -> put(entry.name(), entry.value()));
  }

  List<Entry> named(List<String> names) {
    return names.stream()
        .filter(values::containsKey)
        .map(name -> new Entry(name, requireNonNull(values.get(name))))
        .toList();
  }

  int size() {
    return values.size();
  }

  /** Returns a page that leaves every entry to the next. No entry has an empty name. */
  static JournalPage emptyFirstPage() {
    return new JournalPage(List.of(), "");
  }

  JournalPage firstPage() {
    return pageOf(values);
  }

  /** A cursor is the last name of the page before. */
  JournalPage pageAfter(String cursor) {
    return pageOf(values.tailMap(cursor, false));
  }

  private static JournalPage pageOf(Map<String, byte[]> rest) {
    List<Entry> entries = new ArrayList<>();
    long bytes = 0;
    for (Map.Entry<String, byte[]> value : rest.entrySet()) {
      if (entries.size() == PAGE_ENTRIES || bytes >= PAGE_BYTES) {
        return new JournalPage(entries, entries.get(entries.size() - 1).name());
      }
      entries.add(new Entry(value.getKey(), value.getValue()));
      bytes += value.getValue().length;
    }
    return new JournalPage(entries, null);
  }
}
