package dev.chisel.suite.parity;

import static dev.chisel.internal.store.StoreSession.NEVER;
import static dev.chisel.suite.contract.Values.text;

import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Writes a store's answer as text, leaving out what the contract lets each store choose. */
final class Rendering {
  /** Components whose values are a store's own, or are hints that {@link IdleWorker} checks. */
  private static final Set<String> UNSPECIFIED =
      Set.of("Outcome.id", "StoredSchedule.revision", "Polled.nextDueAt", "Polled.moreToClaim");

  private static final Set<String> UNORDERED =
      Set.of(
          "JournalPage.entries",
          "Expected.entries",
          "KeyState.holders",
          "Polled.outcomes",
          "Polled.schedules");

  private Rendering() {}

  static String of(Object value) {
    if (value instanceof byte[] bytes) {
      return '"' + text(bytes) + '"';
    } else if (value instanceof Optional<?> optional) {
      return of(optional.orElse(null));
    } else if (value instanceof List<?> list) {
      return list.stream().map(Rendering::of).toList().toString();
    } else if (value instanceof Map<?, ?> map) {
      return new TreeMap<>(map).toString();
    } else if (value instanceof Record record) {
      return ofRecord(record);
    }
    return Objects.equals(value, NEVER) ? "NEVER" : String.valueOf(value);
  }

  private static String ofRecord(Record record) {
    StringJoiner parts = new StringJoiner(" ", "(", ")");
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      String path = record.getClass().getSimpleName() + "." + component.getName();
      Object value = read(record, component);
      if (UNORDERED.contains(path)) {
        value = ((List<?>) value).stream().map(Rendering::of).sorted().toList();
      }
      if (path.equals("JournalPage.cursor") && value != null) {
        value = "more";
      }
      if (!UNSPECIFIED.contains(path) && value != null) {
        parts.add(component.getName() + "=" + of(value));
      }
    }
    return parts.toString();
  }

  private static Object read(Record record, RecordComponent component) {
    try {
      return component.getAccessor().invoke(record);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
