package dev.chisel.redis.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chisel.RunStatus;
import dev.chisel.internal.store.Entry;
import dev.chisel.internal.store.JournalPage;
import dev.chisel.internal.store.RunContent;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.Wait;
import dev.chisel.redis.internal.script.Unpacker;
import dev.chisel.redis.internal.script.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the string that holds a run, which {@code lib/record.lua} writes. A garbled one raises an
 * {@link IllegalArgumentException}.
 */
public final class RunRecord {
  private static final int SEQUENCE_DIGITS = 16;
  private static final int TIME_WIDTH = 7;

  private final RunHead head;
  private final Value extra;
  private final Unpacker body;

  /** Reads the state, with which the record begins. */
  public RunRecord(String runId, byte[] record) {
    Unpacker fields = new Unpacker(record);
    RunStatus status = RunStatus.valueOf(fields.terminatedText());
    fields.skip(1); // write mode
    String owner = fields.terminatedText();
    long sequence = Long.parseLong(new String(fields.take(SEQUENCE_DIGITS), UTF_8));
    int version = (int) fields.unsigned(4);
    int priority = (int) fields.signed(4);
    long createdAt = fields.unsigned(TIME_WIDTH);
    long statusSince = fields.unsigned(TIME_WIDTH);
    long startedAt = fields.unsigned(TIME_WIDTH);
    fields.skip(TIME_WIDTH + 2); // turn and checksum
    byte[] key = fields.take(fields.unsigned(4));
    fields.skip(fields.unsigned(2)); // output
    byte[] packedExtra = fields.take(fields.unsigned(4));
    extra = packedExtra.length == 0 ? Value.ABSENT : new Unpacker(packedExtra).next();
    body = fields;
    head =
        new RunHead(
            runId,
            status,
            sequence,
            version,
            priority,
            key.length == 0 ? null : new String(key, UTF_8),
            extra.get("tags").isPresent() ? extra.get("tags").map(Value::text) : List.of(),
            extra.get("parent").textOrNull(),
            createdAt,
            statusSince,
            startedAt,
            waitOf(extra),
            owner.isEmpty() ? null : owner,
            extra.get("cancel").isPresent(),
            extra.get("retries").countOrZero());
  }

  /** Reads the record of a content, as {@code lib/content.lua} replies it. */
  public static RunRecord in(String runId, Value content) {
    return new RunRecord(runId, (content.isList() ? content.at(0) : content).bytes());
  }

  public RunHead head() {
    return head;
  }

  public int losses() {
    return extra.get("losses").countOrZero();
  }

  /** See {@code journal.seal} in {@code lib/journal.lua}. */
  public boolean isSealed() {
    return extra.get("losses").isPresent() && losses() == 0;
  }

  public int signals() {
    return extra.get("signals").countOrZero();
  }

  /** Reads the body, once, and adds what the content has apart from the record. */
  public RunContent readContent(Value content) {
    byte[] header = body.next().bytes();
    byte[] input = body.next().bytes();
    if (extra.get("inputApart").isPresent()) {
      input = content.at(1).bytes();
    }
    boolean isDigest = extra.get("items").isPresent();
    JournalPage journal =
        extra.get("journalApart").isPresent() ? page(content.at(2), content.at(3)) : readJournal();
    boolean gathered = isDigest || extra.get("gathered").isPresent();
    return new RunContent(header, isDigest ? bracketed(input) : input, gathered, journal);
  }

  public static JournalPage page(Value cursor, Value namesAndValues) {
    List<Entry> entries = new ArrayList<>(namesAndValues.size() / 2);
    for (int i = 0; i < namesAndValues.size(); i += 2) {
      entries.add(new Entry(namesAndValues.at(i).text(), namesAndValues.at(i + 1).bytes()));
    }
    return new JournalPage(entries, cursor.textOrNull());
  }

  /** Pairs the first names with their values, and leaves out those that have none. */
  public static List<Entry> named(List<String> names, Value values) {
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      if (values.at(i).isPresent()) {
        entries.add(new Entry(names.get(i), values.at(i).bytes()));
      }
    }
    return entries;
  }

  private JournalPage readJournal() {
    Map<String, Entry> latest = new LinkedHashMap<>();
    while (body.hasNext()) {
      Entry entry = new Entry(body.next().text(), body.next().bytes());
      latest.put(entry.name(), entry);
    }
    return new JournalPage(List.copyOf(latest.values()), null);
  }

  private static @Nullable Wait waitOf(Value extra) {
    if (!extra.get("wait").isPresent()) {
      return null;
    }
    String label = Objects.requireNonNullElse(extra.get("label").textOrNull(), "");
    return new Wait(
        extra.get("wait").constant(Wait.Kind.class), extra.get("wakeAt").number(), label);
  }

  private static byte[] bracketed(byte[] items) {
    byte[] array = new byte[items.length + 2];
    array[0] = '[';
    System.arraycopy(items, 0, array, 1, items.length);
    array[array.length - 1] = ']';
    return array;
  }
}
