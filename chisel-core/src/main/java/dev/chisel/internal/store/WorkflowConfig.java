package dev.chisel.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * A workflow's options as the store enforces them. A change applies to the runs already stored.
 *
 * @param version given to a run that names none; at least 1
 * @param priority given to a run that names none
 * @param keyRequired whether a run without a key is refused
 * @param globalConcurrency the most runs RUNNING at once, or {@link #UNLIMITED}
 * @param concurrencyPerKey the most runs of one key between first start and end, or unlimited
 * @param rate limits first starts
 * @param ratePerKey limits first starts of each key
 * @param timeout of a run, from its first start, or NEVER; only {@link Catalog#reviewWaits} uses it
 * @param stamp the engine's short mark of who stored the options, which every poll reports; may be
 *     empty
 * @param description the engine's own account of the options
 * @param partitions how many the workflow has. Each is a workflow of its own to the store
 * @param partition the index of the one that these options are for
 */
public record WorkflowConfig(
    String id,
    int version,
    int priority,
    boolean keyRequired,
    int globalConcurrency,
    int concurrencyPerKey,
    @Nullable Rate rate,
    @Nullable Rate ratePerKey,
    @Nullable Debounce debounce,
    @Nullable Digest digest,
    Keep completed,
    Keep failed,
    Keep cancelled,
    long timeout,
    String stamp,
    byte[] description,
    int partitions,
    int partition) {
  public static final int UNLIMITED = Integer.MAX_VALUE;

  public String scope() {
    return Partitions.scope(Ids.scope(id), partitions, partition);
  }

  /** Returns the same options for one of a number of partitions. */
  public WorkflowConfig forPartition(int index, int count) {
    return new WorkflowConfig(
        id,
        version,
        priority,
        keyRequired,
        globalConcurrency,
        concurrencyPerKey,
        rate,
        ratePerKey,
        debounce,
        digest,
        completed,
        failed,
        cancelled,
        timeout,
        stamp,
        description,
        count,
        index);
  }

  public WorkflowConfig stamped(String newStamp) {
    return with(newStamp, description);
  }

  /** Returns whether the two differ in no more than their descriptions. */
  public boolean isEnforcedLike(WorkflowConfig other) {
    return with(stamp, other.description).equals(other);
  }

  private WorkflowConfig with(String newStamp, byte[] newDescription) {
    return new WorkflowConfig(
        id,
        version,
        priority,
        keyRequired,
        globalConcurrency,
        concurrencyPerKey,
        rate,
        ratePerKey,
        debounce,
        digest,
        completed,
        failed,
        cancelled,
        timeout,
        newStamp,
        newDescription,
        partitions,
        partition);
  }

  /**
   * A sliding window: a start is allowed while fewer than {@code max} happened after {@code now -
   * per}. Starts are recorded only while a limit is set, and are forgotten some time after they
   * stop mattering to it.
   */
  public record Rate(int max, long per) {}

  /** The run is due at the earlier of its last input plus quiet, and its first plus atMost. */
  public record Debounce(long quiet, long atMost) {}

  /**
   * The run is due at its first input plus the window, or as soon as it holds maxItems; it is
   * WAITING until a poll or the next input queues it. An input that would take the length of its
   * array, commas and brackets included, past maxBytes makes it due, and opens the next run.
   */
  public record Digest(long window, int maxItems, int maxBytes) {}

  /**
   * Retention for one final status. A run is removed at its end plus maxAge, and those that ended
   * first are removed while there are more than maxCount; ties in time go by run id.
   */
  public record Keep(long maxAge, int maxCount) {
    public static final Keep FOREVER = new Keep(StoreSession.NEVER, UNLIMITED);
  }
}
