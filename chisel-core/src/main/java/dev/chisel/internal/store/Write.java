package dev.chisel.internal.store;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an owner records, all or nothing.
 *
 * @param entries for the journal; a later one replaces an earlier one of its name
 * @param log lines to append; a run keeps its last {@link #LOG_LINES}
 * @param progressed whether this resets the run's count of losses
 * @param openCall the {@link Link#call} whose children are being created from here on, empty for
 *     none, or null to leave it as it is
 * @param ending marks the run as unwinding toward an end already decided. From then on it cannot be
 *     cancelled, and a cancellation already requested neither wakes it nor holds up its finish
 * @param standsAlone whether its owner has no earlier write unanswered, and will not write these
 *     entries again. A store may then apply it more than once, and after later calls
 * @param seals for {@link WorkCommands#suspend} only: whether the next claim is to be {@linkplain
 *     Polled.Claim#sealed sealed}
 */
public record Write(
    List<Entry> entries,
    List<byte[]> log,
    boolean progressed,
    @Nullable String openCall,
    boolean ending,
    boolean standsAlone,
    boolean seals) {
  public static final int LOG_LINES = 1000;

  public static final Write NOTHING = of(List.of(), List.of());

  /** Returns a write that marks nothing. */
  public Write(
      List<Entry> entries,
      List<byte[]> log,
      boolean progressed,
      @Nullable String openCall,
      boolean ending) {
    this(entries, log, progressed, openCall, ending, /* standsAlone= */ false, /* seals= */ false);
  }

  public static Write of(List<Entry> entries, List<byte[]> log) {
    return new Write(
        entries, log, /* progressed= */ false, /* openCall= */ null, /* ending= */ false);
  }

  public Write asProgress() {
    return new Write(entries, log, /* progressed= */ true, openCall, ending);
  }

  public Write standingAlone() {
    return new Write(entries, log, progressed, openCall, ending, /* standsAlone= */ true, seals);
  }

  /** Returns this write with further entries, as one that seals the journal. */
  public Write sealedWith(List<Entry> more) {
    List<Entry> all = Stream.concat(entries.stream(), more.stream()).toList();
    return new Write(
        all, log, progressed, openCall, ending, /* standsAlone= */ false, /* seals= */ true);
  }

  public Write asEnding() {
    return new Write(entries, log, progressed, openCall, /* ending= */ true);
  }

  public Write openingCall(String call) {
    return new Write(entries, log, progressed, call, ending);
  }

  public Write closingCall() {
    return openingCall("");
  }
}
