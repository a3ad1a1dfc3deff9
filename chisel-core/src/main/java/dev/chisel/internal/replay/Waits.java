package dev.chisel.internal.replay;

import dev.chisel.ReceivedSignal;
import dev.chisel.StepRecord.Kind;
import dev.chisel.StepRecord.Status;
import dev.chisel.internal.claim.FencedStore;
import dev.chisel.internal.claim.JournalWriter;
import dev.chisel.internal.definition.SignalSpec;
import dev.chisel.internal.journal.CallRecord;
import dev.chisel.internal.lifecycle.Exit;
import dev.chisel.internal.store.Wait;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;

/** Sleeps, and waits for signals. */
final class Waits {
  private final Invocation invocation;
  private final CallMatcher matcher;
  private final Compensations compensations;
  private final FencedStore store;
  private final JournalWriter writer;
  private final Inbox inbox;

  Waits(
      Invocation invocation,
      CallMatcher matcher,
      Compensations compensations,
      FencedStore store,
      JournalWriter writer,
      Inbox inbox) {
    this.invocation = invocation;
    this.matcher = matcher;
    this.compensations = compensations;
    this.store = store;
    this.writer = writer;
    this.inbox = inbox;
  }

  void sleepFor(String name, long millis) {
    sleep(name, () -> store.timeAfter(millis));
  }

  /** The end is worked out once, at first execution. */
  void sleep(String name, LongSupplier end) {
    CallRecord record = matcher.visit(name, Kind.SLEEP, 1);
    boolean aheadOfDebts = compensations.onCall(name, record);
    if (compensations.skips(name, record, /* hasResult= */ false)
        || (record != null && record.isSettled())) {
      return;
    }
    invocation.begin(Purpose.FORWARD);
    if (record == null) {
      record = waiting(Kind.SLEEP, end.getAsLong(), aheadOfDebts);
      writer.stage(name, record);
    }
    invocation.pauseUntil(record.until, name, Purpose.FORWARD);
    writer.stage(name, record.settled(Status.COMPLETED, store.now()));
    writer.checkpoint();
  }

  private CallRecord waiting(Kind kind, long until, boolean aheadOfDebts) {
    CallRecord record = matcher.newCall(kind, store.now());
    record.status = Status.WAITING;
    record.until = until;
    record.aheadOfDebts = aheadOfDebts;
    return record;
  }

  Optional<ReceivedSignal> awaitSignal(String name, List<SignalSpec<?>> signals, long timeout) {
    CallRecord record = matcher.visit(name, Kind.SIGNAL, 1);
    boolean aheadOfDebts = compensations.onCall(name, record);
    if (compensations.skips(name, record, /* hasResult= */ true)) {
      return Optional.empty();
    }
    if (record != null && record.isSettled()) {
      return inbox.replay(name, record, signals);
    }
    invocation.begin(Purpose.FORWARD);
    inbox.requireUsable(signals);
    long now = inbox.read();
    if (record == null) {
      record = waiting(Kind.SIGNAL, now + timeout, aheadOfDebts);
      record.signals = signals.stream().map(SignalSpec::name).toList();
      writer.stage(name, record);
    }
    while (true) {
      Inbox.Taken taken = inbox.take(signals, record.until);
      if (taken != null || now >= record.until) {
        CallRecord done = record.settled(Status.COMPLETED, now);
        if (taken != null) {
          done.signals = List.of(taken.name());
          done.signalTaken = taken.position();
          done.value = taken.json();
        }
        writer.stage(name, done);
        writer.checkpoint();
        return Optional.ofNullable(taken);
      }
      Wait wait = new Wait(Wait.Kind.SIGNAL, record.until, name);
      invocation.pause(new Exit.Waiting(wait, inbox.seen(), /* hold= */ null), Purpose.FORWARD);
      now = inbox.read();
    }
  }
}
