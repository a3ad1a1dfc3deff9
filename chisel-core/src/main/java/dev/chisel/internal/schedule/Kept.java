package dev.chisel.internal.schedule;

import dev.chisel.internal.codec.Documents;
import dev.chisel.internal.store.ScheduleCommands.StoredSchedule;

/** A schedule or its backup as the store keeps it. One that is unreadable has a blank record. */
record Kept(StoredSchedule stored, ScheduleRecord record) {
  static Kept of(StoredSchedule stored) {
    return new Kept(
        stored,
        Documents.ifReadable(() -> ScheduleRecord.read(stored)).orElseGet(ScheduleRecord::new));
  }

  String id() {
    return stored.id();
  }
}
