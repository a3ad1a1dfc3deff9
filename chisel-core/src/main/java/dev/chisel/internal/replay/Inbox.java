package dev.chisel.internal.replay;

import static java.util.Objects.requireNonNull;

import dev.chisel.ReceivedSignal;
import dev.chisel.Signal;
import dev.chisel.internal.claim.Claim;
import dev.chisel.internal.claim.OtherWorkers;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.definition.SignalSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.journal.ExecutionRecord;
import dev.chisel.internal.journal.UntakenSignals;
import dev.chisel.internal.journal.UntakenSignals.Arrival;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.store.WorkCommands;
import dev.chisel.internal.text.Words;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * The signals that a run has been sent and no call has taken, as far as one invocation has read.
 */
final class Inbox {
  private final Claim claim;
  private final Invocation invocation;
  private final StoredValues stored;
  private final OtherWorkers otherWorkers;
  private final Map<String, Deque<Arrival>> untaken = new HashMap<>();
  private @Nullable BitSet taken;
  private boolean nobodyElseCanRead;
  private int seen;

  Inbox(Claim claim, Invocation invocation, StoredValues stored, OtherWorkers otherWorkers) {
    this.claim = claim;
    this.invocation = invocation;
    this.stored = stored;
    this.otherWorkers = otherWorkers;
  }

  /** A wait for a type that no signal could be read as would never end. */
  void requireUsable(List<SignalSpec<?>> signals) {
    for (SignalSpec<?> signal : signals) {
      try {
        stored.values().requireUsable(signal.type());
      } catch (ValueException e) {
        throw StoredValues.unreadable(
            e.about("Signal " + Words.quote(signal.name()) + " of " + claim.run()), e.getCause());
      }
    }
  }

  /** Reads to the inbox's end, and returns a time up to which every signal has been seen. */
  long read() {
    UntakenSignals known = claim.loader().signals();
    if (taken == null) {
      taken = claim.journal().takenSignals();
      for (Arrival arrival : known.arrivals()) {
        addUnlessIn(taken, arrival);
      }
      seen = known.length();
    }
    while (true) {
      WorkCommands.Inbox page = claim.store().inbox(seen);
      for (WorkCommands.Received signal : page.signals()) {
        Arrival arrival = new Arrival(++seen, signal);
        known.add(arrival);
        addUnlessIn(taken, arrival);
      }
      if (seen >= page.total() || page.signals().isEmpty()) {
        return page.now();
      }
    }
  }

  private void addUnlessIn(BitSet positions, Arrival arrival) {
    if (!positions.get(arrival.position())) {
      untaken.computeIfAbsent(arrival.signal().name(), name -> new ArrayDeque<>()).add(arrival);
    }
  }

  int seen() {
    return seen;
  }

  /** Takes the earliest signal that came in time. One that came later is left for a later call. */
  @Nullable Taken take(List<SignalSpec<?>> signals, long until) {
    while (true) {
      SignalSpec<?> chosen = null;
      Arrival first = null;
      for (SignalSpec<?> signal : signals) {
        Deque<Arrival> queue = untaken.get(signal.name());
        Arrival head = queue == null ? null : queue.peek();
        if (head != null
            && head.signal().at() <= until
            && (first == null || head.position() < first.position())) {
          chosen = signal;
          first = head;
        }
      }
      if (chosen == null || first == null) {
        return null;
      }
      requireNonNull(untaken.get(chosen.name())).remove();
      try {
        byte[] json = first.signal().value();
        return taken(chosen, first.position(), json, stored.values().decode(json, chosen.type()));
      } catch (ValueException e) {
        passOver(first, e);
      }
    }
  }

  /** A signal that cannot be read is its sender's fault, or newer than this worker's code. */
  private void passOver(Arrival arrival, ValueException error) {
    ExecutionRecord record = claim.journal().execution();
    if (record.passedOverSignal(arrival.position())) {
      return;
    }
    if (!nobodyElseCanRead) {
      Optional<Exit.Waiting> offer = otherWorkers.offerForSignal(claim.store().now());
      if (offer.isPresent()) {
        throw invocation.leave(offer.get());
      }
      nobodyElseCanRead = true;
    }
    record.passOverSignal(arrival.position());
    String message =
        error.about(
            "The "
                + claim.run()
                + " passes over a signal "
                + Words.quote(arrival.signal().name())
                + ", which");
    claim.writer().log(Level.WARN, message);
    claim.announcer().log(log -> log.warn("{}", message));
  }

  /** Returns what a call that is settled took. */
  Optional<ReceivedSignal> replay(String name, CallRecord record, List<SignalSpec<?>> signals) {
    if (record.value == null) {
      return Optional.empty();
    }
    String received = record.signals.get(0);
    SignalSpec<?> signal = null;
    for (SignalSpec<?> each : signals) {
      signal = each.name().equals(received) ? each : signal;
    }
    if (signal == null) {
      throw StoredValues.unreadable(
          "The call %s of %s took signal %s, which the code does not wait for there."
              .formatted(Words.quote(name), claim.run(), Words.quote(received)));
    }
    try {
      return Optional.of(
          taken(signal, record.signalTaken, record.value, stored.decode(record, signal.type())));
    } catch (ValueException e) {
      throw StoredValues.unreadable(
          e.about("Signal " + Words.quote(received) + " of " + claim.run()), e.getCause());
    }
  }

  private Taken taken(SignalSpec<?> signal, int position, byte[] json, @Nullable Object value)
      throws ValueException {
    if (value == null) {
      throw new ValueException("decodes to null.");
    }
    stored.onDecoded().accept(value);
    return new Taken(signal.name(), position, json, value);
  }

  /** A signal that a call has taken. */
  record Taken(String name, int position, byte[] json, Object value) implements ReceivedSignal {
    @Override
    @SuppressWarnings("unchecked") // decoded as the type of the signal with this name
    public <T> Optional<T> get(Signal<T> signal) {
      return SignalSpec.from(signal).name().equals(name)
          ? Optional.of((T) value)
          : Optional.empty();
    }

    @Override
    public String toString() {
      return "Signal " + Words.quote(name);
    }
  }
}
