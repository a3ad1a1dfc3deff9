package dev.chisel.internal.view;

import dev.chisel.internal.journal.Journal;
import dev.chisel.internal.journal.StoredLogLine;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.RunReads;
import dev.chisel.internal.text.Words;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.slf4j.event.Level;

/**
 * The lines of a run's log that follow from what is stored, so that no write is needed for them.
 */
final class EngineLogLines {
  private static final int MOST_SIGNALS_NAMED = 20;

  private EngineLogLines() {}

  /** Returns a line for each signal that an ended run never took, and for each write-off. */
  static List<StoredLogLine> of(RunReads reads, RunReads.StoredRun run, Journal journal) {
    List<StoredLogLine> lines = new ArrayList<>();
    if (run.head().status().isFinal() && run.signals() > 0) {
      addUntakenSignals(lines, reads, run, journal.takenSignals());
    }
    journal
        .debts()
        .writeOffs()
        .forEach(
            (name, writeOff) ->
                lines.add(
                    warning(
                        writeOff.at(), "Compensation " + Words.quote(name) + " was written off.")));
    lines.sort(Comparator.comparingLong(StoredLogLine::at));
    return lines;
  }

  private static void addUntakenSignals(
      List<StoredLogLine> lines, RunReads reads, RunReads.StoredRun run, BitSet taken) {
    List<Integer> untaken =
        IntStream.range(0, run.signals())
            .filter(position -> !taken.get(position + 1))
            .boxed()
            .toList();
    int unnamed = Math.max(0, untaken.size() - MOST_SIGNALS_NAMED);
    long endedAt = run.head().statusSince();
    if (unnamed > 0) {
      lines.add(
          warning(
              endedAt,
              "The run ended without taking "
                  + Words.count(untaken.size(), "signal")
                  + ". The last ones follow."));
    }
    if (!untaken.isEmpty()) {
      for (RunReads.SignalArrival signal :
          Futures.join(reads.signals(run.head().id(), untaken.subList(unnamed, untaken.size())))) {
        lines.add(
            warning(
                endedAt,
                "The run ended without taking signal %s, which came at %s."
                    .formatted(Words.quote(signal.name()), Instant.ofEpochMilli(signal.at()))));
      }
    }
  }

  private static StoredLogLine warning(long at, String message) {
    return new StoredLogLine(at, Level.WARN, /* stepName= */ null, message);
  }
}
