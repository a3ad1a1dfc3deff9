package dev.chisel.internal.journal;

import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.store.RunHead;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a run when it is triggered.
 *
 * @param unchecked whether the input has yet to pass the workflow's validators
 * @param keepBefore for a rerun, the checkpoints with a lower order than this are copied
 * @param sources for a rerun, the runs whose work it keeps, oldest first
 */
public record RunHeader(
    @Nullable String externalId,
    Map<String, String> headers,
    boolean unchecked,
    @Nullable String scheduleId,
    @Nullable String rerunOf,
    int keepBefore,
    List<Source> sources) {
  public static final RunHeader PLAIN =
      ofTrigger(/* externalId= */ null, Map.of(), /* unchecked= */ false);
  private static final byte[] NOTHING = {};

  public RunHeader(
      @Nullable String externalId,
      Map<String, String> headers,
      boolean unchecked,
      @Nullable String scheduleId,
      @Nullable String rerunOf,
      int keepBefore) {
    this(externalId, headers, unchecked, scheduleId, rerunOf, keepBefore, List.of());
  }

  /** Returns the header of a run that is neither scheduled nor a rerun. */
  public static RunHeader ofTrigger(
      @Nullable String externalId, Map<String, String> headers, boolean unchecked) {
    return new RunHeader(
        externalId,
        headers,
        unchecked,
        /* scheduleId= */ null,
        /* rerunOf= */ null,
        /* keepBefore= */ 0);
  }

  /**
   * Returns the runs whose work this one keeps, oldest first. Version 0.1.0 stored only the last.
   */
  public List<Source> keptFrom() {
    return sources.isEmpty() && rerunOf != null && keepBefore > 0
        ? List.of(new Source(rerunOf, 0, keepBefore))
        : sources;
  }

  /** Returns the runs that did the work behind a compensation which was registered after a call. */
  public List<Source> sourcesOf(int order) {
    return keptFrom().stream().filter(source -> source.keepsWorkOf(order)).toList();
  }

  /**
   * A run whose work a rerun keeps.
   *
   * @param sequence 0 if it is not known
   * @param keepBefore its calls with a lower order than this are kept
   */
  public record Source(String runId, long sequence, int keepBefore) {
    /** Returns whether a compensation that was registered after a call is for work that is kept. */
    public boolean keepsWorkOf(int registeredAfter) {
      return keepBefore > 1 && registeredAfter < keepBefore;
    }

    public boolean isOf(RunHead run) {
      return sequence == 0 || sequence == run.sequence();
    }
  }

  public static RunHeader read(byte[] bytes) {
    return bytes.length == 0 ? PLAIN : Documents.read(bytes, RunHeader.class);
  }

  public byte[] toBytes() {
    return equals(PLAIN) ? NOTHING : Documents.write(this);
  }
}
