package dev.chisel.internal.definition;

import dev.chisel.RunQuery;
import dev.chisel.RunStatus;
import dev.chisel.internal.store.Ids;
import dev.chisel.internal.store.Partitions;
import dev.chisel.internal.store.RunHead;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A {@link RunQuery}. */
public final class QuerySpec implements RunQuery {
  private static final long MAX_SEQUENCE = (1L << 53) - 1;
  private static final int CURSOR_RADIX = 36;
  private static final Pattern CURSOR = Pattern.compile("([0-9a-z]{1,11})(?:-([1-9][0-9]?))?");

  /**
   * Sequences run ahead of the clock in a burst of over 1,000 runs a millisecond; this many runs.
   */
  private static final long SEQUENCE_LEAD = 1_000_000;

  private final String workflowId;
  private final Options options;

  private QuerySpec(String workflowId, Options options) {
    this.workflowId = workflowId;
    this.options = options;
  }

  public static QuerySpec of(String workflowId) {
    return new QuerySpec(Checks.name("workflow id", workflowId), new Options());
  }

  public static QuerySpec from(RunQuery query) {
    return Checks.ours("query", query, QuerySpec.class);
  }

  /** Sequences of different partitions may be equal, and the partition then decides the order. */
  public static String cursor(long sequence, int partition) {
    return Long.toString(sequence, CURSOR_RADIX) + (partition == 0 ? "" : "-" + partition);
  }

  public boolean isOldestFirst() {
    return options.oldestFirst;
  }

  /** Returns whether a partition can hold runs that match. */
  public boolean mayMatchIn(Partitions partitions, String scope) {
    return options.key == null || partitions.scopeFor(options.key).equals(scope);
  }

  public @Nullable RunStatus status() {
    return options.status;
  }

  public String workflowId() {
    return workflowId;
  }

  public long limitOr(long otherwise) {
    return options.limit == null ? otherwise : options.limit;
  }

  public boolean asksForOwing() {
    return options.owing;
  }

  /** Returns whether the status, or nothing, is all that narrows the query. */
  public boolean isByStatusAlone() {
    return options.tag == null
        && options.key == null
        && options.parent == null
        && !options.owing
        && options.after == null
        && options.min == 0
        && options.max == MAX_SEQUENCE;
  }

  /** Returns the filter for one partition's runs after a sequence, or else after the cursor. */
  public RunReads.Filter filter(
      String scope, int partition, @Nullable Long afterSequence, int limit) {
    Long after = afterSequence == null ? cursorIn(partition) : afterSequence;
    boolean ascending = options.oldestFirst;
    long max = Math.min(MAX_SEQUENCE, options.max + SEQUENCE_LEAD);
    return new RunReads.Filter(
        scope,
        options.status,
        options.tag,
        options.key,
        options.parent,
        options.owing,
        after != null && ascending ? Math.max(options.min, after + 1) : options.min,
        after != null && !ascending ? Math.min(max, after - 1) : max,
        !ascending,
        limit);
  }

  /** A partition that comes after the cursor's has yet to show its run with the same sequence. */
  private @Nullable Long cursorIn(int partition) {
    int direction = options.oldestFirst ? 1 : -1;
    if (options.after == null || Integer.signum(partition - options.afterPartition) != direction) {
      return options.after;
    }
    return options.after - direction;
  }

  /** Returns whether a run that {@link #filter} let through was created in the range of time. */
  public boolean isInRange(RunHead run) {
    long time = run.createdAt() * 1000;
    return time >= options.min && time <= options.max;
  }

  @Override
  public RunQuery status(RunStatus status) {
    return with(o -> o.status = Checks.present("status", status));
  }

  @Override
  public RunQuery tag(String tag) {
    return with(o -> o.tag = Checks.name("tag", tag));
  }

  @Override
  public RunQuery key(String key) {
    return with(o -> o.key = Checks.name("key", key));
  }

  @Override
  public RunQuery parent(String parentRunId) {
    if (!Ids.isRunId(Checks.present("parent's run id", parentRunId))) {
      throw new IllegalArgumentException(Words.quote(parentRunId) + " is not a run id");
    }
    return with(o -> o.parent = parentRunId);
  }

  @Override
  public RunQuery owingCompensations() {
    return with(o -> o.owing = true);
  }

  @Override
  public RunQuery createdFrom(Instant time) {
    return with(o -> o.min = firstSequenceAt(time));
  }

  @Override
  public RunQuery createdBefore(Instant time) {
    return with(o -> o.max = firstSequenceAt(time) - 1);
  }

  private static long firstSequenceAt(Instant time) {
    return Math.min(MAX_SEQUENCE, Checks.epochMillis("time", time) * 1000);
  }

  @Override
  public RunQuery oldestFirst() {
    return with(o -> o.oldestFirst = true);
  }

  @Override
  public RunQuery limit(int limit) {
    return with(o -> o.limit = Checks.atLeast("limit", limit, 1));
  }

  @Override
  public RunQuery after(String cursor) {
    Matcher parts = CURSOR.matcher(Checks.present("cursor", cursor).strip());
    long sequence = parts.matches() ? Long.parseLong(parts.group(1), CURSOR_RADIX) : -1;
    if (sequence < 0 || sequence >= MAX_SEQUENCE) {
      throw new IllegalArgumentException(
          "The cursor " + Words.quote(cursor) + " did not come from Page.cursor()");
    }
    return with(
        o -> {
          o.after = sequence;
          o.afterPartition = parts.group(2) == null ? 0 : Integer.parseInt(parts.group(2));
        });
  }

  private RunQuery with(Consumer<Options> change) {
    return new QuerySpec(workflowId, options.changed(change));
  }

  private static final class Options extends OptionSet<Options> {
    @Nullable RunStatus status;
    @Nullable String tag;
    @Nullable String key;
    @Nullable String parent;
    boolean owing;
    long min;
    long max = MAX_SEQUENCE;
    boolean oldestFirst;
    @Nullable Integer limit;
    @Nullable Long after;
    int afterPartition;
  }
}
