package dev.chisel.internal.memory;

import dev.chisel.internal.store.WorkCommands.Received;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The signals sent to a run, in order, and the ids that they came with. */
final class SignalInbox {
  private static final int PAGE_SIGNALS = 100;
  private static final int PAGE_BYTES = 1 << 20;

  private final List<Received> signals = new ArrayList<>();
  private final Set<String> ids = new HashSet<>();

  boolean hasSeen(@Nullable String signalId) {
    return signalId != null && ids.contains(signalId);
  }

  void append(Received signal, @Nullable String signalId) {
    signals.add(signal);
    if (signalId != null) {
      ids.add(signalId);
    }
  }

  int size() {
    return signals.size();
  }

  Received at(int position) {
    return signals.get(position);
  }

  List<Received> page(int from) {
    List<Received> page = new ArrayList<>();
    long bytes = 0;
    for (int i = from; i < size() && page.size() < PAGE_SIGNALS && bytes < PAGE_BYTES; i++) {
      page.add(signals.get(i));
      bytes += signals.get(i).value().length;
    }
    return page;
  }
}
