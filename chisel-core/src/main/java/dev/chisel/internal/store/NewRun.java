package dev.chisel.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run to create.
 *
 * @param ownId whether the caller relies on the run having exactly this id
 * @param version null for the workflow's
 * @param priority null for the workflow's; a lower number runs first
 * @param tags distinct, at most {@link #MOST_TAGS}
 * @param delay the run is due at the later of now plus this, and {@code notBefore}
 * @param expireAfter counted from creation; a run not started by then ends as expired. May be NEVER
 * @param header the engine's own facts about the run
 * @param parent who is told of the run's end
 * @param partitions how many the sender takes the workflow to have
 */
public record NewRun(
    String id,
    boolean ownId,
    @Nullable Integer version,
    @Nullable Integer priority,
    @Nullable String key,
    List<String> tags,
    long delay,
    long notBefore,
    long expireAfter,
    @Nullable Deduplication deduplication,
    Form form,
    byte[] header,
    byte[] input,
    @Nullable Parent parent,
    int partitions) {
  public static final int MOST_TAGS = 16;

  /** Makes a run that has not been given a partition. */
  public NewRun(
      String id,
      boolean ownId,
      @Nullable Integer version,
      @Nullable Integer priority,
      @Nullable String key,
      List<String> tags,
      long delay,
      long notBefore,
      long expireAfter,
      @Nullable Deduplication deduplication,
      Form form,
      byte[] header,
      byte[] input,
      @Nullable Parent parent) {
    this(
        id,
        ownId,
        version,
        priority,
        key,
        tags,
        delay,
        notBefore,
        expireAfter,
        deduplication,
        form,
        header,
        input,
        parent,
        1);
  }

  /** Returns this run in one of a number of partitions. */
  public NewRun in(String scope, int count) {
    return new NewRun(
        Ids.runId(scope, Ids.localPart(id)),
        ownId,
        version,
        priority,
        key,
        tags,
        delay,
        notBefore,
        expireAfter,
        deduplication,
        form,
        header,
        input,
        parent,
        count);
  }

  /** How the input meets a debounce or a digest. */
  public enum Form {
    /** One input, which a debounce or digest gathers. */
    ITEM,
    /** One input that gets a run of its own whatever the workflow's options. */
    ALONE,
    /** Like ALONE, but the input is a digest's array: {@link RunContent#gathered} is true. */
    GATHERED
  }

  /** For the window from its first use, the key stands for the run, even once that is removed. */
  public record Deduplication(String key, long window) {}

  /**
   * The run that asks for this one.
   *
   * @param notAfter when the asking worker's lease ends; a later request may be a stale worker's
   */
  public record Parent(Link link, long notAfter) {}
}
